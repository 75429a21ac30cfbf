using HepBayes.Errors;
using HepBayes.Numerics;
using HepBayes.Sampling;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// Chooses where descents begin. Half the candidates come from the priors, and half are spread evenly over the
/// coordinates, which finds a rate of 0.0005 under uniform(0, 1). Half the starts are the best candidates; the rest are
/// spread over the better half, for variety.
/// </summary>
internal static class StartingPoints
{
    private const int CandidatesPerStart = 32,
        MaxRounds = 40;

    public static double[][] Choose(LeastSquaresProblem problem, double[] observed, LeastSquaresSettings settings)
    {
        var (random, checker) = (new RandomStream(settings.Seed, -1), problem.Constraints.CreateChecker());
        var (usable, allowed, count) = (new List<FitPoint>(), 0, Math.Max(settings.Starts, 16) * CandidatesPerStart);
        for (var round = 0; round < MaxRounds && usable.Count < settings.Starts; round++)
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            var points = Enumerable
                .Range(0, count)
                .Select(i => Candidate(problem, random, i % 2 == 0))
                .Where(checker.Restore)
                .ToList();
            usable.AddRange(
                problem.Measure(points, observed, settings.Workers).Where(candidate => double.IsFinite(candidate.Rss))
            );
            allowed += points.Count;
        }

        if (usable.Count == 0)
        {
            throw Explain(problem, allowed, count * MaxRounds);
        }

        usable.Sort((a, b) => a.Rss.CompareTo(b.Rss));
        var (starts, top) = (Math.Min(settings.Starts, usable.Count), (settings.Starts + 1) / 2);
        var stride = Math.Max(1, ((usable.Count / 2) - top) / top);
        return [.. Enumerable.Range(0, starts).Select(i => usable[i < top ? i : top + ((i - top) * stride)].X)];
    }

    private static double[] Candidate(LeastSquaresProblem problem, Random random, bool fromPriors)
    {
        var (x, values) = (new double[problem.Coordinates.Length], new double[problem.Space.Dimension]);
        if (fromPriors)
        {
            problem.Space.DrawValues(random, values);
        }

        for (var j = 0; j < x.Length; j++)
        {
            var (coordinate, value) = (problem.Coordinates[j], values[problem.UnknownOf(j)]);
            var (from, to) = coordinate.Likely;
            var drawn =
                fromPriors && double.IsFinite(value)
                    ? coordinate.Of(value)
                    : from + ((to - from) * random.NextDouble());
            x[j] = Math.Clamp(drawn, coordinate.Lower, coordinate.Upper);
        }

        return x;
    }

    private static InputException Explain(LeastSquaresProblem problem, int allowed, int tried) =>
        allowed == 0
            ? new(
                ErrorCode.ImpossiblePrior,
                problem.Study.ImpossiblePriorPlace,
                $"None of {tried} points within the priors' bounds could be brought to meet all the requirements.",
                "Check that the require lines agree with each other and with the priors' ranges."
            )
            : new(
                ErrorCode.NoLeastSquaresStart,
                problem.Study.Series[0].Place,
                $"None of {allowed} points within the priors' bounds gives a finite sum of squares on "
                    + $"{problem.Criterion.Word()}.",
                problem.Criterion is Criterion.Logs or Criterion.ChiSquare
                    ? "This criterion needs fitted values above 0. Check the initial values, "
                        + $"or use {Setting.Criterion} counts."
                    : "Check with hepbayes simulate that the equations can be solved up to the last row."
            );
}
