using System.Runtime.CompilerServices;
using HepBayes.Analysis;
using HepBayes.Analysis.Trust;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Statistics;

namespace HepBayes.Workbench.Runs;

/// <summary>The range of a quantity's histogram, without far tails.</summary>
internal sealed record HistogramRange(double Low, double High, bool IsLog)
{
    /// <summary>Null if the draws do not vary.</summary>
    public static HistogramRange? Of(HistogramChart chart, QuantitySummary summary)
    {
        var sample = new EmpiricalDistribution(chart.Values, chart.Log);
        return !summary.IsFixed && sample.Count > 0 && sample.Bulk() is var (low, high) && high > low
            ? new(low, high, chart.Log)
            : null;
    }

    public double[] Edges(int bins) => [Low, .. Enumerable.Range(1, bins - 1).Select(i => At((double)i / bins)), High];

    private double At(double share) => IsLog ? Low * Math.Pow(High / Low, share) : double.Lerp(Low, High, share);
}

internal sealed record PriorCurve(string Label, IEnumerable<double> X, IEnumerable<double> Y);

/// <summary>The priors that are drawn over histograms, as densities of the value or of its logarithm.</summary>
internal static class PriorCurves
{
    private const int Steps = 120;
    private const int Bins = 12;
    private const int Draws = 20_000;

    private static readonly ConditionalWeakTable<FinishedRun, double[][]> UnknownsOfRun = [];

    public static PriorCurve Exact(DensityCurve curve, HistogramRange range)
    {
        var points = range.Edges(Steps);
        return new(curve.Label, points, points.Select(x => curve.Density(x) * (range.IsLog ? x * Math.Log(10) : 1)));
    }

    /// <summary>For R0, and for an unknown whose prior depends on others. It is slow, so pages ask last.</summary>
    public static PriorCurve? FromDraws(FinishedRun run, string name, HistogramRange range)
    {
        var (study, seed) = (run.Study, run.Manifest.Settings.Seed);
        var position = study.Priors.ToList().FindIndex(prior => prior.Name == name);
        var draws =
            position >= 0 ? UnknownsOfRun.GetValue(run, _ => PriorSample.Draw(study, Draws, seed))[position]
            : name == study.Model.R0Name ? PriorCheck.Of(study, seed, predicts: false, new(1)).R0?.Draws
            : null;
        var edges = range.Edges(Bins);
        return draws is { Length: >= PriorSample.MinDraws }
            ? new(
                "Prior, from draws",
                edges.Zip(edges.Skip(1), (left, right) => (left + right) / 2),
                new EmpiricalDistribution(draws, range.IsLog).Densities(edges)
            )
            : null;
    }
}
