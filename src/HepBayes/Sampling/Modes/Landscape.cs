using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;

namespace HepBayes.Sampling.Modes;

/// <summary>The posterior as one job of the search sees it. It counts its solves, and serves one thread.</summary>
internal sealed class Landscape(Workspace workspace)
{
    /// <summary>Points on the line between two others. They fill the lanes once.</summary>
    private const int LinePoints = 8;

    /// <summary>A dip of less than this in log density is no valley: chains cross it at will. Guessed.</summary>
    private const double MinValleyDepth = 1;

    public int Dimension => workspace.Target.Dimension;

    public long Solves { get; private set; }

    /// <summary>
    /// The log density at each of some points, given one after another. Minus infinity if it has none.
    /// </summary>
    public double[] Heights(ReadOnlySpan<double> points)
    {
        var (heights, logLikelihoods) = Evaluate(points);
        for (var i = 0; i < heights.Length; i++)
        {
            var sum = heights[i] + logLikelihoods[i];
            heights[i] = double.IsFinite(sum) ? sum : double.NegativeInfinity;
        }

        return heights;
    }

    /// <summary>Those of the points that have a density, as draws.</summary>
    public Trail Possible(ReadOnlySpan<double> points)
    {
        var (logPriors, logLikelihoods) = Evaluate(points);
        var possible = new Trail(Dimension);
        for (var i = 0; i < logPriors.Length; i++)
        {
            if (double.IsFinite(logPriors[i] + logLikelihoods[i]))
            {
                possible.Add(new(points.Slice(i * Dimension, Dimension), logPriors[i], logLikelihoods[i]));
            }
        }

        return possible;
    }

    /// <summary>The points origin + step × direction, one after another.</summary>
    public static double[] Line(ReadOnlySpan<double> origin, ReadOnlySpan<double> direction, ReadOnlySpan<double> steps)
    {
        var points = new double[steps.Length * origin.Length];
        for (var i = 0; i < steps.Length; i++)
        {
            var point = points.AsSpan(i * origin.Length, origin.Length);
            origin.CopyTo(point);
            Dense.AddRows(direction, [steps[i]], point);
        }

        return points;
    }

    /// <summary>
    /// The hill-valley test: whether the straight line between two points stays near a height or above.
    /// </summary>
    public bool Joins(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double height)
    {
        var direction = to.ToArray();
        Dense.AddRows(from, [-1], direction);
        double[] steps = [.. Enumerable.Range(1, LinePoints).Select(i => i / (LinePoints + 1.0))];
        return Heights(Line(from, direction, steps)).Min() >= height - MinValleyDepth;
    }

    private (double[] LogPriors, double[] LogLikelihoods) Evaluate(ReadOnlySpan<double> points)
    {
        var logPriors = new double[points.Length / Dimension];
        var logLikelihoods = new double[logPriors.Length];
        workspace.Evaluator.Evaluate(points, logPriors, logLikelihoods);
        Solves += logPriors.Length;
        return (logPriors, logLikelihoods);
    }
}
