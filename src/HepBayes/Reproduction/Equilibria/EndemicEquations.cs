using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>A steady state on a path of parameter values.</summary>
/// <param name="Position">Where on the path.</param>
/// <param name="Infected">The number of infected people.</param>
internal sealed record BranchPoint(double[] States, double Growth, double Position, double Infected);

/// <summary>For a position on a path, the model's inputs and the factor on its exposures.</summary>
internal delegate (double[] Inputs, double Exposure) ParameterPath(double position);

/// <summary>Which of a guess's two coordinates stays as it is while the other is found.</summary>
internal enum Pinned
{
    Position,
    Infected,
}

/// <summary>
/// Newton's method for the steady states of a whole model, on one thread. The unknowns are the states, the growth rate
/// and the position on a path. Each conserved total takes the place of an equation, with the value that it starts at.
/// </summary>
internal sealed class EndemicEquations
{
    private const int MaxIterations = 12;

    /// <summary>Convergence is quadratic, so after a step this small the error is of its square.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>States below this share of their kind, infected or not, count as empty.</summary>
    private const double EmptyShare = 1e-13;

    /// <summary>
    /// Implicit steps that lengthen threefold from the fastest rate's time reach Newton's method in this many.
    /// </summary>
    private const int RelaxingSteps = 30;

    private const double PositionStep = 1e-6;

    private readonly SteadyFunction.Caller start;

    private readonly bool[] isInfected;
    private readonly double[] counted;
    private readonly double[] arguments;
    private readonly double[] initial;

    private readonly double[] residual;
    private readonly double[] shifted;

    private readonly int[] pivots;
    private readonly int n;
    private List<ConservedTotal> totals = [];
    private ParameterPath path = null!;

    /// <param name="isInfected">For each of the system's states.</param>
    public EndemicEquations(SteadySystem system, bool[] isInfected)
    {
        System = system;
        this.isInfected = isInfected;
        n = system.States.Length;
        var hasPeople = Enumerable.Range(0, n).Any(i => isInfected[i] && system.Weights[i] > 0);
        counted = [.. isInfected.Select((infected, i) => infected && (!hasPeople || system.Weights[i] > 0) ? 1.0 : 0)];
        start = system.Start.CreateCaller();

        arguments = new double[system.Arguments.Count + n + 1];
        initial = new double[n];

        residual = new double[n + 2];
        shifted = new double[n + 2];

        pivots = new int[n + 2];
    }

    public SteadySystem System { get; }

    /// <summary>Whether the equations scale with a population whose total is not conserved.</summary>
    public bool InProportions { get; private set; }

    private SteadyRates Latest => field ??= new(System);

    private double[] Matrix => field ??= new double[(n + 2) * (n + 2)];

    /// <summary>Takes a path to work on, and finds what the equations conserve at a position on it.</summary>
    /// <param name="growth">
    /// The growth rate without infection. Populations that all keep to it keep their ratios.
    /// </param>
    /// <returns>The model's initial state there.</returns>
    public BranchPoint Begin(ParameterPath newPath, double position, double growth)
    {
        path = newPath;
        Evaluate(initial, 0, position);
        var mean = System.SizeOf(initial) > 0 ? System.SizeOf(initial) / n : 1;
        var rows = Array.ConvertAll(initial, _ => new List<double>());
        var scales = true;

        // Far apart in size, so that both sides of a kink are seen. The sine only makes the states unlike each other.
        foreach (var size in new[] { 1, 1e-4 })
        {
            double[] state =
            [
                .. initial.Select((y, i) => (y + mean) * (isInfected[i] ? size : 1) * (1 + (0.5 * Math.Sin(i + size)))),
            ];
            Evaluate(state, growth, position);
            scales &= Latest.ScalesWithPopulation(state);
            var slopes = Latest.Slopes.ToDense();
            for (var i = 0; i < n; i++)
            {
                slopes[i * (n + 1)] -= growth;
                rows[i].AddRange(slopes.AsSpan(i * n, n));
                var rate = Latest.Rates[i] - (growth * state[i]);
                rows[i].Add(Math.Abs(rate) > 1e-14 * Latest.Turnovers[i] ? rate : 0);
            }
        }

        totals = ConservedTotals.Of(
            [.. rows.Select(row => row.ToArray())],
            Enumerable.Range(0, n).OrderBy(i => !isInfected[i])
        );
        InProportions = scales && (totals.Count == 0 || growth != 0);
        if (InProportions && totals.Count > 0)
        {
            // One population's equation is kept to give the growth rate, and the size of all together stands for its
            // total.
            totals.RemoveAt(totals.Count - 1);
        }

        return Point([.. initial], growth, position);
    }

    public BranchPoint Point(double[] states, double growth, double position)
    {
        double infected = 0;
        for (var i = 0; i < n; i++)
        {
            infected += counted[i] * states[i];
        }

        return new(states, growth, position, infected);
    }

    /// <summary>The same point with another number infected, in the same proportions.</summary>
    public BranchPoint WithInfected(BranchPoint point, double infected) =>
        Point(
            [.. point.States.Select((y, i) => isInfected[i] ? y * infected / point.Infected : y)],
            point.Growth,
            point.Position
        );

    /// <summary>The steady state near a guess, or null.</summary>
    public BranchPoint? Correct(BranchPoint guess, Pinned pinned) => Iterate(guess, pinned, 0);

    /// <summary>A steady state that the equations lead to from a state that may be far from any, or null.</summary>
    public BranchPoint? Relax(BranchPoint from) => Iterate(from, Pinned.Position, RelaxingSteps);

