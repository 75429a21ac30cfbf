using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Solving.Steady;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// Finds the state that a <see cref="SteadySystem"/> settles to, on one thread. Equations that scale with the
/// population are followed in proportions.
/// </summary>
internal sealed class SteadySolver : ISteadyEquations
{
    private const int MaxGrowthIterations = 50;

    /// <summary>A stay this many times that at the fastest rate shows a conserved total.</summary>
    private const double LongestStay = 1e10;

    /// <summary>Rates below this share of the turnover are its rounding.</summary>
    private const double Rounding = 4e-15;

    /// <summary>The relative error allowed in each state.</summary>
    private const double Tolerance = 1e-13;

    private readonly SteadySearch search;
    private readonly bool hasInfected;
    private readonly SteadyFunction.Caller start;
    private readonly SteadyRates rates;
    private readonly double[] arguments;
    private readonly double[] first;
    private readonly double[] move;
    private readonly double[] drag;
    private readonly double[] growthSlopes;
    private readonly int n;

    /// <summary>The arguments that were read by the latest search, and what it found. Many draws share them.</summary>
    private readonly double[] latestRead;

    private readonly double[] latestState;
    private (bool IsFound, double Growth, bool InProportions)? latest;

    /// <summary>The sum of all terms of the latest rates, regardless of sign.</summary>
    private double turnover;

    /// <summary>The factor by which the growth rate's moving changes the latest determinant.</summary>
    private double growthFactor;

    public SteadySolver(SteadySystem system)
    {
        System = system;
        n = system.States.Length;
        start = system.Start.CreateCaller();
        rates = new(system);
        arguments = new double[system.ArgumentCount];
        arguments.AsSpan(system.Arguments.Count + n).Fill(1);
        first = new double[n];
        move = new double[n];
        drag = new double[n];
        growthSlopes = new double[n];
        latestRead = new double[system.ArgumentsRead.Length];
        latestState = new double[n];
        var kinds = system.Kinds;
        hasInfected = kinds.Infected.Length > 0;
        search = new(
            this,
            hasInfected ? kinds : kinds with { IsCount = Array.ConvertAll(first, _ => true) },
            Tolerance
        );
    }

    public SteadySystem System { get; }

    /// <summary>The model's arguments, and then the state.</summary>
    public ReadOnlySpan<double> Arguments => arguments;

    /// <summary>The population's exponential growth rate: 0 at a true equilibrium.</summary>
    public double Growth
    {
        get => arguments[System.Arguments.GrowthAt];
        set => arguments[System.Arguments.GrowthAt] = value;
    }

    public Span<double> State => arguments.AsSpan(System.Arguments.Count, n);

    /// <summary>Whether the equations scale with the population, so that only its proportions matter.</summary>
    public bool InProportions { get; private set; }

    /// <summary>Whether the state is another than the one that it started from.</summary>
    public bool HasMoved => !State.SequenceEqual(first);

    /// <summary>
    /// A population without infection may rest where it is not stable, as one with no mosquitoes does.
    /// </summary>
    public bool IsAtRest { get; private set; }

    /// <inheritdoc cref="SteadySearch.HasSeeded"/>
    public bool HasSeeded => search.HasSeeded;

    /// <summary>Puts the state at its start.</summary>
    public void Reset(ReadOnlySpan<double> inputs, double time)
    {
        latest = null;
        System.Arguments.Fill(arguments, inputs, time);
        start.Call(arguments, first);
        first.CopyTo(State);
        rates.Evaluate(arguments);
        InProportions = rates.ScalesWithPopulation(State);
    }

    public bool Solve(ReadOnlySpan<double> inputs, double time)
    {
        System.Arguments.Fill(arguments, inputs, time);
        for (var i = 0; i < latestRead.Length; i++)
        {
            latest = latestRead[i] == arguments[System.ArgumentsRead[i]] ? latest : null;
            latestRead[i] = arguments[System.ArgumentsRead[i]];
        }

        if (latest is null)
        {
            Reset(inputs, time);
            var isSolved = n == 0 || (System.IsLinear && !InProportions && SolveLinear()) || Settle(first);
            latest = (isSolved, Growth, InProportions);
            State.CopyTo(latestState);
        }

        (var isFound, Growth, InProportions) = latest.Value;
        latestState.CopyTo(State);
        return isFound;
    }

