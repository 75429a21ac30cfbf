using HepBayes.Numerics;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// Finds a population that a map over one period leaves as it is, by Newton's method with a damping that keeps every
/// conserved total. The map is last applied to the answer.
/// </summary>
/// <param name="map">The images of several populations.</param>
/// <param name="relativeNudge">The step of the differences that give its slopes.</param>
internal sealed class FixedPoint(Func<double[][], double[][]> map, double relativeNudge)
{
    private const int MaxIterations = 60;
    private const double Tolerance = 1e-10;

    /// <summary>Well above the error of the map's slopes, so that it cannot move a conserved total.</summary>
    private const double MinDamping = 1e-5;

    /// <summary>Slopes serve again while each step leaves less than this share of the gap.</summary>
    private const double GoodStep = 0.05;

    private double[] matrix = [];
    private int[] pivots = [];

    /// <summary>The one that a population settles to. Null if there is none.</summary>
    public double[]? From(double[] start) => Find(start, damping: 1);

    /// <summary>The same from a good guess.</summary>
    public double[]? Near(double[] guess) => Find(guess, MinDamping);

    private double[]? Find(double[] y, double damping)
    {
        var gapBefore = 0.0;
        for (var iteration = 0; iteration < MaxIterations && Array.TrueForAll(y, double.IsFinite); iteration++)
        {
            var next = map([y])[0];
            var gap = y.Zip(next).Sum(pair => Math.Abs(pair.Second - pair.First));
            if (gap <= Tolerance * y.Sum())
            {
                return y;
            }

            var improved = gap < GoodStep * gapBefore || Factor(y, next, damping) ? NewtonStep(y, next) : null;
            damping = improved is null ? 1 : Math.Max(MinDamping, damping / 30);
            gapBefore = improved is null ? 0 : gap;
            y = improved ?? next;
        }

        return null;
    }

    /// <summary>False where the population is still moving away.</summary>
    private bool Factor(double[] y, double[] next, double damping)
    {
        var n = y.Length;
        double[] nudges = [.. y.Zip(next, (now, then) => relativeNudge * (now + then > 0 ? now + then : y.Sum()))];
        var nudged = new double[n][];
        for (var j = 0; j < n; j++)
        {
            nudged[j] = [.. y];
            nudged[j][j] += nudges[j];
        }

        (matrix, pivots) = (new double[n * n], new int[n]);
        foreach (var (j, image) in map(nudged).Index())
        {
            for (var i = 0; i < n; i++)
            {
                matrix[(i * n) + j] = (i == j ? 1 + damping : 0) - ((image[i] - next[i]) / nudges[j]);
            }
        }

        return SmallMatrix.Factor(matrix, pivots, n) > 0;
    }

    /// <summary>Null where the step would empty a state.</summary>
    private double[]? NewtonStep(double[] y, double[] next)
    {
        double[] step = [.. next.Zip(y, (then, now) => then - now)];
        SmallMatrix.Solve(matrix, pivots, step);
        var least = -1e-12 * y.Sum();
        double[] moved = [.. y.Zip(step, (now, change) => now + change)];
        return moved.Min() >= least ? Array.ConvertAll(moved, value => Math.Max(0, value)) : null;
    }
}
