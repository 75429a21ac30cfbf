using System.CommandLine;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class R0Command
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal);
        var sweep = new Option<string[]>("--sweep")
        {
            Description = "Vary a parameter for a curve of R0, or two for a heat map",
            HelpName = "name=from:to[:points]",
        };
        var latex = new Option<bool>("--latex") { Description = "Print the formulas as LaTeX" };
        var endemic = new Option<bool>("--endemic")
        {
            Description = "Also print the elasticities of the endemic state, or with one --sweep a bifurcation diagram",
        };
        var of = new Option<string[]>("--of")
        {
            Description = "Also report an expression of parameters, R0 and components",
            HelpName = "expression",
        };
        var command = options.AddTo(
            new("r0", "R0, its components and formulas, equilibria, stability, elasticities and sweeps")
            {
                sweep,
                latex,
                endemic,
                of,
            }
        );
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            ParameterValues[] axes =
            [
                .. (parsed.GetValue(sweep) ?? []).Select(text => ParameterValues.ParseSweep(input.Study.Model, text)),
            ];
            if (axes.Length > 2 || axes.DistinctBy(axis => axis.Parameter).Count() < axes.Length)
            {
                throw new InputException(
                    ErrorCode.BadSetting,
                    new("--sweep"),
                    "A sweep is over one parameter, or two different ones.",
                    "Remove the extra --sweep."
                );
            }

            var analysis = R0OverDraws.Of(input.Study, input.Run?.Draws);
            var effects = axes.Length == 0 ? R0Effects.Of(analysis) : null;
            var view = new R0View(input.Study, analysis, axes.Length == 0 ? "r0" : SweepView.Id(axes));
            view.AddReports([
                .. input.Study.Model.Reports,
                .. (parsed.GetValue(of) ?? []).Select(text => ExtraReport.Parse(input.Study.Model, text)),
            ]);
            switch (axes)
            {
                case [var only]:
                    SweepView.AddCurve(view.Findings, analysis, analysis.Sweep(only));
                    if (parsed.GetValue(endemic))
                    {
                        BifurcationView.Add(view.Findings, analysis, analysis.Bifurcations(only));
                    }

                    break;
                case [var first, var second]:
                    SweepView.AddMap(view.Findings, analysis, analysis.Sweep(first, second));
                    break;
                default:
                    view.AddFormulas(parsed.GetValue(latex));
                    view.AddGroups();
                    view.AddEquilibria();
                    view.AddElasticities(effects!, parsed.GetValue(endemic));
                    break;
            }

            return options.Deliver(parsed, input, view.Findings);
        });
        return command;
    }
}
