using System.Runtime.CompilerServices;
using HepBayes.Numerics.Sparse;

namespace HepBayes.Reproduction;

/// <summary>Whether and when the infected would die out with no new infections. For one thread.</summary>
internal sealed class Clearance
{
    /// <summary>A loop is never left if its people make this many moves, which is the rounding of its rates.</summary>
    private const double MaxMoves = 1e12;

    private readonly Linearisation linear;
    private readonly List<int[]> loops;
    private readonly BlocksOfV withinLoops;

    /// <summary>For each state, the time until someone in it leaves its loop.</summary>
    private readonly double[] times;

    public Clearance(Linearisation linear)
    {
        this.linear = linear;
        loops = StrongComponents.Of(linear.Size, linear.Moves);
        withinLoops = new(linear.V, linear.Size, StrongComponents.Membership(loops));
        times = new double[linear.Size];
    }

    /// <summary>The position of a state that does not clear, or -1. They all do if V is an M-matrix.</summary>
    /// <param name="v">V's entries.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Lasting(ReadOnlySpan<double> v)
    {
        withinLoops.Load(v);
        for (var i = 0; i < times.Length; i++)
        {
            // The least of exits keeps a loop without any from being singular, so that it can be named.
            withinLoops.Lu.Values[i] += (1e-15 * Math.Abs(v[i])) + 1e-200;
            times[i] = 1;
        }

        withinLoops.Lu.Factor();
        withinLoops.Lu.SolveTransposed(times);
        for (var i = 0; i < times.Length; i++)
        {
            if (!(v[i] > 0 && times[i] > 0 && times[i] * v[i] < MaxMoves))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The times in the loops along the slowest way through them, at the latest rates.</summary>
    public double LongestCourse()
    {
        var next = linear.Moves.ToLookup(move => move.From, move => move.To);
        var remaining = new double[times.Length];
        foreach (var loop in loops)
        {
            var after = loop.SelectMany(state => next[state]).Select(state => remaining[state]).Append(0).Max();
            var course = after + loop.Max(state => times[state]);
            Array.ForEach(loop, state => remaining[state] = course);
        }

        return remaining.Max();
    }
}
