using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Views;

/// <summary>For a paper: the traces of R0 and the unknowns on one sheet, and their histograms on another.</summary>
internal static class PosteriorSheets
{
    /// <summary>With more panels than this, the labels would be too small to read on a printed page.</summary>
    public const int MaxPanels = 102;

    /// <summary>Points for each pixel of a panel's width, over all its chains. More only cost time and bytes.</summary>
    private const int PointsPerPixel = 4;

    private const int MinDrawsPerChain = 30;

    public static IEnumerable<(string Name, Figure Figure)> Of(FinishedRun run)
    {
        var all = Quantities(run);
        var shown = Choose(all, run.Study.Model.R0Name);
        var omitted =
            shown.Count == all.Count
                ? ""
                : $"Of {all.Count} quantities, these are the single ones and the cells that mix worst. "
                    + "summary.csv has them all.";
        return shown.Count == 0
            ? []
            : [("traces", new(Traces(run, shown, omitted))), ("histograms", new(Histograms(run, shown, omitted)))];
    }

    /// <summary>Prefers R0, then quantities outside arrays, then the least ESS. Keeps the given order.</summary>
    public static List<QuantitySummary> Choose(List<QuantitySummary> all, string r0) =>
        [
            .. all.Intersect(
                all.OrderBy(s => s.Name != r0)
                    .ThenBy(s => CellName.Of(s.Name).Label.Length > 0)
                    .ThenBy(s => s.Ess)
                    .Take(MaxPanels)
            ),
        ];

    private static List<QuantitySummary> Quantities(FinishedRun run)
    {
        var drawable = run.Summaries.Where(s => !s.IsFixed && s.Undefined < run.Draws.Count).ToDictionary(s => s.Name);
        string[] r0 = run.Reproduction is { } numbers ? [numbers.R0.Name] : [];
        return [.. r0.Union(run.Study.Priors.Select(p => p.Name)).Where(drawable.ContainsKey).Select(n => drawable[n])];
    }

    private static (int Columns, SKSize Panel) Layout(int panels) =>
        panels switch
        {
            1 => (1, new(480, 280)),
            2 or 4 => (2, new(320, 200)),
            <= 18 => (3, new(270, 165)),
            <= 40 => (4, new(230, 135)),
            _ => (6, new(215, 122)),
        };

    private static GridChart Traces(FinishedRun run, List<QuantitySummary> shown, string omitted)
    {
        var (columns, size) = Layout(shown.Count);
        var (chains, kept) = (run.Draws.Chains, run.Draws.PerChain);
        var each = Math.Max(MinDrawsPerChain, PointsPerPixel * (int)size.Width / chains);
        var panels = shown.Select(s => new OverlaidTraceChart("", run.Draws.ByChain(s.Name), Estimate(s))
        {
            Title = s.Name,
            Log = PosteriorFigures.SpansDecades(run, s),
            Thin = run.Outcome.Thin,
            MaxDrawsPerChain = each,
            IterationLabel = "",
        });
        var thinned = kept > each ? $", of which {each} are drawn" : "";
        return new([.. panels], columns)
        {
            PanelSize = size,
            SharedAxis = "Iteration after warm-up",
            Note = $"Chains: {chains}, each with {kept:N0} draws{thinned}. {omitted}",
        };
    }

    private static GridChart Histograms(FinishedRun run, List<QuantitySummary> shown, string omitted)
    {
        var (columns, size) = Layout(shown.Count);
        var full = shown.ConvertAll(s => PosteriorFigures.Histogram(run, s));

        // One legend serves all the panels, so all priors take the most cautious label among them.
        var priorLabel = full.Select(chart => chart.Curve?.Label ?? "").MaxBy(label => label.Length)!;
        var panels = full.Zip(shown, (chart, s) =>
            chart with
            {
                Title = s.Name,
                Name = "",
                Remark = s.Undefined > 0 ? $"Undefined in {s.Undefined:N0} draws" : Numbers(s),
                Curve = chart.Curve is { } curve ? curve with { Label = priorLabel } : null,
                Marks = [],
                References = [.. chart.References.Where(mark => mark.Value >= s.Q2_5 && mark.Value <= s.Q97_5)],
                Estimate = Estimate(s),
            }
        );
        return new([.. panels], columns)
        {
            PanelSize = size,
            Note = $"Under each panel: the median and 95% interval. Far tails are cut. {omitted}",
        };
    }

    private static Mark Estimate(QuantitySummary s) => new("", s.Median, s.Q2_5, s.Q97_5);

    private static string Numbers(QuantitySummary s) =>
        $"{Numerals.Of(s.Median)} ({Numerals.Of(s.Q2_5)}, {Numerals.Of(s.Q97_5)})";
}
