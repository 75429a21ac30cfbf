using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Chains;

/// <summary>
/// One Markov chain. Within a stage it depends on no other, so chains may advance in any order on any thread.
/// </summary>
internal sealed class Chain(int dimension, RandomStream random)
{
    private object[] states = [];
    private CarriedUniform uniform = new(random.NextDouble());

    public RandomStream Random { get; } = random;

    public ref CarriedUniform Uniform => ref uniform;

    public double[] Point { get; } = new double[dimension];

    public double LogPrior { get; set; }

    public double LogLikelihood { get; set; }

    public Draw Position => new(Point, LogPrior, LogLikelihood);

    /// <summary>Sweeps made in the current stage.</summary>
    public long Sweeps { get; set; }

    /// <summary>The work of the current stage.</summary>
    public Work Work { get; set; }

    /// <summary>The draws recorded in the current stage.</summary>
    public Trail Trail { get; private set; } = new(dimension);

    /// <summary>Forgets all but the position and the random numbers, for a new stage.</summary>
    public void Reset()
    {
        Sweeps = 0;
        Work = default;
        Trail = new(Point.Length);
        states = [];
    }

    /// <summary>Keeps a kernel's tallies and caches for this chain until the stage ends.</summary>
    public void Attach(object state) => states = [.. states, state];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T State<T>()
        where T : class
    {
        foreach (var state in states)
        {
            if (state is T found)
            {
                return found;
            }
        }

        throw new InvalidOperationException("The kernel has not started this chain.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(Draw draw)
    {
        draw.Point.CopyTo(Point);
        LogPrior = draw.LogPrior;
        LogLikelihood = draw.LogLikelihood;
    }

    /// <summary>Counts a sweep, and records the position after every <paramref name="spacing"/> of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndSweep(int spacing)
    {
        if (++Sweeps % spacing == 0)
        {
            Trail.Add(Position);
        }
    }
}
