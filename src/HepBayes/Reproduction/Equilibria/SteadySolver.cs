using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// Finds the state that a population settles to, on one thread. It takes implicit Euler steps of growing length, which
/// keep every conserved total and end as Newton's method. Equations that scale with the population are followed in
/// proportions.
/// </summary>
internal sealed class SteadySolver
{
    private const int MaxSteps = 400;
    private const int MaxGrowthIterations = 50;

    /// <summary>
    /// Lengths of steps, in units of the fastest rate's time: short enough to follow the path, and Newton's.
    /// </summary>
    private const double FirstLength = 0.25;
    private const double LongestLength = 1e10;

    private readonly SteadyFunction.Caller start;
    private readonly SteadyRates rates;
    private readonly double[] arguments;
    private readonly double[] first;
    private readonly double[] move;
    private readonly double[] drag;
    private readonly double[] growthSlopes;
    private readonly int n;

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

    /// <summary>Puts the state at its start.</summary>
    public void Reset(ReadOnlySpan<double> inputs, double time)
    {
        System.Arguments.Fill(arguments, inputs, time);
        start.Call(arguments, first);
        first.CopyTo(State);
        rates.Evaluate(arguments);
        InProportions = rates.ScalesWithPopulation(State);
    }

    public bool Solve(ReadOnlySpan<double> inputs, double time)
    {
        Reset(inputs, time);
        return n == 0 || (System.IsLinear && !InProportions && SolveLinear()) || Relax();
    }

    /// <summary>Settles from another state than the model's initial one.</summary>
    public bool SolveFrom(ReadOnlySpan<double> state, ReadOnlySpan<double> inputs, double time)
    {
        System.Arguments.Fill(arguments, inputs, time);
        state.CopyTo(State);
        rates.Evaluate(arguments);
        InProportions = rates.ScalesWithPopulation(State);
        return Relax();
    }

    /// <summary>The smallest share of all people that one population has, of those that start with some.</summary>
    public double SmallestPopulation()
    {
        var smallest = 1.0;
        foreach (var members in System.Populations)
        {
            double before = 0;
            double now = 0;
            foreach (var i in members)
            {
                before += first[i];
                now += State[i];
            }

            smallest = before > 0 ? Math.Min(smallest, now / System.SizeOf(State)) : smallest;
        }

        return smallest;
    }

    /// <summary>False if a total is conserved, which shows as a stay far longer than the rates could give.</summary>
    private bool SolveLinear()
    {
        if (rates.Slopes.Factor(0) <= 0)
        {
            return false;
        }

        var y = State;
        var longest = LongestLength / rates.Slopes.Largest();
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

    private bool Relax()
    {
        var length = FirstLength;
        for (var step = 0; step < MaxSteps; step++)
        {
            FindGrowth();
            double residual = 0;
            double total = 0;
            double turnover = 0;
            for (var i = 0; i < n; i++)
            {
                turnover += rates.Turnovers[i];
                move[i] = rates.Rates[i] - (Growth * State[i]);
                residual += Math.Abs(move[i]);
                total += State[i];
            }

            var fastest = rates.Slopes.Largest();
            var scale = Math.Max(turnover, fastest * total);
            if (!double.IsFinite(residual) || residual <= 4e-15 * scale || (total < 1e-100 && step > 0))
            {
                Growth = Math.Abs(Growth) * total < 1e-13 * scale ? 0 : Growth;
                return double.IsFinite(residual);
            }

            if (fastest == 0)
            {
                return false;
            }

            var lengthening = System.IsLinear ? 8 : 3;
            length = TryStep(fastest / length) ? Math.Min(LongestLength, length * lengthening) : length / 2;
            rates.Evaluate(arguments);
        }

        return false;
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

    /// <summary>
    /// One implicit Euler step from the residual in <see cref="move"/>. False if it was too long to take whole.
    /// </summary>
    private bool TryStep(double inverseLength)
    {
        var y = State;
        var size = System.SizeOf(y);
        var sign = rates.Slopes.Factor(inverseLength + Growth);
        if (sign != 0)
        {
            rates.Slopes.Solve(move);
        }

        if (sign == 0 || !(sign * (InProportions ? AllowForGrowth(size) : 1) > 0))
        {
            return false;
        }

        var share = 1.0;
        for (var i = 0; i < n; i++)
        {
            share = y[i] + move[i] < -1e-14 * size ? Math.Min(share, 0.9 * y[i] / -move[i]) : share;
        }

        for (var i = 0; i < n; i++)
        {
            y[i] = Math.Max(0, y[i] + (share * move[i]));
        }

        return share == 1;
    }

    /// <summary>
    /// The growth rate moves with the state, which adds a matrix of rank one to the step's. This corrects the step by
    /// Sherman and Morrison's formula, and returns the factor by which the determinant changes.
    /// </summary>
    private double AllowForGrowth(double size)
    {
        rates.Slopes.MultiplyTransposed(System.Weights, growthSlopes);
        var divisor = size - System.SizeOf(rates.ByGrowth);
        for (var i = 0; i < n; i++)
        {
            growthSlopes[i] = (growthSlopes[i] - (Growth * System.Weights[i])) / divisor;
            drag[i] = State[i] - rates.ByGrowth[i];
        }

        rates.Slopes.Solve(drag);
        var factor = 1 + Dense.Dot(growthSlopes, drag);
        var growthChange = Dense.Dot(growthSlopes, move) / factor;
        for (var i = 0; i < n; i++)
        {
            move[i] -= growthChange * drag[i];
        }

        return factor;
    }
}