    /// <summary>Settles from another state than the model's initial one.</summary>
    public bool SolveFrom(ReadOnlySpan<double> state, ReadOnlySpan<double> inputs, double time)
    {
        System.Arguments.Fill(arguments, inputs, time);
        state.CopyTo(State);
        rates.Evaluate(arguments);
        InProportions = rates.ScalesWithPopulation(State);
        return Settle(state);
    }

    void ISteadyEquations.Evaluate(Span<double> residuals)
    {
        rates.Evaluate(arguments);
        FindGrowth();
        var y = State;
        var growth = Growth;
        double residual = 0;
        double total = 0;
        turnover = 0;
        for (var i = 0; i < n; i++)
        {
            turnover += rates.Turnovers[i];
            residuals[i] = rates.Rates[i] - (growth * y[i]);
            residual += Math.Abs(residuals[i]);
            total += y[i];
        }

        turnover = Math.Max(turnover, rates.Slopes.Largest() * total);
        IsAtRest = !hasInfected && residual <= Rounding * turnover;
    }

    double ISteadyEquations.Linearise()
    {
        rates.Slopes.DropNonFinite();
        return rates.Slopes.LargestOnDiagonal();
    }

    /// <summary>
    /// In proportions the growth rate moves with the state, which adds a matrix of rank one to the step's. That is left
    /// to Sherman and Morrison's formula.
    /// </summary>
    int ISteadyEquations.Factor(double shift)
    {
        var sign = rates.Slopes.Factor(shift + Growth);
        if (sign == 0 || !InProportions)
        {
            return sign;
        }

        rates.Slopes.MultiplyTransposed(System.Weights, growthSlopes);
        var divisor = System.SizeOf(State) - System.SizeOf(rates.ByGrowth);
        for (var i = 0; i < n; i++)
        {
            growthSlopes[i] = (growthSlopes[i] - (Growth * System.Weights[i])) / divisor;
            drag[i] = State[i] - rates.ByGrowth[i];
        }

        rates.Slopes.Solve(drag);
        growthFactor = 1 + Dense.Dot(growthSlopes, drag);
        return double.IsFinite(growthFactor) ? sign * Math.Sign(growthFactor) : 0;
    }

    void ISteadyEquations.Solve(Span<double> vector)
    {
        rates.Slopes.Solve(vector);
        if (InProportions)
        {
            Dense.AddRows(drag, [-Dense.Dot(growthSlopes, vector) / growthFactor], vector);
        }
    }

    /// <inheritdoc cref="SteadySystem.LeavesOneBehind"/>
    public bool LeavesOneBehind() => Growth != 0 && System.LeavesOneBehind(first, State);

    /// <summary>False if a total is conserved, which shows as a stay far longer than the rates could give.</summary>
    private bool SolveLinear()
    {
        if (rates.Slopes.Factor(0) <= 0)
        {
            return false;
        }

        var y = State;
        var longest = LongestStay / rates.Slopes.Largest();
        var stays = drag;
        Array.Fill(stays, 1);
        rates.Slopes.Solve(stays);
        rates.Rates.CopyTo(move);
        rates.Slopes.Solve(move);
        for (var i = 0; i < n; i++)
        {
            if (!(Math.Abs(stays[i]) < longest && y[i] + move[i] >= -1e-12 * y[i]))
            {
                return false;
            }
        }

        for (var i = 0; i < n; i++)
        {
            y[i] = Math.Max(0, y[i] + move[i]);
        }

        return true;
    }

    private bool Settle(ReadOnlySpan<double> from)
    {
        var isFound = search.From(from);
        if (!IsAtRest)
        {
            ((ISteadyEquations)this).Evaluate(move);
        }

        Growth = Math.Abs(Growth) * System.SizeOf(State) < 1e-13 * turnover ? 0 : Growth;
        return isFound;
    }

    /// <summary>
    /// The rate at which the total grows. Lagged terms depend on that rate, and Newton's method then finds it.
    /// </summary>
    private void FindGrowth()
    {
        var size = System.SizeOf(State);
        for (var iteration = 0; InProportions && iteration < MaxGrowthIterations; iteration++)
        {
            var byGrowth = System.SizeOf(rates.ByGrowth);
            var change = (System.SizeOf(rates.Rates) - (Growth * size)) / (size - byGrowth);
            Growth += change;
            if (rates.ByGrowth.IndexOfAnyExcept(0) < 0 || !(Math.Abs(change) > 1e-16 * rates.Slopes.Largest()))
            {
                return;
            }

            rates.Evaluate(arguments);
        }
    }
}
