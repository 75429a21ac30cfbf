using System.Runtime.CompilerServices;
using HepBayes.Solving;

namespace HepBayes.Sampling.LevelSets;

/// <summary>
/// One walker's trajectory by RATTLE, the leapfrog method under constraints, with the stiff combinations held at their starting values.
/// It only does the arithmetic: <see cref="Glider"/> evaluates <see cref="Trial"/> for it. Lengths are in the coordinates' scales.
/// </summary>
internal sealed class Glide(int dimension)
{
    private const int Most = StiffCombinations.Most;
    private const int MostIterations = 12;

    /// <summary>How nearly a projection must meet the constraints, in units of the noise.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>How nearly a step, taken backwards, must return. Another solution of the constraints lies much further off.</summary>
    private const double Reversal = 0.01;

    private readonly double[] previous = new double[dimension],
        momentum = new double[dimension],
        force = new double[dimension];
    private readonly double[] normals = new double[Most * dimension],
        gramInverse = new double[Most * Most],
        secant = new double[Most * Most];
    private readonly double[] level = new double[Most],
        miss = new double[Most],
        correction = new double[Most],
        reached = new double[Most];
    private StiffCombinations stiff = new([], []);
    private double step,
        logVolume,
        startingEnergy,
        lastMiss;
    private int iteration;

    public double[] Point { get; } = new double[dimension];

    /// <summary>The point that the projection under way wants evaluated.</summary>
    public double[] Trial { get; } = new double[dimension];

    public double LogPrior { get; private set; }

    public double LogLikelihood { get; private set; }

    public bool HasFailed { get; set; }

    public bool IsProjecting { get; private set; }

    private int K => stiff.Weights.Length;

    public void Begin(Walker walker, StiffCombinations combinations, double size)
    {
        (stiff, step, HasFailed, IsProjecting) = (combinations, size, combinations.Weights.Length == 0, false);
        walker.Point.CopyTo(Point, 0);
        walker.Random.FillNormal(momentum);
    }

    /// <summary>Takes in the results at the point nudged along each coordinate, and then at the point itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Linearise(ReadOnlySpan<double> results, double power)
    {
        var width = results.Length / (dimension + 1);
        var here = results[(dimension * width)..];
        (LogPrior, LogLikelihood) = (here[0], here[1]);
        Combine(here, reached);
        for (var i = 0; i < dimension; i++)
        {
            var nudged = results.Slice(i * width, width);
            force[i] = (nudged[0] - here[0] + (power * (nudged[1] - here[1] - Curvature(here, nudged)))) / StiffCombinations.Nudge;
            Combine(nudged, miss);
            for (var a = 0; a < K; a++)
            {
                normals[(a * dimension) + i] = (miss[a] - reached[a]) / StiffCombinations.Nudge;
            }
        }

        InvertGram();
        HasFailed |= !double.IsFinite(logVolume + Dot(force, force));
    }

    /// <summary>After the first linearisation: fixes the level, and the energy to compare with at the end.</summary>
    public void Launch(double power)
    {
        reached.CopyTo(level, 0);
        Kick(0);
        startingEnergy = Energy(power);
    }

    /// <summary>Half a kick, a drift, and the start of the projection back onto the level set.</summary>
    public void StepForwards()
    {
        Kick(0.5);
        Point.CopyTo(previous, 0);
        Project(step);
    }

    /// <summary>After the linearisation at the new point: the same step backwards, which a reversible move must be able to make.</summary>
    public void StepBackwards()
    {
        for (var i = 0; i < dimension; i++)
        {
            momentum[i] = (Point[i] - previous[i]) / (stiff.Scales[i] * step);
        }

        Kick(0);
        Project(-step);
    }

    public void Arrive() => Trial.CopyTo(Point, 0);

    public void EndStep()
    {
        for (var i = 0; i < dimension; i++)
        {
            HasFailed |= !(Math.Abs(Trial[i] - previous[i]) <= Reversal * stiff.Scales[i]);
        }

        Kick(0.5);
    }

    public double LogRatio(double power) => HasFailed ? double.NegativeInfinity : startingEnergy - Energy(power);

