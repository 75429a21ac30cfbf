namespace HepBayes.Inference.LeastSquares;

/// <summary>A quantity that can be profiled.</summary>
/// <param name="Index">Its position among the quantities.</param>
/// <param name="CreateMeasure">
/// Makes, for one thread, a function from a point to the quantity on a roughly logarithmic scale.
/// </param>
/// <param name="ValueOf">From that scale back to the quantity.</param>
internal sealed record Profiled(int Index, Func<Func<double[], double>> CreateMeasure, Func<double, double> ValueOf)
{
    private const double R0Knee = 1e-3;

    public static IEnumerable<Profiled> Unknowns(LeastSquaresProblem problem) =>
        Enumerable
            .Range(0, problem.Moving.Count)
            .Where(j => problem.Fitted.Contains(problem.Moving[j]))
            .Select(j => new Profiled(problem.UnknownOf(j), () => x => x[j], problem.Coordinates[j].Value));

    public static Profiled R0(LeastSquaresProblem problem) =>
        new(
            problem.Quantities.R0Index,
            () =>
            {
                var calculator = problem.Quantities.NextGeneration!.CreateCalculator();
                var (inputs, r0) = (new double[problem.Space.Dimension], new double[1]);
                return x =>
                {
                    for (var j = 0; j < x.Length; j++)
                    {
                        inputs[problem.UnknownOf(j)] = problem.Coordinates[j].Value(x[j]);
                    }

                    calculator.Evaluate(inputs, r0);
                    return Math.Asinh(r0[0] / R0Knee);
                };
            },
            measure => R0Knee * Math.Sinh(measure)
        );
}

/// <summary>What stops a quantity at one end of its range.</summary>
internal enum EndKind
{
    /// <summary>The fit becomes too poor.</summary>
    Data,

    /// <summary>The priors' bounds or the requirements allow no more.</summary>
    Bounds,

    /// <summary>Nothing, as far as the walk went.</summary>
    Open,
}

/// <summary>
/// Pushes one quantity in one direction, refitting everything else, until the sum of squares passes a limit. A fit with
/// a pull on the quantity is also the best fit for the value that the quantity then has, so every point visited lies on
/// the profile.
/// </summary>
/// <param name="direction">1 or -1.</param>
/// <param name="best">The least sum of squares.</param>
internal sealed class ProfileWalk(
    LeastSquaresProblem problem,
    double[] observed,
    Profiled quantity,
    int direction,
    double best,
    double limit
)
{
    private const double FirstStride = 0.04,
        LongestStride = 1,
        Stiffness = 10,
        Closeness = 0.005;
    private const int MaxStrides = 40;

    private readonly Func<double[], double> measure = quantity.CreateMeasure();
    private double reached = double.NegativeInfinity;

    public Profiled Quantity => quantity;

    public List<FitPoint> Visited { get; } = [];

    public IEnumerable<(double Value, double Rss)> Curve =>
        Visited.Where(fit => double.IsFinite(fit.Rss)).Select(fit => (quantity.ValueOf(measure(fit.X)), fit.Rss));

    public double End => double.IsFinite(reached) ? quantity.ValueOf(direction * reached) : double.NaN;

    public EndKind Kind { get; private set; }

    /// <summary>For each quantity, a walk down and then a walk up.</summary>
    public static ProfileWalk[] BothWays(
        LeastSquaresProblem problem,
        double[] observed,
        FitPoint best,
        IEnumerable<Profiled> quantities,
        double limit
    ) =>
        [
            .. quantities.SelectMany(
                _ => new[] { -1, 1 },
                (one, way) => new ProfileWalk(problem, observed, one, way, best.Rss, limit)
            ),
        ];

    /// <summary>Walks on from the farthest of some fits within the limit, unless it has already been as far.</summary>
    public IEnumerable<LevenbergMarquardt> From(IEnumerable<FitPoint> fits, Stopping stopping)
    {
        var start = fits.Where(fit => fit.Rss <= limit && double.IsFinite(Reach(fit))).MaxBy(Reach);
        if (start is null || Reach(start) < reached + 1e-3)
        {
            yield break;
        }

        // An earlier walk's points beyond the limit are now known to have been poor local fits.
        Visited.RemoveAll(fit => fit.Rss > limit);
        Visited.Add(start);
        Kind = EndKind.Open;
        var (stride, inside, outside) = (FirstStride, start, default(FitPoint));
        for (var i = 0; i < MaxStrides && Kind == EndKind.Open; i++)
        {
            var pull = new Pull(
                measure,
                direction * (Reach(inside) + stride),
                Stiffness * Math.Sqrt(limit - best) / stride
            );
            var descent = new LevenbergMarquardt(problem, observed, inside.X, stopping, pull);
            yield return descent;

            var (found, gained) = (descent.Result, Reach(descent.Result) - Reach(inside));
            Visited.Add(found);
            (inside, outside) = found.Rss > limit ? (inside, found) : (gained > 0 ? found : inside, outside);
            (stride, Kind) =
                outside is not null ? Narrow(inside, outside)
                : gained > 0.02 * stride ? (Math.Min(2 * stride, LongestStride), EndKind.Open)
                : (stride / 16, stride < 2e-3 ? EndKind.Bounds : EndKind.Open);
        }

        Kind = outside is null ? Kind : EndKind.Data;
        var beyond = outside is null ? 0 : Share(inside, outside) * Math.Max(0, Reach(outside) - Reach(inside));
        reached = Reach(inside) + beyond;
    }

    private double Reach(FitPoint fit) => direction * measure(fit.X);

    /// <summary>
    /// 0 at the best fit and 1 at the limit, and linear in the quantity where the profile is a parabola.
    /// </summary>
    private double Height(FitPoint fit) => Math.Sqrt(Math.Max(0, fit.Rss - best) / (limit - best));

    private double Share(FitPoint within, FitPoint beyond) => (1 - Height(within)) / (Height(beyond) - Height(within));

    private (double Stride, EndKind Kind) Narrow(FitPoint within, FitPoint beyond)
    {
        var gap = Reach(beyond) - Reach(within);
        var found = gap < 1e-5 || Math.Min(1 - Height(within), Height(beyond) - 1) < Closeness;
        return (gap * Math.Clamp(Share(within, beyond), 0.1, 0.98), found ? EndKind.Data : EndKind.Open);
    }
}
