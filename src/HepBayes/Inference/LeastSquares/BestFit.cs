using HepBayes.Language;

namespace HepBayes.Inference.LeastSquares;

/// <summary>The least sum of squares that a multi-start search finds, with the other parameter sets that do about as well.</summary>
internal sealed class BestFit
{
    /// <summary>Fits whose sums of squares are within this share of the least count as equally good.</summary>
    public const double Tolerance = 0.01;

    /// <summary>Descents that end this far apart in a coordinate, about 5% of the value, have found different answers.</summary>
    private const double Apart = 0.05;

    /// <summary>A coordinate that spans more powers of ten than this is wide. That of uniform(0, 1) starts with 3.3.</summary>
    private const double WideDecades = 5;

    private const int Finalists = 4;
    private const int DrawsTried = 256;

    private static readonly Stopping Searching = new(1e-5, 50),
        Finishing = new(1e-7, 200),
        Pushing = new(1e-5, 40);
    private static readonly Stopping Polishing = new(1e-16, 50, IsPrecise: true);

    private readonly Descents descents;
    private readonly List<Solution> found;
    private readonly double exact;

    /// <param name="observed">Data to fit in place of the study's own.</param>
    public BestFit(LeastSquaresProblem problem, LeastSquaresSettings settings, double[]? observed = null)
    {
        (Problem, Observed, descents) = (problem, observed ?? problem.Observed, new(problem, settings));
        exact = problem.ExactFit(Observed);
        found = Descend(StartingPoints.Choose(problem, Observed, settings), Searching);
        ImproveWideSearch(settings);
        Starts = found.Count;
        found.AddRange(Finish(found));
        found.AddRange(Finish(BetterDraws(settings)));
        Best = found.MinBy(fit => fit.Rss)!;
        var ends = found.Where(fit => fit.Rss <= Limit).ToList();
        PushR0();

        Agreeing = found.Take(Starts).Count(fit => fit.Rss <= Limit);
        IsUnique =
            problem.DegreesOfFreedom >= 0
            && !problem
                .Moving.Where(
                    (p, j) => problem.Fitted.Contains(p) && ends.Exists(end => Math.Abs(end.X[j] - Best.X[j]) > Apart)
                )
                .Any();
        Push(IsUnique || !settings.PushUnknowns ? [] : Profiled.Unknowns(problem));

        var simulator = IsUnique && settings.Polish ? problem.Precise : null;
        var polished = simulator is null
            ? Best
            : descents.Run(1, _ => new(problem, Observed, Best.X, Polishing), simulator)[0].Solution;
        (Point, simulator) = double.IsFinite(polished.Rss) ? (polished, simulator) : (Best, null);
        FittedValues = (simulator ?? problem.Simulator).SolveOne(problem.ValuesAt(Point.X));
        Values = problem.QuantitiesAt([Point.X])[0];
        var others = problem.QuantitiesAt(found.Where(fit => fit.Rss <= Limit).Select(fit => fit.X));
        Ranges = [.. Values.Select((value, i) => Extent(others.Select(other => other[i]).Append(value)))];
    }

    public LeastSquaresProblem Problem { get; }

    public double[] Observed { get; }

    /// <summary>The best fit as the search's own solver sees it, against which that solver's other fits are measured.</summary>
    public Solution Best { get; private set; }

    /// <summary>The estimate: the best fit, after any polishing.</summary>
    public Solution Point { get; }

    public double Rss => Point.Rss;

    /// <summary>Every quantity at the estimate; NaN for those that least squares does not estimate.</summary>
    public double[] Values { get; }

    /// <summary>Every row's fitted value at the estimate, series by series.</summary>
    public double[] FittedValues { get; }

    /// <summary>Every fit that the search ended on, good or not.</summary>
    public IReadOnlyList<Solution> Found => found;

    /// <summary>Each quantity's least and greatest value among the equally good fits. One that was not pushed may reach further.</summary>
    public (double Least, double Most)[] Ranges { get; }

    public int Starts { get; }

    /// <summary>How many starts ended on an equally good fit.</summary>
    public int Agreeing { get; }

    /// <summary>Whether all of them ended on the same parameter values.</summary>
    public bool IsUnique { get; }

    /// <summary>
    /// Whether equally good fits give other answers: the starts disagree, or R0 depends on an unknown that is not fitted.
    /// </summary>
    public bool HasRivals => !IsUnique || (Problem.Moving.Count > Problem.Fitted.Count && R0Spread() > Apart);

