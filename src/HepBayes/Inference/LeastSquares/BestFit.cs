using HepBayes.Language;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// The least sum of squares that a multi-start search finds, with the other parameter sets that do about as well.
/// </summary>
/// <param name="Best">
/// The best fit as the search's own solver sees it, against which its other fits are measured.
/// </param>
/// <param name="Point">The estimate: the best fit, after any polishing.</param>
internal sealed record BestFit(LeastSquaresProblem Problem, double[] Observed, FitPoint Best, FitPoint Point)
{
    /// <summary>Fits whose sums of squares are within this share of the least count as equally good.</summary>
    public const double Tolerance = 0.01;

    public double Rss => Point.Rss;

    /// <summary>Every quantity at the estimate; NaN for those that least squares does not estimate.</summary>
    public required double[] Values { get; init; }

    /// <summary>Every row's fitted value at the estimate, series by series.</summary>
    public required double[] FittedValues { get; init; }

    /// <summary>Every fit that the search ended on, good or not.</summary>
    public required IReadOnlyList<FitPoint> Found { get; init; }

    /// <summary>
    /// Each quantity's least and greatest value among the equally good fits. One that was not pushed may reach further.
    /// </summary>
    public required (double Least, double Most)[] Ranges { get; init; }

    public required int Starts { get; init; }

    /// <summary>How many starts ended on an equally good fit.</summary>
    public required int Agreeing { get; init; }

    /// <summary>Whether all of them ended on the same parameter values.</summary>
    public required bool IsUnique { get; init; }

    /// <summary>
    /// Whether equally good fits give other answers: the starts disagree, or R0 depends on an unknown that is not
    /// fitted.
    /// </summary>
    public required bool HasRivals { get; init; }

    /// <summary>Whether the model passes through the data, to the solver's precision.</summary>
    public required bool IsExact { get; init; }

    /// <summary>
    /// Whether the residuals can measure the noise, which needs more rows than unknowns and a fit that is not exact.
    /// </summary>
    public bool AllowsIntervals => Problem.DegreesOfFreedom > 0 && !IsExact;

    /// <summary>Whether a second start ended on the best fit.</summary>
    public bool IsConfirmed => Agreeing >= 2;

    public bool HasOneR0 =>
        Problem.Quantities.R0Index is >= 0 and var r0 && Ranges[r0].Most - Ranges[r0].Least <= 1e-4 * Ranges[r0].Most;

    /// <summary>The quantities that have an estimate, in the order of results.</summary>
    public IReadOnlyDictionary<string, double> Estimates =>
        Problem.Quantities.Names.Zip(Values).Where(pair => !double.IsNaN(pair.Second)).ToDictionary();

    /// <summary>The fitted unknowns that lie on a bound of their prior, with that bound.</summary>
    public IEnumerable<(Parameter Unknown, double Bound)> OnBounds =>
        Problem
            .Moving.Select(
                (p, j) => (p, Value: Problem.Coordinates[j].Value(Point.X[j]), Coordinate: Problem.Coordinates[j])
            )
            .Where(u => Problem.Fitted.Contains(u.p) && (u.Value == u.Coordinate.Least || u.Value == u.Coordinate.Most))
            .Select(u => (u.p, u.Value));

    /// <summary>Whether the estimate lies on the edge of what the requirements allow.</summary>
    public bool IsOnEdge
    {
        get
        {
            var (checker, count, n) = (Problem.Constraints.CreateChecker(), Problem.Constraints.Count, Point.X.Length);
            checker.Allows(Point.X);
            var linear = checker.Linearised.ToArray();
            return Enumerable
                .Range(0, count)
                .Any(i => linear[i] <= 1e-6 * linear.Skip(count + (i * n)).Take(n).Max(Math.Abs));
        }
    }

    /// <param name="observed">Data to fit in place of the study's own.</param>
    public static BestFit Find(LeastSquaresProblem problem, LeastSquaresSettings settings, double[]? observed = null) =>
        new MultiStartSearch(problem, settings, observed ?? problem.Observed).Run();
}
