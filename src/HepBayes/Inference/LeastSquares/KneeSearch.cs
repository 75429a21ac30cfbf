using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// A prior such as uniform(0, 1) does not say how small its unknown may be: a rate of mass action lives at 1e-7 or
/// 1e-12. This asks the model at what size each unknown begins to change the fitted values, and lowers the knee of its
/// coordinate to below that.
/// </summary>
/// <param name="isTransmission">For each unknown, whether it is in a term that brings two states together.</param>
internal sealed class KneeSearch(
    Simulator simulator,
    double[] observed,
    bool[] isTransmission,
    CancellationToken cancellation
)
{
    /// <summary>Values are tried from the knee downwards, each this share of the one before, to 1e-24 of it.</summary>
    private const double Rung = 0.01;
    private const int Rungs = 13;

    /// <summary>The other unknowns take this many sets of values, spread over their coordinates.</summary>
    private const int Backgrounds = 6;

    /// <summary>
    /// An unknown matters where it moves the fitted values by this share of their size, or of the data's.
    /// </summary>
    private const double Noticeable = 0.1;

    /// <summary>
    /// One unknown on the wrong scale can hide another's effect, so a round that lowers a knee is followed by another.
    /// </summary>
    private const int MaxRounds = 3;

    public Coordinate[] Refine(Coordinate[] coordinates)
    {
        var random = new RandomStream(0, 1);
        for (var round = 0; round < MaxRounds; round++)
        {
            double[][] backgrounds =
            [
                .. Enumerable.Range(0, Backgrounds).Select(i => Background(coordinates, i % 2 == 0, random)),
            ];
            Coordinate[] refined = [.. coordinates.Select((c, j) => c.ReachesZero ? Refine(c, j, backgrounds) : c)];
            if (refined.SequenceEqual(coordinates))
            {
                break;
            }

            coordinates = refined;
        }

        return coordinates;
    }

    /// <param name="isQuiet">
    /// Whether transmission is off. One route that infects everyone at once would hide all the others.
    /// </param>
    private double[] Background(Coordinate[] coordinates, bool isQuiet, Random random) =>
        [
            .. coordinates.Select(
                (c, j) =>
                    isQuiet && isTransmission[j] && c.Least >= 0
                        ? c.Least
                        : c.Value(double.Lerp(c.Likely.From, c.Likely.To, random.NextDouble()))
            ),
        ];

    private Coordinate Refine(Coordinate coordinate, int j, double[][] backgrounds)
    {
        var top = coordinate.Most > 0 ? coordinate.Knee : -coordinate.Knee;
        var deepest = -1;
        foreach (var background in backgrounds)
        {
            cancellation.ThrowIfCancellationRequested();
            var inputs = new double[Rungs * background.Length];
            for (var rung = 0; rung < Rungs; rung++)
            {
                background.CopyTo(inputs, rung * background.Length);
                inputs[(rung * background.Length) + j] = top * Math.Pow(Rung, rung);
            }

            deepest = Math.Max(deepest, DeepestThatMatters(simulator.SolveAll(inputs, Rungs)));
        }

        return deepest < 0 ? coordinate : coordinate.WithKnee(coordinate.Knee * Math.Pow(Rung, deepest + 1));
    }

    /// <summary>
    /// The last rung whose fitted values differ from those at the bottom, or -1. A failed solve differs from any other.
    /// </summary>
    private int DeepestThatMatters(double[] fitted)
    {
        var bottom = fitted[^observed.Length..];
        var limit = Noticeable * Noticeable * Math.Max(bottom.Sum(v => v * v), observed.Sum(v => v * v));
        return !double.IsFinite(limit)
            ? -1
            : Array.FindLastIndex([.. fitted.Chunk(observed.Length)], rung =>
                !(rung.Zip(bottom, (a, b) => (a - b) * (a - b)).Sum() <= limit)
            );
    }
}
