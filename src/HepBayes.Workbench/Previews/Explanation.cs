using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Thresholds;
using HepBayes.Language;
using HepBayes.Reporting;
using HepBayes.Reporting.Views;

namespace HepBayes.Workbench.Previews;

/// <summary>
/// What <c>r0</c> and <c>check</c> say at some values: R0's formulas and what to doubt. It is too slow to follow a
/// slider, so the page asks once that has come to rest.
/// </summary>
internal static class Explanation
{
    public static object Of(StudyDefinition study)
    {
        var warnings = ModelCheck.Of(study).Warnings.Except(study.Warnings).Select(Labels.In).ToList();
        if (!study.Model.HasR0)
        {
            return new { warnings };
        }

        var analysis = R0OverDraws.Of(study);
        var view = new R0View(study, analysis);
        view.AddFormulas(asLatex: false);
        var blocks = ShownFindings
            .Of(view.Findings)
            .Blocks.Where(block => block is not TableBlock)
            .Except(warnings.Concat(study.Warnings.Select(Labels.In)).Select(text => new WarningBlock(text)))
            .OrderBy(block => block is not PreformattedBlock);
        var numbers = analysis.Numbers.All.Select(number => ShownNumber.Of(number.Name, number.Value.Median));
        return new
        {
            warnings,
            blocks,
            numbers,
        };
    }
}
