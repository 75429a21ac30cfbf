using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// A smooth increasing map for each coordinate, from a standard normal to that coordinate's marginal: a quadratic
/// B-spline whose control points are the quantiles at the scores -3 to 3. Its end pieces continue outwards, where they
/// give exponential tails.
/// </summary>
internal sealed class MarginalSplines(double[] controls)
{
    /// <summary>
    /// Between quantiles, as a share of the width, so that repeated points cannot flatten the map. Guessed.
    /// </summary>
    private const double MinGap = 0.02;

    /// <summary>A gap must be far above the rounding error of its ends.</summary>
    private const double RoundOff = 1e-13;

    /// <summary>A gap is drawn towards the one inside it with the weight of this many points. Guessed.</summary>
    private const double PriorPoints = 2;

    /// <summary>The outermost gap exceeds the one inside it by more than round-off.</summary>
    private const double MinWidening = 1.001;

    /// <summary>In standard deviations. A few thousand points say nothing of quantiles further out.</summary>
    private const int Reach = 3;
    private const int Knots = (2 * Reach) + 1;

    private static ReadOnlySpan<double> Levels =>
        [0.0013499, 0.0227501, 0.1586553, 0.5, 0.8413447, 0.9772499, 0.9986501];

    public double[] Controls => controls;

    /// <summary>
    /// A coordinate in which the points do not differ is given the width <paramref name="fallback"/>.
    /// </summary>
    public static MarginalSplines Fit(WeightedPoints points, double effective, double fallback, WorkerPool workers)
    {
        var controls = new double[points.Dimension * Knots];
        workers.For(points.Dimension, (_, coordinate) =>
        {
            var own = controls.AsSpan(coordinate * Knots, Knots);
            WriteQuantiles(points, coordinate, own);
            var width = (own[Reach + 1] - own[Reach - 1]) / 2;
            var least = Math.Max(width > 0 ? MinGap * width : fallback, RoundOff * Math.Abs(own[Reach]));
            Regularise(own, -1, least, effective);
            Regularise(own, 1, least, effective);
        });
        return new(controls);
    }

    /// <summary>The map with the same centre and width that bends nothing.</summary>
    public MarginalSplines Straightened()
    {
        var straight = new double[controls.Length];
        for (var i = 0; i < straight.Length; i++)
        {
            var centre = (i / Knots * Knots) + Reach;
            straight[i] = controls[centre] + ((i - centre) * (controls[centre + 2] - controls[centre - 2]) / 4);
        }

        return new(straight);
    }

    /// <summary>Overwrites scores with coordinates, and returns the log Jacobian of that map.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(Span<double> point)
    {
        var (logJacobian, product) = (0.0, 1.0);
        for (var i = 0; i < point.Length; i++)
        {
            var piece = Math.Clamp(double.ConvertToIntegerNative<int>(point[i] + (Reach - 0.5)), 0, Knots - 3);
            var (start, slope, bend) = Piece(i, piece);
            var t = point[i] + (Reach - 0.5) - piece;
            point[i] = start + (t * (slope + (0.5 * bend * t)));
            Accumulate(slope + (bend * t), ref product, ref logJacobian);
        }

        return logJacobian + Math.Log(product);
    }

    /// <summary>
    /// Overwrites coordinates with scores, and returns the log Jacobian of <see cref="Apply"/> there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Invert(Span<double> point)
    {
        var (logJacobian, product) = (0.0, 1.0);
        for (var i = 0; i < point.Length; i++)
        {
            var piece = 0;
            for (var next = (i * Knots) + 1; next < ((i + 1) * Knots) - 2; next++)
            {
                piece += point[i] >= 0.5 * (controls[next] + controls[next + 1]) ? 1 : 0;
            }

            var (start, slope, bend) = Piece(i, piece);
            var derivative = Math.Sqrt((slope * slope) + (2 * bend * (point[i] - start)));
            point[i] = (2 * (point[i] - start) / (slope + derivative)) + piece - (Reach - 0.5);
            Accumulate(derivative, ref product, ref logJacobian);
        }

        return logJacobian + Math.Log(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double factor, ref double product, ref double logarithm)
    {
        product *= factor;
        if (product is < 1e-150 or > 1e150)
        {
            (logarithm, product) = (logarithm + Math.Log(product), 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteQuantiles(WeightedPoints points, int coordinate, Span<double> quantiles)
    {
        var column = new double[points.Count];
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = points[i][coordinate];
        }

        using var sorted = new SortedDraws(column);
        var (rank, below) = (0, points.Weights[sorted.Origins[0]]);
        for (var knot = 0; knot < Knots; knot++)
        {
            while (below < Levels[knot] && rank + 1 < column.Length)
            {
                below += points.Weights[sorted.Origins[++rank]];
            }

            quantiles[knot] = sorted.Values[rank];
        }
    }

    /// <summary>
    /// Draws each gap towards the one inside it where few points lie beyond, and lets the outermost only widen, which
    /// keeps the map increasing for ever.
    /// </summary>
    private static void Regularise(Span<double> own, int side, double least, double effective)
    {
        var (inner, previous) = (0.0, own[Reach]);
        for (var step = 1; step <= Reach; step++)
        {
            var at = Reach + (side * step);
            var beyond = effective * Levels[Reach - step];
            var gap = Math.Max(side * (own[at] - previous), least);
            gap = step == 1 ? gap : ((beyond * gap) + (PriorPoints * inner)) / (beyond + PriorPoints);
            inner = step == Reach ? Math.Max(gap, MinWidening * inner) : gap;
            previous = own[at];
            own[at] = own[at - side] + (side * inner);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Start, double Slope, double Bend) Piece(int coordinate, int piece)
    {
        var own = controls.AsSpan((coordinate * Knots) + piece, 3);
        var (slope, bend) = (own[1] - own[0], own[2] - own[1] - (own[1] - own[0]));

        // Round-off must not turn a straight end piece back on itself.
        return (0.5 * (own[0] + own[1]), slope, Math.Abs(bend) < 1e-6 * slope ? 0 : bend);
    }
}
