using HepBayes.Inference.LeastSquares;

namespace HepBayes.Reporting.Views;

/// <summary>The sentences that go with a least-squares estimate wherever it is shown.</summary>
internal static class BestFitNotes
{
    private const int MaxNamed = 10;

    public static IEnumerable<string> Of(BestFit fit) =>
        new[] { Objective(fit), EqualFits(fit), Bounds(fit) }.OfType<string>();

    public static string Describe(Criterion criterion) =>
        criterion switch
        {
            Criterion.Logs => "the logarithms of the counts",
            Criterion.Totals => "running totals",
            Criterion.ChiSquare => "chi-square",
            _ => "the counts",
        };

    public static string Objective(BestFit fit) =>
        $"Least squares on {Describe(fit.Problem.Criterion)}, within the priors' bounds, "
        + $"leaves a sum of squares of {Numerals.Of(fit.Rss, 6)} "
        + $"({Wording.Count(fit.Problem.Rows, "row")}, {Wording.Count(fit.Problem.Fitted.Count, "unknown")}).";

    /// <summary>Null if there is one best fit and R0 depends on nothing else.</summary>
    public static string? EqualFits(BestFit fit)
    {
        var (index, name) = (fit.Problem.Quantities.R0Index, fit.Problem.Study.Model.R0Name);
        var (least, most) = index < 0 ? (double.NaN, double.NaN) : fit.Ranges[index];
        if (!fit.HasRivals)
        {
            return null;
        }

        var digits = Numerals.Of(least) == Numerals.Of(most) ? 5 : 3;
        var within = fit.IsExact
            ? "exactly"
            : $"equally well (within {Numerals.Fixed(100 * BestFit.Tolerance, 0)}% of that sum)";
        return $"Many parameter sets fit {within}, and the estimate is only one of them."
            + (
                double.IsNaN(least) ? ""
                : fit.HasOneR0 ? $" {name} is {Numerals.Of(least)} in all that were found."
                : $" Among those found, {name} runs from {Numerals.Of(least, digits)} to {Numerals.Of(most, digits)}."
            );
    }

    public static string? Bounds(BestFit fit)
    {
        var bounds = string.Join(
            ", ",
            fit.OnBounds.Select(on => $"{on.Unknown.OutputName} = {Numerals.Exact(on.Bound)}")
        );
        const string Edge = "on the edge of what the require lines allow";
        return bounds.Length > 0 ? $"The estimate lies {(fit.IsOnEdge ? Edge + ", and " : "")}on a bound for {bounds}."
            : fit.IsOnEdge ? $"The estimate lies {Edge}."
            : null;
    }

    /// <summary>How the bootstrap was made, or why there are no intervals.</summary>
    public static string? Intervals(LeastSquaresFit fit)
    {
        var problem = fit.Best.Problem;
        return problem.DegreesOfFreedom <= 0
                ? "No bootstrap or profile interval can be had: "
                    + "there are no more rows than unknowns, so nothing is left to measure the noise. "
                    + "Fix some unknowns with --set, or use the posterior."
            : fit.Best.IsExact
                ? "No bootstrap or profile interval can be had: the fit is exact, so it leaves no residuals."
            : fit.Bootstrap is { } bootstrap
                ? $"The bootstrap made {Wording.Count(bootstrap.Refits.Count, "refit")} to resampled residuals."
            : null;
    }

    public static IEnumerable<string> BootstrapWarnings(LeastSquaresFit fit)
    {
        var (problem, bootstrap) = (fit.Best.Problem, fit.Bootstrap);
        if (fit.HasRoughIntervals)
        {
            yield return $"With only {Wording.Count(problem.DegreesOfFreedom, "more row")} than unknowns, "
                + "the noise is barely measured and the intervals are rough.";
        }

        if (bootstrap is null)
        {
            yield break;
        }

        if (fit.Best.OnBounds.Any() || fit.Best.IsOnEdge)
        {
            yield return "Bootstrap intervals can be too narrow when the estimate is on a bound. "
                + "hepbayes calibrate measures their coverage.";
        }

        if (bootstrap.Failed > 0)
        {
            yield return $"{Wording.Count(bootstrap.Failed, "bootstrap refit")} could not be solved, "
                + "and the intervals leave them out.";
        }

        if (bootstrap.HasManyUnsettled)
        {
            yield return $"{Wording.Count(bootstrap.Unsettled, "bootstrap refit")} reached the limit "
                + "of iterations while still gaining, "
                + "and count as they stood.";
        }

        if (problem.Quantities.R0Index is >= 0 and var r0 && bootstrap.UndefinedFor(r0) is > 0 and var undefined)
        {
            yield return $"{problem.Study.Model.R0Name} is not defined at "
                + $"{Wording.Count(undefined, "bootstrap refit")}, "
                + "and its interval leaves them out.";
        }
    }

    public static string Range((double Least, double Most) ends) =>
        double.IsNaN(ends.Least) ? Numerals.Missing : $"{Numerals.Of(ends.Least)} to {Numerals.Of(ends.Most)}";

    public static string FirstFew(IReadOnlyList<string> items) =>
        string.Join(", ", items.Take(MaxNamed)) + (items.Count > MaxNamed ? " and others" : "");
}