    /// <summary>Whether the model passes through the data, to the solver's precision.</summary>
    public bool IsExact => Best.Rss <= exact;

    /// <summary>Whether the residuals can measure the noise, which needs more rows than unknowns and a fit that is not exact.</summary>
    public bool AllowsIntervals => Problem.DegreesOfFreedom > 0 && !IsExact;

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

    private double Limit => (Best.Rss * (1 + Tolerance)) + exact;

    private static (double, double) Extent(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).ToList() is [_, ..] defined
            ? (defined.Min(), defined.Max())
            : (double.NaN, double.NaN);

    /// <summary>How far R0 varies, on the scale of its logarithm, among the starts that ended on the best fit.</summary>
    private double R0Spread()
    {
        var measure = Problem.Quantities.R0Index < 0 ? _ => 0 : Profiled.R0(Problem).CreateMeasure();
        var (least, most) = Extent(found.Take(Starts).Where(fit => fit.Rss <= Limit).Select(fit => measure(fit.X)));
        return most - least;
    }

    /// <summary>
    /// Most of a wide coordinate is a plateau, where starts are lost. So the search is repeated on a compressed scale, and its better
    /// ends descend again on the true one. They take the places of starts that ended worse.
    /// </summary>
    private void ImproveWideSearch(LeastSquaresSettings settings)
    {
        if (!Array.Exists(Problem.Coordinates, coordinate => coordinate.Decades > WideDecades))
        {
            return;
        }

        var (compressed, count) = (Problem.Compressed(), found.Count);
        var starts = StartingPoints.Choose(compressed, Observed, settings);
        var ends = descents
            .Run(starts.Length, i => new(compressed, Observed, starts[i], Searching))
            .Select(end => end.Solution);
        found.AddRange(
            Descend([.. ends.OrderBy(end => end.Rss).Take((starts.Length + 1) / 2).Select(end => end.X)], Searching)
        );
        var best = found.OrderBy(fit => fit.Rss).Take(count).ToList();
        found.Clear();
        found.AddRange(best);
    }

    private List<Solution> Finish(IEnumerable<Solution> candidates) =>
        Descend([.. candidates.OrderBy(fit => fit.Rss).Take(Finalists).Select(fit => fit.X)], Finishing);

    /// <summary>The posterior draws that beat every fit found so far, and so show that the search has missed the optimum.</summary>
    private IEnumerable<Solution> BetterDraws(LeastSquaresSettings settings)
    {
        if (settings.Posterior?.Thinned(DrawsTried) is not { } draws)
        {
            return [];
        }

        var least = found.Min(fit => fit.Rss);
        var allowed = Problem.PointsOf(draws).Where(Problem.Constraints.CreateChecker().Restore);
        return Problem.Measure(allowed, Observed, settings.Threads).Where(draw => draw.Rss < least);
    }

    private List<Solution> Descend(double[][] starts, Stopping stopping) =>
        [.. descents.Run(starts.Length, i => new(Problem, Observed, starts[i], stopping)).Select(end => end.Solution)];

    /// <summary>
    /// Starts land anywhere along a valley but seldom at its ends, so R0 is walked to both. A walk may find a better fit.
    /// </summary>
    private void PushR0()
    {
        for (var round = 0; round < 2 && Problem.Quantities.R0Index >= 0; round++)
        {
            Push([Profiled.R0(Problem)]);
            var (before, lowest) = (Best.Rss, found.MinBy(fit => fit.Rss)!);
            if (lowest.Rss < before)
            {
                found.Add(Best = Descend([lowest.X], Finishing)[0]);
            }

            if (Best.Rss > before * (1 - (Tolerance / 5)))
            {
                return;
            }
        }
    }

    /// <summary>A walk may end just past its limit, so it is given one just inside that of the equally good fits.</summary>
    private void Push(IEnumerable<Profiled> quantities)
    {
        var walks = ProfileWalk.BothWays(
            this,
            Limit > Best.Rss ? quantities : [],
            Best.Rss + (0.985 * (Limit - Best.Rss))
        );
        descents.RunChains(walks.Length, i => walks[i].From(found, Pushing));
        found.AddRange(walks.SelectMany(walk => walk.Visited));
    }
}
