using System.Runtime.CompilerServices;

namespace HepBayes.Solving.Steady;

/// <summary>
/// Finds the state that some equations settle to, on one thread. It takes implicit Euler steps of growing length
/// (pseudo-transient continuation), which keep every conserved total and end as Newton's method. Infected states that
/// end empty are seeded, to see whether an infection can last in them.
/// </summary>
internal sealed class SteadySearch
{
    private const int MaxSteps = 500;
    private const int MaxStepsFromNear = 40;

    /// <summary>Lengths of steps, in units of the fastest rate's time: short enough to follow the path.</summary>
    private const double FirstLength = 0.25;

    /// <summary>
    /// Steps grow past this only while they converge slowly, since round-off then moves conserved totals.
    /// </summary>
    private const double NewtonLength = 1e5;
    private const double NoisyLength = 1e7;
    private const double LongestLength = 1e13;

    /// <summary>A step of which less than this share can be made is not taken.</summary>
    private const double MinShare = 0.5;

    /// <summary>A search whose steps must be shorter than this is stuck at a count that would go negative.</summary>
    private const double ShortestLength = 1e-9;

    /// <summary>The relative change that round-off makes for each unit of a step's length.</summary>
    private const double Noise = 2e-16;

    /// <summary>After a relative change below this the factors are kept, for as long as steps shrink tenfold.</summary>
    private const double NearlyLinear = 0.03;

    /// <summary>
    /// Shares of all states together: round-off, what is left of an infection that dies out, and few.
    /// </summary>
    private const double RoundOff = 1e-15;
    private const double NoOne = 1e-13;
    private const double Few = 1e-6;

    private readonly ISteadyEquations equations;
    private readonly Seeding seeding;
    private readonly int[] infected;
    private readonly bool[] isCount;
    private readonly double tolerance;
    private readonly double[] first;
    private readonly double[] move;
    private readonly double[] unseeded;
    private readonly bool[] staysPositive;
    private readonly int n;
    private double firstSize;

    /// <param name="tolerance">The relative error allowed in each state.</param>
    public SteadySearch(ISteadyEquations equations, StateKinds kinds, double tolerance)
    {
        this.equations = equations;
        (infected, isCount, _) = kinds;
        seeding = new(equations, kinds);
        this.tolerance = tolerance;
        n = isCount.Length;
        first = new double[n];
        move = new double[n];
        unseeded = new double[n];
        staysPositive = new bool[n];
    }

    private enum Outcome
    {
        NotFound,
        Unstable,
        Stable,
    }

    /// <summary>
    /// The first seed is heavy, since an infection may last only where it is common. Light ones follow if that leaves
    /// room for an invasion, as when the outbreak in one place brought in measures that ended it in others.
    /// </summary>
    private static ReadOnlySpan<double> SeedShares => [1, 1e-3, 1e-5];

    /// <summary>Whether every infected state holds someone.</summary>
    public bool IsEndemic => infected.Length > 0 && seeding.EmptyInfected() == 0;

    /// <summary>Whether the latest search came to a state with empty infected states, and tried a seed there.</summary>
    public bool HasSeeded { get; private set; }

    private Span<double> State => equations.State;

    /// <summary>
    /// Leaves the equations at a steady state with the totals of a start, or returns false. A state with an equation is
    /// first taken for a count, and then allowed either sign.
    /// </summary>
    public bool From(ReadOnlySpan<double> start)
    {
        start.CopyTo(first);
        firstSize = SizeOf(first);
        return FromFirst(allowsSigns: false) || (isCount.Contains(false) && FromFirst(allowsSigns: true));
    }

