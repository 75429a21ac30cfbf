using HepBayes.Solving;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// Looks for the least sum of squares from many starts, and for other parameter sets that do about as well.
/// </summary>
internal sealed class MultiStartSearch(LeastSquaresProblem problem, LeastSquaresSettings settings, double[] observed)
{
    /// <summary>
    /// Descents that end this far apart in a coordinate, about 5% of the value, have found different answers.
    /// </summary>
    private const double Apart = 0.05;

    /// <summary>
    /// A coordinate that spans more powers of ten than this is wide. That of uniform(0, 1) starts with 3.3.
    /// </summary>
    private const double WideDecades = 5;

    private const int Finalists = 4;
    private const int BriefStarts = 2;
    private const int DrawsTried = 256;

    private static readonly Stopping Searching = new(1e-5, 50),
        Finishing = new(1e-7, 200),
        Pushing = new(1e-5, 40);
    private static readonly Stopping Polishing = new(1e-16, 50, IsPrecise: true);

    private readonly DescentRunner descents = new(problem, settings);
    private readonly double exact = problem.ExactFit(observed);
    private readonly List<FitPoint> found = [];
    private FitPoint best = null!;
    private int starts;

    private double Limit => (best.Rss * (1 + BestFit.Tolerance)) + exact;

    public BestFit Run()
    {
        if (settings.IsBrief)
        {
            SearchBriefly();
        }
        else
        {
            SearchWidely();
        }

        best = found.MinBy(fit => fit.Rss)!;
        var ends = found.FindAll(IsEquallyGood);
        PushR0();

        var isUnique = problem.DegreesOfFreedom >= 0 && ends.TrueForAll(IsAtBest);
        Push(isUnique || !settings.PushUnknowns ? [] : Profiled.Unknowns(problem));
        var (point, simulator) = isUnique && settings.Polish ? Polish() : (best, problem.Simulator);
        var values = problem.QuantitiesAt([point.X])[0];
        var others = problem.QuantitiesAt(found.Where(IsEquallyGood).Select(fit => fit.X));
        return new(problem, observed, best, point)
        {
            Values = values,
            FittedValues = simulator.SolveOne(problem.ValuesAt(point.X)),
            Found = found,
            Ranges = [.. values.Select((value, i) => Extent(others.Select(other => other[i]).Append(value)))],
            Starts = starts,
            Agreeing = found.Take(starts).Count(IsEquallyGood),
            HasRivals = !isUnique || (problem.Moving.Count > problem.Fitted.Count && R0Spread() > Apart),
            IsUnique = isUnique,
            IsExact = best.Rss <= exact,
        };
    }

    private static (double, double) Extent(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).ToList() is [_, ..] defined
            ? (defined.Min(), defined.Max())
            : (double.NaN, double.NaN);

    private void SearchWidely()
    {
        found.AddRange(Descend(StartingPoints.Choose(problem, observed, settings), Searching));
        ImproveWideSearch();
        starts = found.Count;
        found.AddRange(Finish(found));

        // A posterior draw that beats every fit so far shows that the search has missed the optimum.
        var least = found.Min(fit => fit.Rss);
        found.AddRange(Finish(MeasuredDraws().Where(draw => draw.Rss < least)));
    }

    private void SearchBriefly()
    {
        double[][] points = [.. MeasuredDraws().OrderBy(draw => draw.Rss).Take(BriefStarts).Select(draw => draw.X)];
        found.AddRange(
            Descend(points.Length > 0 ? points : StartingPoints.Choose(problem, observed, settings), Searching)
        );
        starts = found.Count;
    }

    private bool IsEquallyGood(FitPoint fit) => fit.Rss <= Limit;

    private bool IsAtBest(FitPoint end) =>
        !problem.Moving.Where((p, j) => problem.Fitted.Contains(p) && Math.Abs(end.X[j] - best.X[j]) > Apart).Any();

    private (FitPoint Point, Simulator Simulator) Polish()
    {
        var polished = descents.Run(1, _ => new(problem, observed, best.X, Polishing), problem.Precise)[0].Point;
        return double.IsFinite(polished.Rss) ? (polished, problem.Precise) : (best, problem.Simulator);
    }

    /// <summary>
    /// How far R0 varies, on the scale of its logarithm, among the starts that ended on the best fit.
    /// </summary>
    private double R0Spread()
    {
        var measure = problem.Quantities.R0Index < 0 ? _ => 0 : Profiled.R0(problem).CreateMeasure();
        var (least, most) = Extent(found.Take(starts).Where(IsEquallyGood).Select(fit => measure(fit.X)));
        return most - least;
    }

    /// <summary>
    /// Most of a wide coordinate is a plateau, where starts are lost. So the search is repeated on a compressed scale,
    /// and its better ends descend again on the true one. They take the places of starts that ended worse.
    /// </summary>
    private void ImproveWideSearch()
    {
        if (!Array.Exists(problem.Coordinates, coordinate => coordinate.Decades > WideDecades))
        {
            return;
        }

        var (compressed, count) = (problem.Compressed(), found.Count);
        var points = StartingPoints.Choose(compressed, observed, settings);
        var ends = descents
            .Run(points.Length, i => new(compressed, observed, points[i], Searching))
            .Select(end => end.Point);
        found.AddRange(
            Descend([.. ends.OrderBy(end => end.Rss).Take((points.Length + 1) / 2).Select(end => end.X)], Searching)
        );
        var kept = found.OrderBy(fit => fit.Rss).Take(count).ToList();
        found.Clear();
        found.AddRange(kept);
    }

    private List<FitPoint> Finish(IEnumerable<FitPoint> candidates) =>
        Descend([.. candidates.OrderBy(fit => fit.Rss).Take(Finalists).Select(fit => fit.X)], Finishing);

    private IEnumerable<FitPoint> MeasuredDraws()
    {
        if (settings.Posterior?.Thinned(DrawsTried) is not { } draws)
        {
            return [];
        }

        var allowed = problem.PointsOf(draws).Where(problem.Constraints.CreateChecker().Restore);
        return problem.Measure(allowed, observed, settings.Workers).Where(draw => double.IsFinite(draw.Rss));
    }

    private List<FitPoint> Descend(double[][] points, Stopping stopping) =>
        [.. descents.Run(points.Length, i => new(problem, observed, points[i], stopping)).Select(end => end.Point)];

    /// <summary>
    /// Starts land anywhere along a valley but seldom at its ends, so R0 is walked to both. A walk may find a better
    /// fit.
    /// </summary>
    private void PushR0()
    {
        for (var round = 0; round < 2 && problem.Quantities.R0Index >= 0 && !settings.IsBrief; round++)
        {
            Push([Profiled.R0(problem)]);
            var (before, lowest) = (best.Rss, found.MinBy(fit => fit.Rss)!);
            if (lowest.Rss < before)
            {
                best = Descend([lowest.X], Finishing)[0];
                found.Add(best);
            }

            if (best.Rss > before * (1 - (BestFit.Tolerance / 5)))
            {
                return;
            }
        }
    }

    /// <summary>
    /// A walk may end just past its limit, so it is given one just inside that of the equally good fits.
    /// </summary>
    private void Push(IEnumerable<Profiled> quantities)
    {
        var walks = ProfileWalk.BothWays(
            problem,
            observed,
            best,
            Limit > best.Rss ? quantities : [],
            best.Rss + (0.985 * (Limit - best.Rss))
        );
        descents.RunChains(walks.Length, i => walks[i].From(found, Pushing));
        found.AddRange(walks.SelectMany(walk => walk.Visited));
    }
}
