using HepBayes.Numerics;

namespace HepBayes.Sampling.Modes;

/// <summary>
/// Ascends to a local maximum by BFGS, with slopes from finite differences. The points of a gradient, and those of a
/// line search, are each solved side by side in lanes. It works in units of the prior's spreads.
/// </summary>
internal sealed class Climb
{
    /// <summary>Far below any posterior's width that doubles can sample, and far above round-off. Guessed.</summary>
    private const double Nudge = 1e-7;

    /// <summary>Curvature needs a longer step, as its error grows with the inverse square. Guessed.</summary>
    private const double CurvatureNudge = 1e-4;

    /// <summary>A step that gains less log density than this has stalled. Guessed.</summary>
    private const double MinGain = 0.01;

    /// <summary>On a ridge BFGS stalls for a step or two, and then gains again. Guessed.</summary>
    private const int MaxStalls = 3;

    /// <summary>The longest full step, so that a climb stays near its own basin. Guessed.</summary>
    private const double MaxStep = 1;

    private readonly Landscape landscape;
    private readonly double[] scales;
    private readonly double[] point;
    private readonly int dimension;

    /// <summary>The estimate of the inverse of minus the Hessian, row after row.</summary>
    private readonly double[] inverse;
    private double[] gradient;
    private double height;
    private bool isCentral;

    private Climb(Landscape landscape, double[] scales, double[] start)
    {
        this.landscape = landscape;
        this.scales = scales;
        point = [.. start];
        dimension = start.Length;
        inverse = new double[dimension * dimension];
        height = landscape.Heights(point)[0];
        gradient = Gradient();
    }

    /// <summary>Multiples of the quasi-Newton step, which fill the lanes once.</summary>
    private static ReadOnlySpan<double> Steps => [4, 2, 1, 0.5, 0.2, 0.05, 0.005, 0.0002];

    /// <param name="start">A point of finite density.</param>
    public static Peak From(double[] start, Landscape landscape, double[] scales, CancellationToken cancellation)
    {
        var climb = new Climb(landscape, scales, start);
        climb.ResetCurvature();
        var stalls = 0;
        for (var left = MaxIterations(start.Length); left > 0 && stalls < MaxStalls; left--)
        {
            cancellation.ThrowIfCancellationRequested();
            stalls = climb.Step() < MinGain ? stalls + 1 : 0;
            if (stalls > 0 && !climb.isCentral)
            {
                // One-sided differences cost half as much, but on a thin ridge they are what stalls a climb.
                climb.isCentral = true;
                climb.gradient = climb.Gradient();
            }
        }

        return climb.ToPeak();
    }

    /// <summary>BFGS needs a few steps for each dimension to learn the curvature. Guessed.</summary>
    private static int MaxIterations(int dimension) => 30 + (3 * dimension);

    /// <summary>Returns the gain in height.</summary>
    private double Step()
    {
        var step = new double[dimension];
        Dense.Multiply(inverse, gradient, step);
        var shrink = Math.Min(1, MaxStep / step.Max(Math.Abs));
        double[] direction = [.. step.Select((value, i) => shrink * value * scales[i])];
        var line = Landscape.Line(point, direction, Steps);
        var heights = landscape.Heights(line);
        var best = Array.IndexOf(heights, heights.Max());
        var gain = heights[best] - height;
        if (!(gain > 0))
        {
            // At a maximum the curvature that was learned is worth keeping. Elsewhere it has misled.
            if (!IsLevel())
            {
                ResetCurvature();
            }

            return 0;
        }

        line.AsSpan(best * dimension, dimension).CopyTo(point);
        height = heights[best];
        var before = gradient;
        gradient = Gradient();
        var taken = shrink * Steps[best];
        Learn(Array.ConvertAll(step, value => taken * value), [.. before.Zip(gradient, (old, now) => old - now)]);
        return gain;
    }

    /// <summary>Whether the quadratic model promises little more.</summary>
    private bool IsLevel()
    {
        var step = new double[dimension];
        Dense.Multiply(inverse, gradient, step);
        return Dense.Dot(step, gradient) / 2 < MaxStalls * MinGain;
    }

    /// <summary>The BFGS update, for a step and the fall in the gradient along it.</summary>
    private void Learn(double[] step, double[] fall)
    {
        var curvature = Dense.Dot(step, fall);
        if (!(curvature > 0))
        {
            return;
        }

        var expected = new double[dimension];
        Dense.Multiply(inverse, fall, expected);
        var own = 1 + (Dense.Dot(fall, expected) / curvature);
        for (var i = 0; i < dimension; i++)
        {
            var row = inverse.AsSpan(i * dimension, dimension);
            Dense.AddRows(step, [((own * step[i]) - expected[i]) / curvature], row);
            Dense.AddRows(expected, [-step[i] / curvature], row);
        }
    }

    /// <summary>Starts from each coordinate's own curvature, or its slope where that is more.</summary>
    private void ResetCurvature()
    {
        var (above, below) = (Nudged(CurvatureNudge), Nudged(-CurvatureNudge));
        Array.Clear(inverse);
        for (var i = 0; i < dimension; i++)
        {
            var curvature = Math.Abs(above[i] - height + (below[i] - height)) / (CurvatureNudge * CurvatureNudge);
            var least = Math.Max(1, Math.Abs(gradient[i]));
            inverse[(i * dimension) + i] = 1 / (double.IsFinite(curvature) ? Math.Max(curvature, least) : least);
        }
    }

    /// <summary>A coordinate that stands against a wall has the slope 0.</summary>
    private double[] Gradient()
    {
        var above = Nudged(Nudge);
        var below = isCentral ? Nudged(-Nudge) : Array.ConvertAll(above, _ => height);
        var run = isCentral ? 2 * Nudge : Nudge;
        return [.. above.Zip(below, (high, low) => double.IsFinite(high - low) ? (high - low) / run : 0)];
    }

    /// <summary>The height after a move along each coordinate.</summary>
    private double[] Nudged(double step)
    {
        var points = new double[dimension * dimension];
        for (var i = 0; i < dimension; i++)
        {
            point.CopyTo(points, i * dimension);
            points[(i * dimension) + i] += step * scales[i];
        }

        return landscape.Heights(points);
    }

    private Peak ToPeak()
    {
        var factor = new double[Triangular.Size(dimension)];
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                factor[Triangular.At(i, j)] = inverse[(i * dimension) + j];
            }
        }

        Triangular.Factor(factor, dimension, floor: Nudge * Nudge);
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                factor[Triangular.At(i, j)] *= scales[i];
            }
        }

        return new(new(1, point, factor), height, landscape.Possible(point)[0].LogLikelihood)
        {
            Arrivals = IsLevel() ? 1 : 0,
        };
    }
}
