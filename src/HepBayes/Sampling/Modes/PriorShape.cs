using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Modes;

/// <summary>Where each coordinate lies under the prior, before its constraints.</summary>
internal sealed class PriorShape
{
    /// <summary>The quantile function is straight between so many knots, which smooths the sample's noise.</summary>
    private const int Pieces = 16;

    private const int DrawsPerPiece = 32;

    /// <summary>Batches of draws tried for one start. Those that break a constraint cost no solve. Guessed.</summary>
    private const int MaxAttempts = 64;

    private const int DrawsPerAttempt = 8;

    private readonly ITarget target;
    private readonly double[][] knots;

    public PriorShape(ITarget target, RandomStream random)
    {
        this.target = target;
        var draws = Draw(Pieces * DrawsPerPiece, random).Chunk(target.Dimension).ToArray();
        double[] levels = [.. Enumerable.Range(0, Pieces + 1).Select(i => (double)i / Pieces)];
        knots = new double[target.Dimension][];
        for (var i = 0; i < knots.Length; i++)
        {
            knots[i] = Quantiles.Of(Array.ConvertAll(draws, draw => draw[i]), levels);
        }

        // A normal's quartiles are 1.35 standard deviations apart.
        Scales = [.. knots.Select((_, i) => Math.Max(1e-300, (Quantile(i, 0.75) - Quantile(i, 0.25)) / 1.35))];
    }

    /// <summary>Each coordinate's spread.</summary>
    public double[] Scales { get; }

    public double Quantile(int coordinate, double level) => Quantiles.OfSorted(knots[coordinate], level);

    /// <summary>The squared distance between two points, in units of the spreads.</summary>
    public double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        var sum = 0.0;
        for (var i = 0; i < from.Length; i++)
        {
            var offset = (to[i] - from[i]) / Scales[i];
            sum += offset * offset;
        }

        return sum;
    }

    /// <summary>
    /// A point of finite density from the prior, stretched about its medians by a factor. Where such points are scarce,
    /// later attempts move towards a point that is known to be possible.
    /// </summary>
    public double[] Start(double stretch, double[] possible, Landscape landscape, RandomStream random)
    {
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            var points = Draw(DrawsPerAttempt, random);
            var pull = Math.Max(0, (2.0 * attempt / MaxAttempts) - 1);
            for (var at = 0; at < points.Length; at++)
            {
                var median = Quantile(at % target.Dimension, 0.5);
                var stretched = median + (stretch * (points[at] - median));
                points[at] = double.Lerp(stretched, possible[at % target.Dimension], pull);
            }

            if (landscape.Possible(points) is { Count: > 0 } found)
            {
                return found[0].Point.ToArray();
            }
        }

        return possible;
    }

    private double[] Draw(int count, RandomStream random)
    {
        var points = new double[count * target.Dimension];
        for (var i = 0; i < count; i++)
        {
            target.DrawFromPrior(random, points.AsSpan(i * target.Dimension, target.Dimension));
        }

        return points;
    }
}
