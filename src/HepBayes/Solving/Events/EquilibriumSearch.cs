using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Events;

/// <summary>
/// Finds the steady state that a solve starts from, on one thread. It takes implicit Euler steps of growing length
/// (pseudo-transient continuation), which keep every conserved total and end as Newton's method. Infected states that
/// end empty are seeded, to see whether an infection can last in them.
/// </summary>
internal sealed class EquilibriumSearch
{
    private const int MaxSteps = 500;
    private const int MaxStepsFromLandmark = 40;

    /// <summary>Lengths of steps, in units of the fastest rate's time: short enough to follow the path.</summary>
    private const double FirstLength = 0.25;

    /// <summary>
    /// Steps grow past this only while they converge slowly, since round-off then moves conserved totals.
    /// </summary>
    private const double NewtonLength = 1e5;
    private const double LongestLength = 1e13;

    /// <summary>
    /// Shares of all states together: round-off, what is left of an infection that dies out, and few.
    /// </summary>
    private const double RoundOff = 1e-15;
    private const double NoOne = 1e-13;
    private const double Few = 1e-6;

    private readonly EquilibriumEquations equations;
    private readonly CompiledFunction.Caller guess;
    private readonly CompiledFunction.Caller function;
    private readonly ShiftedJacobian slopes;
    private readonly double[] arguments;
    private readonly double[] values;
    private readonly double[] first;
    private readonly double[] move;
    private readonly double[] unseeded;
    private readonly bool[] staysPositive;
    private readonly int n;

    public EquilibriumSearch(EquilibriumEquations equations)
    {
        this.equations = equations;
        n = equations.States.Length;
        guess = equations.Guess.CreateCaller();
        function = equations.RatesAndSlopes.CreateCaller();
        slopes = new(equations.Jacobian);
        arguments = new double[equations.InputCount + n];
        values = new double[equations.RatesAndSlopes.OutputCount];
        (first, move, unseeded) = (new double[n], new double[n], new double[n]);
        staysPositive = new bool[n];
    }

    private enum Outcome
    {
        NotFound,
        Unstable,
        Stable,
    }

    private Span<double> State => arguments.AsSpan(equations.InputCount);

    /// <summary>Reads a lane's inputs, and writes its steady values after them. They are NaN if it has none.</summary>
    public bool Solve(LaneBuffer buffer, Slots inputs, int lane)
    {
        buffer.Read(inputs.First, lane, arguments.AsSpan(0, equations.InputCount));
        guess.Call(arguments, first);
        var isFound = (equations.Landmark is { } way && FromLandmark(way)) || FromGuess();
        for (var i = 0; i < n; i++)
        {
            buffer[inputs.First + equations.InputCount + i, lane] = isFound ? State[i] : double.NaN;
        }

        return isFound;
    }

