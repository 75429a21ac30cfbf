using System.Runtime.CompilerServices;
using HepBayes.Analysis;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Reporting;
using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Statistics;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Runs;

/// <summary>What the pages show of a run that has draws.</summary>
internal static class RunContents
{
    private const int Bins = 40;
    private const int PointsOfPrior = 120;
    private const int PriorDraws = 20_000;

    private static readonly ConditionalWeakTable<FinishedRun, double[][]> PriorDrawsOf = [];

    /// <summary>The command that repeats a run from its own inputs, to be given in the served folder.</summary>
    public static string Command(RunFolder folder, RunManifest manifest) =>
        MethodsText.Command(manifest, FolderPaths.AsArgument(FolderPaths.Relative(folder.Inputs)));

    /// <summary>Nothing here needs a summary, so a long run opens at once.</summary>
    public static object Outline(FinishedRun run)
    {
        var quantities = run.Draws.Names.Select(name => Quantity.Named(run.Study.Model, name));
        var last = run.Study.LastTime ?? run.Study.Model.Start;
        var usualEnd = last + Math.Max(10, Math.Ceiling((last - run.Study.Model.Start) / 2));
        return new
        {
            run.Draws.Chains,
            run.Draws.PerChain,
            run.Outcome.Reason,
            run.Doubts,
            Quantities = quantities.OrderBy(quantity => quantity.Kind != QuantityKind.R0),
            Until = run.Study.Timeline.Label(run.Study.Targets.Max(target => (double?)target.By) ?? usualEnd),
        };
    }

    /// <summary>One quantity's draws, chain after chain, with its summary and what its histogram needs.</summary>
    public static Arrays Draws(FinishedRun run, string name)
    {
        var values = run.Draws.Has(name)
            ? run.Draws[name]
            : throw new InputException(ErrorCode.UnknownName, null, $"The run has no '{name}'.", "Open it again.");
        var summary = Summary.Of(name, values, run.Draws.Chains);
        var chart = PosteriorFigures.Histogram(run, summary);
        var sample = new EmpiricalDistribution(values, chart.Log);
        var (low, high) = sample.Count > 0 ? sample.Bulk() : (0, 0);
        var varies = !summary.IsFixed && high > low;
        var head = new
        {
            IsLog = chart.Log,
            Interval = Numerals.Interval(summary),
            Rhat = Numerals.Fixed(summary.Rhat, 3),
            Ess = Numerals.Fixed(summary.Ess, 0),
            summary.IsFixed,
            summary.Undefined,
            Edges = varies ? Spaced(low, high, Bins, chart.Log) : null,
            Prior = varies ? Prior(run, chart, low, high) : null,
        };
        return new(head, [values]);
    }

    /// <summary>Every quantity by each method that the run records.</summary>
    public static object Estimates(FinishedRun run) =>
        new
        {
            run.Outcome.Reason,
            ChanceAboveOne = run.Reproduction is { } numbers ? Numerals.Fixed(numbers.ChanceAboveOne, 2) : null,
            Notes = run.Outcome.R0Notes.Concat(run.Outcome.LeastSquaresNotes).Select(Labels.In),
            Warnings = run.Outcome.Warnings.Except(run.Outcome.R0Notes).Select(Labels.In),
            Quantities = run.Summaries.Select(summary => Estimate(run, summary)),
        };

    private static object Estimate(FinishedRun run, QuantitySummary summary)
    {
        var quantity = Quantity.Named(run.Study.Model, summary.Name);
        var leastSquares = run.Outcome.LeastSquares.GetValueOrDefault(summary.Name, double.NaN);
        var published = run.Study.Published.FirstOrDefault(figure => figure.Name == summary.Name);
        return new
        {
            summary.Name,
            quantity.Kind,
            quantity.IsReproductionNumber,
            Posterior = new ShownEstimate(Numerals.Interval(summary), summary.Median, summary.Q2_5, summary.Q97_5),
            LeastSquares = new ShownEstimate(Numerals.Of(leastSquares), leastSquares, null, null),
            Published = new ShownEstimate(
                Numerals.Published(published),
                published?.Value,
                published?.Lower,
                published?.Upper
            ),
        };
    }

    /// <summary>The prior's own density, or that of draws from it if it depends on other unknowns.</summary>
    private static object? Prior(FinishedRun run, HistogramChart chart, double low, double high)
    {
        if (chart.Curve is { } curve)
        {
            var points = Spaced(low, high, PointsOfPrior, chart.Log);
            var densities = points.Select(x => curve.Density(x) * (chart.Log ? x * Math.Log(10) : 1));
            return new
            {
                curve.Label,
                X = points,
                Y = densities,
            };
        }

        var position = run.Study.Priors.ToList().FindIndex(prior => prior.Name == chart.Name);
        var draws = position < 0 ? [] : PriorDrawsOf.GetValue(run, DrawPriors)[position];
        var edges = Spaced(low, high, Bins / 2, chart.Log);
        return draws.Length < PriorSample.MinDraws
            ? null
            : new
            {
                Label = "Prior, from draws",
                X = edges.Zip(edges.Skip(1), (left, right) => (left + right) / 2),
                Y = new EmpiricalDistribution(draws, chart.Log).Densities(edges),
            };
    }

    private static double[][] DrawPriors(FinishedRun run) =>
        PriorSample.Draw(run.Study, PriorDraws, run.Manifest.Settings.Seed);

    private static double[] Spaced(double low, double high, int steps, bool isLog)
    {
        double At(double share) => isLog ? low * Math.Pow(high / low, share) : double.Lerp(low, high, share);
        return [low, .. Enumerable.Range(1, steps - 1).Select(step => At((double)step / steps)), high];
    }

    private sealed record ShownEstimate(string Text, double? Value, double? Lower, double? Upper);
}
