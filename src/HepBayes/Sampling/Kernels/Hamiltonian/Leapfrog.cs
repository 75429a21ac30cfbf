using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// Follows eight Hamiltonian paths at once, each with its own step size. A step is half a kick by the gradient, a
/// drift, and half a kick. Beyond a wall the momentum is then mirrored in it. Each of these keeps volume and can be run
/// backwards, which is all that the acceptance ratio needs.
/// </summary>
internal sealed class Leapfrog(int dimension, IGradientEvaluator gradients)
{
    /// <summary>
    /// A path has diverged once its energy spans this much, as in Stan. Its reverse would span the same.
    /// </summary>
    private const double MaxEnergyRange = 1000;

    private readonly Vector512<double>[] velocity = new Vector512<double>[dimension],
        acceleration = new Vector512<double>[dimension],
        normal = new Vector512<double>[dimension],
        start = new Vector512<double>[dimension];

    public Vector512<double>[] Position { get; } = new Vector512<double>[dimension];

    public Vector512<double>[] Gradient { get; } = new Vector512<double>[dimension];

    public Vector512<double>[] Momentum { get; } = new Vector512<double>[dimension];

    /// <summary>At <see cref="Position"/>, as the gradient's evaluator has it.</summary>
    public Vector512<double> LogDensity { get; set; }

    /// <summary>The kinetic energy at the path's end, less that at its start.</summary>
    public Vector512<double> KineticChange { get; private set; }

    /// <summary>A mask of the paths that were given up. They stand at their starts.</summary>
    public Vector512<double> Abandoned { get; private set; }

    /// <summary>A mask of the paths that were given up on the target's side of every wall.</summary>
    public Vector512<double> Diverged { get; private set; }

    /// <summary>A mask of the paths that were given up because the density ended, and not for their energy.</summary>
    public Vector512<double> Blocked { get; private set; }

    /// <param name="isDescending">
    /// Far from the bulk of the target, sound paths lose a great deal of energy. Only gains then count as divergence,
    /// and the move is not exact.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(Metric metric, Vector512<double> stepSize, int steps, bool isDescending)
    {
        Position.CopyTo(start, 0);
        metric.Multiply(Momentum, velocity);
        metric.Multiply(Gradient, acceleration);
        var first = 0.5 * Dot(Momentum, velocity);
        var (kinetic, lowest, highest) = (first, first - LogDensity, first - LogDensity);
        Abandoned = Diverged = Blocked = Vector512<double>.Zero;
        for (var step = 0; step < steps && !Vector512.AllWhereAllBitsSet(Abandoned); step++)
        {
            Kick(0.5 * stepSize);
            Drift(stepSize);
            LogDensity = gradients.Evaluate(Position, Gradient);
            metric.Multiply(Gradient, acceleration);
            Kick(0.5 * stepSize);
            var outside = gradients.FindWalls(Position, normal) ? Mirror(metric) : Vector512<double>.Zero;

            kinetic = 0.5 * Dot(Momentum, velocity);
            var energy = kinetic - LogDensity;
            lowest = isDescending ? lowest : Vector512.Min(lowest, energy);
            highest = Vector512.Max(highest, energy);
            var fails = ~Vector512.LessThan(highest - lowest, Vector512.Create(MaxEnergyRange));
            Diverged |= fails & ~Abandoned & ~outside;
            Blocked |= fails & ~Abandoned & ~Vector512.IsFinite(LogDensity);
            Abandoned |= fails;
        }

        KineticChange = kinetic - first;
        Drift(Vector512<double>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Dot(ReadOnlySpan<Vector512<double>> a, ReadOnlySpan<Vector512<double>> b)
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Kick(Vector512<double> time)
    {
        for (var i = 0; i < velocity.Length; i++)
        {
            Momentum[i] += time * Gradient[i];
            velocity[i] += time * acceleration[i];
        }
    }

    /// <summary>An abandoned path waits at its start, where the model is known to be quick to solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drift(Vector512<double> time)
    {
        for (var i = 0; i < velocity.Length; i++)
        {
            Position[i] = Vector512.ConditionalSelect(Abandoned, start[i], Position[i] + (time * velocity[i]));
        }
    }

    /// <summary>Reverses the momentum's part along the normal, and returns a mask of the paths that have one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Mirror(Metric metric)
    {
        Span<Vector512<double>> turned = stackalloc Vector512<double>[normal.Length];
        metric.Multiply(normal, turned);
        var length = Dot(normal, turned);
        var outside = Vector512.GreaterThan(length, Vector512<double>.Zero);
        var factor = 2 * Dot(normal, velocity) / length;
        for (var i = 0; i < velocity.Length; i++)
        {
            Momentum[i] -= outside & (factor * normal[i]);
            velocity[i] -= outside & (factor * turned[i]);
        }

        return outside;
    }
}