    /// <summary>See <see cref="EquilibriumEquations.Landmark"/>.</summary>
    public double[]? Landmark(double[] defaults)
    {
        defaults.CopyTo(arguments, 0);
        guess.Call(arguments, first);
        return equations.Infected.Length > 0 && FromGuess() && EmptyInfected() == 0
            ? [.. State.ToArray().Zip(first, (steady, initial) => steady - initial)]
            : null;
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

    /// <summary>The way changes no conserved total, so it may be taken from any initial values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FromLandmark(double[] way)
    {
        var y = State;
        for (var i = 0; i < n; i++)
        {
            y[i] = first[i] + way[i];
            staysPositive[i] = equations.IsCount[i] || y[i] >= 0;
            if (staysPositive[i] && y[i] < 0)
            {
                return false;
            }
        }

        return Relax(NewtonLength, MaxStepsFromLandmark) == Outcome.Stable && WithSeeding(Outcome.Stable);
    }

    /// <summary>A state with an equation is first taken for a count, and then allowed either sign.</summary>
    private bool FromGuess() =>
        FromGuess(allowsSigns: false) || (equations.IsCount.Contains(false) && FromGuess(allowsSigns: true));

    private bool FromGuess(bool allowsSigns)
    {
        first.CopyTo(State);
        for (var i = 0; i < n; i++)
        {
            staysPositive[i] = first[i] >= 0 && (equations.IsCount[i] || !allowsSigns);
        }

        return WithSeeding(Relax(FirstLength, MaxSteps));
    }

    /// <summary>Tries for more infection than the state just found has. Returns whether either is stable.</summary>
    private bool WithSeeding(Outcome outcome)
    {
        var empty = EmptyInfected();
        if (outcome == Outcome.NotFound || empty == 0)
        {
            return outcome == Outcome.Stable;
        }

        State.CopyTo(unseeded);
        Seed();
        if (Relax(FirstLength, MaxSteps) == Outcome.Stable && (outcome != Outcome.Stable || EmptyInfected() < empty))
        {
            return true;
        }

        unseeded.CopyTo(State);
        return outcome == Outcome.Stable;
    }

    private int EmptyInfected()
    {
        var count = 0;
        foreach (var i in equations.Infected)
        {
            count += State[i] == 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Fills the empty infected states, heavily, since an infection may last only where it is common. For a seed v the
    /// move is -(s - J)⁻¹ J v with a small s. That adds v, and takes from the rest what keeps every conserved total.
    /// </summary>
    private void Seed()
    {
        var y = State;
        var fastest = Evaluate();
        var size = SizeOf(y) > 0 ? SizeOf(y) : 1;
        var each = 0.5 * size / EmptyInfected();
        var seed = values.AsSpan(0, n);
        seed.Clear();
        foreach (var i in equations.Infected)
        {
            seed[i] = y[i] == 0 ? -each : 0;
        }

        slopes.Multiply(seed, move);
        if (slopes.Factor(fastest / NewtonLength) == 0)
        {
            return;
        }

        // What an empty state cannot give is a faint trace of the seed. It is left negative, so that totals hold.
        slopes.Solve(move);
        var share = 1.0;
        for (var i = 0; i < n; i++)
        {
            share = y[i] > 0 && y[i] + move[i] < 0 ? Math.Min(share, 0.9 * y[i] / -move[i]) : share;
        }

        for (var i = 0; i < n; i++)
        {
            y[i] += share * move[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Relax(double length, int maxSteps)
    {
        var before = double.PositiveInfinity;
        for (var step = 0; step < maxSteps; step++)
        {
            var fastest = Evaluate();
            var sign = slopes.Factor(fastest / length);

            // A step that outruns a growing mode would head for a saddle. An empty infected state cannot grow at all.
            if (sign == 0 || (sign < 0 && EmptyInfected() == 0))
            {
                length = Shorter(length);
                continue;
            }

            values.AsSpan(0, n).CopyTo(move);
            slopes.Solve(move);
            var size = SizeOf(State);
            var share = Share(size);
            var change = Move(share);
            if (!double.IsFinite(change) || HasDiedOut(size))
            {
                return Outcome.NotFound;
            }

            var isFast = change < 0.1 * before;
            var error = before < 1 && change < 0.5 * before ? 2 * change * change / before : double.PositiveInfinity;
            var isAtRest = change < 1e-13 || (change < 1e-9 && length >= LongestLength);
            if (share == 1 && length >= NewtonLength && (error <= equations.Tolerance || isAtRest))
            {
                Clear(NoOne * size);
                return sign > 0 && !HasNegativeCount() ? Outcome.Stable : Outcome.Unstable;
            }

            Clear(RoundOff * size);
            before = share == 1 && length >= NewtonLength ? change : double.PositiveInfinity;
            length =
                share < 1 ? Shorter(length)
                : length >= NewtonLength && isFast ? length
                : Math.Min(LongestLength, length * (change < 0.1 ? 10 : 3));
        }

        return Outcome.NotFound;

        static double Shorter(double length) => Math.Min(length / 2, Math.Sqrt(length) * 10);
    }

    private bool HasNegativeCount()
    {
        for (var i = 0; i < n; i++)
        {
            if (equations.IsCount[i] && State[i] < 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A population that shrinks without end has no equilibrium to start from.</summary>
    private bool HasDiedOut(double size) =>
        equations.Infected.Length > 0 && equations.Infected.Length < n && size < NoOne * SizeOf(first);

    /// <summary>Reads the rates and their slopes, and returns the fastest rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate()
    {
        function.Call(arguments, values);
        for (var i = 0; i < slopes.Values.Length; i++)
        {
            // A slope such as that of I^0.7 at 0 is infinite. Leaving it out only slows the search.
            slopes.Values[i] = double.IsFinite(values[n + i]) ? values[n + i] : 0;
        }

        return slopes.LargestOnDiagonal() is > 0 and var fastest ? fastest : 1;
    }

    /// <summary>How much of the move can be made with no count going negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Share(double size)
    {
        var y = State;
        var share = 1.0;
        for (var i = 0; i < n; i++)
        {
            if (staysPositive[i] && y[i] >= 0 && y[i] + move[i] < -NoOne * size)
            {
                share = Math.Min(share, 0.9 * y[i] / -move[i]);
            }
        }

        return share;
    }

    /// <summary>Makes a share of the move, and returns the largest relative change that all of it would be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Move(double share)
    {
        var y = State;
        var few = (Few * Math.Max(SizeOf(y), Few * SizeOf(first))) + Equations.NoOne;
        double change = 0;
        for (var i = 0; i < n; i++)
        {
            change = Math.Max(change, Math.Abs(move[i]) / (Math.Abs(y[i]) + few));
            var next = y[i] + (share * move[i]);
            y[i] = staysPositive[i] && y[i] >= 0 && next < 0 ? 0 : next;
        }

        return change;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Clear(double least)
    {
        foreach (ref var value in State)
        {
            value = Math.Abs(value) < least ? 0 : value;
        }
    }
}