    private BranchPoint? Iterate(BranchPoint guess, Pinned pinned, int relaxingSteps)
    {
        double[] x = [.. guess.States, InProportions ? guess.Growth : 0, guess.Position];
        for (var iteration = 0; iteration < relaxingSteps + MaxIterations; iteration++)
        {
            var damping = iteration < relaxingSteps ? Math.Pow(3, -iteration) : 0;
            if (!FindStep(x, guess, pinned, damping))
            {
                return null;
            }

            var floors = Floors(x);
            var isSmall = Math.Abs(residual[n + 1]) <= Tolerance;
            for (var i = 0; i < n; i++)
            {
                isSmall &= Math.Abs(residual[i]) <= (Tolerance * x[i]) + floors[i];
                x[i] = x[i] - residual[i] < -floors[i] ? x[i] / 10 : Math.Max(0, x[i] - residual[i]);
            }

            x[n] -= residual[n];
            x[n + 1] -= Math.Clamp(residual[n + 1], -1, 1);
            if (isSmall && damping == 0)
            {
                var growth = Math.Abs(x[n]) < 1e-12 * Latest.Slopes.LargestOnDiagonal() ? 0 : x[n];
                return KeepsTotals(x)
                    ? Point([.. x.Take(n).Select((y, i) => y <= floors[i] ? 0 : y)], growth, x[n + 1])
                    : null;
            }
        }

        return null;
    }

    /// <summary>
    /// A total that is conserved at one value of a parameter may not be at the next, and the point is then no steady
    /// state.
    /// </summary>
    private bool KeepsTotals(double[] x) =>
        arguments[^1] != 1
        || totals.TrueForAll(total =>
            Math.Abs(Latest.Rates[total.Row] - (x[n] * x[total.Row])) <= 100 * Tolerance * Latest.Turnovers[total.Row]
        );

    private double[] Floors(double[] x)
    {
        var infected = EmptyShare * Point(x, 0, 0).Infected;
        var others = EmptyShare * System.SizeOf(x);
        return Array.ConvertAll(isInfected, inside => inside ? infected : others);
    }

    /// <summary>Leaves the step to subtract in <see cref="residual"/>.</summary>
    /// <param name="damping">One over the length of an implicit Euler step, in units of the fastest rate.</param>
    private bool FindStep(double[] x, BranchPoint guess, Pinned pinned, double damping)
    {
        var size = n + 2;
        Array.Clear(Matrix);
        if (pinned == Pinned.Infected)
        {
            FindResidual(x, x[n + 1] + PositionStep, shifted);
        }

        FindResidual(x, x[n + 1], residual);
        var slopes = Latest.Slopes.ToDense();
        var diagonal = x[n] + (damping * Latest.Slopes.LargestOnDiagonal());
        for (var i = 0; i < n; i++)
        {
            slopes.AsSpan(i * n, n).CopyTo(Row(i));
            Row(i)[i] -= diagonal;
            Row(i)[n] = Latest.ByGrowth[i] - x[i];
        }

        foreach (var total in totals)
        {
            total.Weights.CopyTo(Row(total.Row));
            Row(total.Row)[n] = 0;
        }

        if (InProportions)
        {
            System.Weights.CopyTo(Row(n));
        }
        else
        {
            Row(n)[n] = 1;
        }

        if (pinned == Pinned.Infected)
        {
            counted.CopyTo(Row(n + 1));
            residual[n + 1] = Point(x, 0, 0).Infected - guess.Infected;
            for (var i = 0; i <= n; i++)
            {
                Row(i)[n + 1] = (shifted[i] - residual[i]) / PositionStep;
            }
        }
        else
        {
            Row(n + 1)[n + 1] = 1;
            residual[n + 1] = 0;
        }

        ScaleRows(x);
        if (SmallMatrix.Factor(Matrix, pivots, size) == 0)
        {
            return false;
        }

        SmallMatrix.Solve(Matrix, pivots, residual);
        return Array.TrueForAll(residual, double.IsFinite);
    }

    private Span<double> Row(int i) => Matrix.AsSpan(i * (n + 2), n + 2);

    /// <summary>
    /// Divides each equation by its largest term, so that pivoting is not misled by the states' units.
    /// </summary>
    private void ScaleRows(double[] x)
    {
        for (var i = 0; i < n + 2; i++)
        {
            var row = Row(i);
            double largest = 0;
            for (var j = 0; j < n; j++)
            {
                largest = Math.Max(largest, Math.Abs(row[j] * x[j]));
            }

            var scale = largest > 1e-200 ? 1 / largest : 1;
            residual[i] *= scale;
            foreach (ref var entry in row)
            {
                entry *= scale;
            }
        }
    }

    private void FindResidual(double[] x, double position, double[] into)
    {
        Evaluate(x, x[n], position);
        for (var i = 0; i < n; i++)
        {
            into[i] = Latest.Rates[i] - (x[n] * x[i]);
        }

        foreach (var total in totals)
        {
            into[total.Row] = 0;
            for (var i = 0; i < n; i++)
            {
                into[total.Row] += total.Weights[i] * (x[i] - initial[i]);
            }
        }

        into[n] = InProportions ? System.SizeOf(x) - System.SizeOf(initial) : x[n];
    }

    private void Evaluate(double[] states, double growth, double position)
    {
        var (inputs, exposure) = path(position);
        System.Arguments.Fill(arguments, inputs, System.Arguments.Model.Start);
        start.Call(arguments, initial);
        arguments[System.Arguments.GrowthAt] = growth;
        states.AsSpan(0, n).CopyTo(arguments.AsSpan(System.Arguments.Count));
        arguments[^1] = exposure;
        Latest.Evaluate(arguments);
    }
}
