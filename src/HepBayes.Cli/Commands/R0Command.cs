using System.CommandLine;
using System.Globalization;
using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class R0Command
{
    private const int DefaultPoints = 51,
        MaxPoints = 401;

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
            SweepAxis[] axes = [.. (parsed.GetValue(sweep) ?? []).Select(text => Axis(text, input.Study.Model))];
            if (axes.Length > 2 || axes.DistinctBy(axis => axis.Parameter).Count() < axes.Length)
            {
                throw new InputException(
                    ErrorCode.BadSetting,
                    new("--sweep"),
                    "A sweep is over one parameter, or two different ones.",
                    "Remove the extra --sweep."
                );
            }

            var survey = new R0Survey(input.Study, input.Run?.Draws);
            var view = new R0View(input.Study, survey, axes.Length == 0 ? "r0" : SweepView.Id(axes));
            view.AddReports([
                .. input.Study.Model.Reports,
                .. (parsed.GetValue(of) ?? []).Select(text => ExtraReport.Parse(input.Study.Model, text)),
            ]);
            switch (axes)
            {
                case [var only]:
                    SweepView.AddCurve(view.Findings, survey, only);
                    if (parsed.GetValue(endemic))
                    {
                        BifurcationView.Add(view.Findings, survey, only);
                    }

                    break;
                case [var first, var second]:
                    SweepView.AddMap(view.Findings, survey, first, second);
                    break;
                default:
                    view.AddFormulas(parsed.GetValue(latex));
                    view.AddEquilibria();
                    view.AddElasticities(parsed.GetValue(endemic));
                    break;
            }

            return options.Deliver(parsed, input, view.Findings);
        });
        return command;
    }

    /// <summary>A name alone goes from 0 to twice its default.</summary>
    private static SweepAxis Axis(string text, Model model)
    {
        var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        var parameter = model.Get(parts[0], new("--sweep"));
        var numbers =
            parts.Length == 1
                ? [0, 2 * model.DefaultValues([parameter])[0]]
                : Array.ConvertAll(parts[1].Split(':'), part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                        ? number
                        : double.NaN
                );
        var points = numbers.Length == 3 ? numbers[2] : DefaultPoints;
        return
            numbers is [var from, var to, ..]
            && numbers.Length <= 3
            && from < to
            && double.IsFinite(to - from)
            && points is >= 2 and <= MaxPoints
            && double.IsInteger(points)
            ? new(parameter, [.. Enumerable.Range(0, (int)points).Select(i => from + ((to - from) * i / (points - 1)))])
            : throw new InputException(
                ErrorCode.BadSetting,
                new("--sweep"),
                $"'{text}' is not a range.",
                $"Write {parts[0]}=FROM:TO, rising, with :POINTS from 2 to {MaxPoints} if you wish."
            );
    }
}