    /// <summary>Takes in the result at the trial, and moves it along the normals by Broyden's method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(ReadOnlySpan<double> result)
    {
        Span<double> change = stackalloc double[K],
            predicted = stackalloc double[K],
            weights = stackalloc double[K];
        Combine(result, change);
        for (var a = 0; a < K; a++)
        {
            (miss[a], change[a]) = (change[a] - level[a], change[a] - level[a] - miss[a]);
        }

        var size = Math.Sqrt(Dot(miss.AsSpan(0, K), miss));
        HasFailed =
            !double.IsFinite(result[0] + size) || (size > Tolerance && (iteration == MostIterations || (iteration > 3 && size > lastMiss)));
        IsProjecting = !HasFailed && size > Tolerance;
        if (iteration > 0)
        {
            Multiply(secant, change, predicted);
            for (var i = 0; i < K * K; i++)
            {
                weights[i % K] += correction[i / K] * secant[i];
            }

            var scale = Dot(predicted, correction);
            for (var i = 0; i < K * K; i++)
            {
                secant[i] += (correction[i / K] - predicted[i / K]) * weights[i % K] / scale;
            }
        }

        (iteration, lastMiss) = (iteration + 1, size);
        Multiply(secant, miss, correction);
        for (var a = 0; IsProjecting && a < K; a++)
        {
            correction[a] = -correction[a];
            for (var i = 0; i < dimension; i++)
            {
                Trial[i] += stiff.Scales[i] * correction[a] * normals[(a * dimension) + i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The second-order part of a change in log-likelihood, which on a thin sheet would swamp the slope along it.</summary>
    private static double Curvature(ReadOnlySpan<double> here, ReadOnlySpan<double> nudged)
    {
        var sum = 0.0;
        for (var at = 2; at < nudged.Length; at += 2)
        {
            sum += (nudged[at] - here[at]) * (nudged[at + 1] - here[at + 1]) / 2;
        }

        return sum;
    }

    /// <summary>On a level set the target's density is divided by the volume that the normals span (the coarea formula).</summary>
    private double Energy(double power) => logVolume + (Dot(momentum, momentum) / 2) - LogPrior - (power * LogLikelihood);

    private void Project(double signedStep)
    {
        for (var i = 0; i < dimension; i++)
        {
            Trial[i] = Point[i] + (stiff.Scales[i] * signedStep * momentum[i]);
        }

        gramInverse.CopyTo(secant, 0);
        (iteration, IsProjecting) = (0, true);
    }

    /// <summary>Adds a share of a step's force to the momentum, and keeps only its part along the level set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Kick(double share)
    {
        for (var i = 0; i < dimension; i++)
        {
            momentum[i] += share * step * force[i];
        }

        for (var a = 0; a < K; a++)
        {
            miss[a] = Dot(momentum, normals.AsSpan(a * dimension));
        }

        Multiply(gramInverse, miss, correction);
        for (var i = 0; i < K * dimension; i++)
        {
            momentum[i % dimension] -= correction[i / dimension] * normals[i];
        }
    }

    private void InvertGram()
    {
        Span<int> pivots = stackalloc int[K];
        for (var i = 0; i < K * K; i++)
        {
            secant[i] = Dot(normals.AsSpan(i / K * dimension, dimension), normals.AsSpan(i % K * dimension));
            gramInverse[i] = i / K == i % K ? 1 : 0;
        }

        logVolume = Math.Log(SmallMatrix.Determinant(secant, pivots, K)) / 2;
        for (var a = 0; a < K && double.IsFinite(logVolume); a++)
        {
            SmallMatrix.Solve(secant, pivots, gramInverse.AsSpan(a * K, K));
        }
    }

    private void Multiply(double[] matrix, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var a = 0; a < K; a++)
        {
            result[a] = Dot(matrix.AsSpan(a * K, K), vector);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(ReadOnlySpan<double> result, Span<double> values)
    {
        for (var a = 0; a < K; a++)
        {
            var (weights, sum) = (stiff.Weights[a], 0.0);
            for (var r = 0; r < weights.Length; r++)
            {
                sum += weights[r] * result[2 + (2 * r)];
            }

            values[a] = sum;
        }
    }
}