    /// <summary>The same by Newton's method, from the start plus a way that changes no conserved total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool FromNear(ReadOnlySpan<double> start, ReadOnlySpan<double> way)
    {
        start.CopyTo(first);
        firstSize = SizeOf(first);
        var y = State;
        for (var i = 0; i < n; i++)
        {
            y[i] = first[i] + way[i];
            staysPositive[i] = isCount[i] || y[i] >= 0;
            if (staysPositive[i] && y[i] < 0)
            {
                return false;
            }
        }

        return Relax(NewtonLength, MaxStepsFromNear) == Outcome.Stable && WithSeeding(Outcome.Stable);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SizeOf(ReadOnlySpan<double> states)
    {
        double size = 0;
        foreach (var value in states)
        {
            size += Math.Abs(value);
        }

        return size;
    }

    private bool FromFirst(bool allowsSigns)
    {
        first.CopyTo(State);
        for (var i = 0; i < n; i++)
        {
            staysPositive[i] = first[i] >= 0 && (isCount[i] || !allowsSigns);
        }

        return WithSeeding(Relax(FirstLength, MaxSteps));
    }

    /// <summary>
    /// Tries for more infection than the state just found has. Returns whether it ends at a stable one.
    /// </summary>
    private bool WithSeeding(Outcome outcome)
    {
        var isStable = outcome == Outcome.Stable;
        HasSeeded = outcome != Outcome.NotFound && seeding.EmptyInfected() > 0;
        foreach (var share in HasSeeded ? SeedShares : [])
        {
            var empty = seeding.EmptyInfected();
            isStable &= !seeding.CanBeInvaded();
            State.CopyTo(unseeded);
            seeding.Seed(share);
            if (Relax(FirstLength, MaxSteps) == Outcome.Stable && (!isStable || seeding.EmptyInfected() < empty))
            {
                isStable = seeding.EmptyInfected() == 0 || !seeding.CanBeInvaded();
            }
            else
            {
                unseeded.CopyTo(State);
            }

            if (isStable)
            {
                break;
            }
        }

        return isStable;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Relax(double length, int maxSteps)
    {
        var before = double.PositiveInfinity;
        var sign = 0;
        var keepsFactors = false;
        for (var step = 0; step < maxSteps && length > ShortestLength; step++)
        {
            equations.Evaluate(move);
            if (equations.IsAtRest)
            {
                return Outcome.Stable;
            }

            sign = keepsFactors ? sign : equations.Factor(equations.FastestRate() / length);

            // A step that outruns a growing mode would head for a saddle. An empty infected state cannot grow at all.
            if (sign == 0 || (sign < 0 && seeding.EmptyInfected() == 0))
            {
                length = Shorter(length);
                keepsFactors = false;
                continue;
            }

            equations.Solve(move);
            var size = SizeOf(State);
            var share = Share(size);

            // It may have outrun two growing modes, which the sign misses. Any part of it would undo their growth.
            if (share < MinShare)
            {
                length = Shorter(length);
                keepsFactors = false;
                before = double.PositiveInfinity;
                continue;
            }

            var change = Move(share, size);
            if (!double.IsFinite(change) || HasDiedOut(size))
            {
                return Outcome.NotFound;
            }

            var isFast = change < 0.1 * before;
            var error = before < 1 && change < 0.5 * before ? 2 * change * change / before : double.PositiveInfinity;
            var isAtRest = change < Noise * length;

            // At a threshold even Newton's method only halves its steps, and longer ones would add only round-off.
            var keepsLength = length >= NewtonLength && (isFast || (length >= NoisyLength && change < 0.6 * before));
            if (share == 1 && length >= NewtonLength && (error <= tolerance || isAtRest))
            {
                Clear(NoOne * size);
                return sign > 0 && !HasNegativeCount() ? Outcome.Stable : Outcome.Unstable;
            }

            Clear(RoundOff * size);
            keepsFactors = share == 1 && length >= NewtonLength && isFast && change < NearlyLinear;
            before = share == 1 && length >= NewtonLength ? change : double.PositiveInfinity;
            length =
                share < 1 ? Shorter(length)
                : keepsLength ? length
                : Math.Min(LongestLength, length * (change < 0.1 ? 10 : 3));
        }

        return Outcome.NotFound;

        static double Shorter(double length) => Math.Min(length / 2, Math.Sqrt(length) * 10);
    }

    private bool HasNegativeCount()
    {
        for (var i = 0; i < n; i++)
        {
            if (isCount[i] && State[i] < 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A population that shrinks without end has no equilibrium to start from.</summary>
    private bool HasDiedOut(double size) => infected.Length > 0 && infected.Length < n && size < NoOne * firstSize;

    /// <summary>How much of the move can be made with no count going negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Share(double size)
    {
        var y = State;
        var share = 1.0;
        for (var i = 0; i < n; i++)
        {
            if (y[i] + move[i] < -NoOne * size && y[i] >= 0 && staysPositive[i])
            {
                share = Math.Min(share, 0.9 * y[i] / -move[i]);
            }
        }

        return share;
    }

    /// <summary>Makes a share of the move, and returns the largest relative change that all of it would be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Move(double share, double size)
    {
        var y = State;
        var few = (Few * Math.Max(size, Few * firstSize)) + Equations.NoOne;
        double change = 0;
        for (var i = 0; i < n; i++)
        {
            if (!(Math.Abs(move[i]) <= change * (Math.Abs(y[i]) + few)))
            {
                change = Math.Max(change, Math.Abs(move[i]) / (Math.Abs(y[i]) + few));
            }

            var next = y[i] + (share * move[i]);
            y[i] = next < 0 && y[i] >= 0 && staysPositive[i] ? 0 : next;
        }

        return change;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Clear(double least)
    {
        foreach (ref var value in State)
        {
            if (Math.Abs(value) < least)
            {
                value = 0;
            }
        }
    }
}
