using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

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

    private readonly CompiledFunction.Caller start;
    private readonly SparseFunction.Caller function;
    private readonly double[] arguments;
    private readonly double[] first;
    private readonly double[] values;
    private readonly double[] matrix;
    private readonly double[] move;
    private readonly int[] pivots;
    private readonly int n;

    public SteadySolver(SteadySystem system)
    {
        System = system;
        n = system.States.Length;
        start = system.Start.CreateCaller();
        function = system.RatesAndSlopes.CreateCaller();
        arguments = new double[system.Arguments.Count + n];
        first = new double[n];
        values = new double[system.OutputCount];
        matrix = new double[n * n];
        move = new double[n];
        pivots = new int[n];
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

    public Span<double> State => arguments.AsSpan(System.Arguments.Count);

    /// <summary>Whether the equations scale with the population, so that only its proportions matter.</summary>
    public bool InProportions { get; private set; }

    /// <summary>Whether the state is another than the one that it started from.</summary>
    public bool HasMoved => !State.SequenceEqual(first);

    private Span<double> Slopes => values.AsSpan(n, n * n);

    private Span<double> ByGrowth => values.AsSpan(n + (n * n), n);

    private Span<double> Turnovers => values.AsSpan(n * (n + 2));

    /// <summary>Puts the state at its start.</summary>
    public void Reset(ReadOnlySpan<double> inputs, double time)
    {
        System.Arguments.Fill(arguments, inputs, time);
        start.Call(arguments, first);
        first.CopyTo(State);
        function.Call(arguments, values);
        InProportions = System.ScalesWithPopulation(State, values);
    }

    public bool Solve(ReadOnlySpan<double> inputs, double time)
    {
        Reset(inputs, time);
        return n == 0 || (System.IsLinear && !InProportions && SolveLinear()) || Relax();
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

    private bool SolveLinear()
    {
        var y = State;
        for (var i = 0; i < matrix.Length; i++)
        {
            matrix[i] = -Slopes[i];
        }

        var scale = Fastest();
        values.AsSpan(0, n).CopyTo(move);
        if (SmallMatrix.Factor(matrix, pivots, n) <= 0)
        {
            return false;
        }

        SmallMatrix.Solve(matrix, pivots, move);
        for (var i = 0; i < n; i++)
        {
            if (!(Math.Abs(matrix[(i * n) + i]) > 1e-10 * scale && y[i] + move[i] >= -1e-12 * y[i]))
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
                turnover += Turnovers[i];
                move[i] = values[i] - (Growth * State[i]);
                residual += Math.Abs(move[i]);
                total += State[i];
            }

            var fastest = Fastest();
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
            function.Call(arguments, values);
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
            var byGrowth = System.SizeOf(ByGrowth);
            var change = (System.SizeOf(values) - (Growth * size)) / (size - byGrowth);
            Growth += change;
            if (ByGrowth.IndexOfAnyExcept(0) < 0 || !(Math.Abs(change) > 1e-16 * Fastest()))
            {
                return;
            }

            function.Call(arguments, values);
        }
    }

    /// <summary>
    /// One implicit Euler step from the residual in <see cref="move"/>. False if it was too long to take whole.
    /// </summary>
    private bool TryStep(double inverseLength)
    {
        var y = State;
        var size = System.SizeOf(y);
        for (var j = 0; j < n; j++)
        {
            var column = -Growth * System.Weights[j];
            for (var i = 0; i < n; i++)
            {
                column += System.Weights[i] * Slopes[(i * n) + j];
            }

            var growthSlope = InProportions ? column / (size - System.SizeOf(ByGrowth)) : 0;
            for (var i = 0; i < n; i++)
            {
                var diagonal = i == j ? inverseLength + Growth : 0;
                matrix[(i * n) + j] = diagonal - Slopes[(i * n) + j] + ((y[i] - ByGrowth[i]) * growthSlope);
            }
        }

        if (SmallMatrix.Factor(matrix, pivots, n) <= 0)
        {
            return false;
        }

        SmallMatrix.Solve(matrix, pivots, move);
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

    private double Fastest()
    {
        double fastest = 0;
        foreach (var slope in Slopes)
        {
            fastest = Math.Max(fastest, Math.Abs(slope));
        }

        return fastest;
    }
}
