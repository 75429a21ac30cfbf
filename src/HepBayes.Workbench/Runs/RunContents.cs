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
        var (summary, chart, range) = Histogram(run, name);
        var head = new
        {
            IsLog = chart.Log,
            Interval = Numerals.Interval(summary),
            Rhat = Numerals.Fixed(summary.Rhat, 3),
            Ess = Numerals.Fixed(summary.Ess, 0),
            summary.IsFixed,
            summary.Undefined,
            Edges = range?.Edges(Bins),
            Prior = range is null || chart.Curve is null ? null : PriorCurves.Exact(chart.Curve, range),
            MayHavePrior = name == run.Study.Model.R0Name || run.Study.Priors.Any(prior => prior.Name == name),
        };
        return new(head, [chart.Values]);
    }

    public static object DrawnPrior(FinishedRun run, string name) =>
        new { Prior = Histogram(run, name).Range is { } range ? PriorCurves.FromDraws(run, name, range) : null };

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

    private static (QuantitySummary Summary, HistogramChart Chart, HistogramRange? Range) Histogram(
        FinishedRun run,
        string name
    )
    {
        var summary = run.Draws.Has(name)
            ? Summary.Of(name, run.Draws[name], run.Draws.Chains)
            : throw new InputException(ErrorCode.UnknownName, null, $"The run has no '{name}'.", "Open it again.");
        var chart = PosteriorFigures.Histogram(run, summary);
        return (summary, chart, HistogramRange.Of(chart, summary));
    }

    private sealed record ShownEstimate(string Text, double? Value, double? Lower, double? Upper);
}
