using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Looks for states that go negative or underflow. It solves on a grid of its own, so what it finds does not depend on
/// the rows that a user asks for. Making one compiles the model, which can go on beside other work.
/// </summary>
internal sealed class StateWatch
{
    private const int MinIntervals = 100;
    private const int MaxIntervals = 2000;

    /// <summary>Fewer intervals are used where the states would otherwise fill more than this many numbers.</summary>
    private const int MaxValues = 100_000;

    /// <summary>The interval in which a state goes negative is divided into this many, to find the time.</summary>
    private const int FineIntervals = 200;
    private const double Tolerance = 1e-9;

    /// <summary>The share of a state's peak by which it may be negative through the solver's error.</summary>
    private const double SolverError = 1000 * Tolerance;

    /// <summary>The share of the largest state by which any may be negative through round-off.</summary>
    private const double RoundOff = 1e-14;
    private const double Underflow = 1e-280;

    /// <summary>
    /// A state that comes back from underflow by its own growth passes through this range; one that is refilled leaps
    /// it.
    /// </summary>
    private const double Regrown = 1e-100;

    private readonly Model model;
    private readonly IReadOnlyList<Parameter> inputs;
    private readonly Scenario? scenario;
    private readonly StateVariable[] states;
    private readonly HashSet<string> counts;
    private readonly double[] times;
    private readonly Simulator? simulator;

    public StateWatch(Model model, IReadOnlyList<Parameter> inputs, double end, Scenario? scenario = null)
    {
        (this.model, this.inputs, this.scenario) = (KeptFromZero(model), inputs, scenario);
        counts = [.. model.States.Except(model.StatesWithoutFlows()).Select(s => s.Name), .. model.Infected];
        counts.UnionWith(model.Pulses.Select(pulse => pulse.From).OfType<string>());
        var logarithms = Logarithms(model);
        states = [.. model.States.Where(s => counts.Contains(s.Name) || !logarithms.Contains(s.Symbol))];
        var intervals = Math.Clamp(MaxValues / Math.Max(1, states.Length), MinIntervals, MaxIntervals);
        times = Grid(model.Start, Math.Max(end, model.Start), intervals);
        simulator = states.Length == 0 ? null : Compile(states, times);
    }

    /// <summary>
    /// The states that start negative, and those that go wrong first in some solution. What follows from those is not
    /// listed.
    /// </summary>
    /// <param name="values">Sets of inputs, one after another.</param>
    public List<StateFault> Find(double[] values, int count)
    {
        if (simulator is null)
        {
            return [];
        }

        var (solver, found) = (simulator.CreateSolver(), new List<Sighting>());
        var batch = Math.Min(count, simulator.Slots.Layout.Width.Lanes);
        var (outputs, size) = (new double[batch * simulator.OutputCount], simulator.OutputCount);
        solver.KeepsPartialResults = true;
        for (var first = 0; first < count; first += batch)
        {
            var some = Math.Min(batch, count - first);
            solver.Solve(values.AsSpan(first * inputs.Count), outputs, some);
            for (var i = 0; i < some; i++)
            {
                found.AddRange(Scan(outputs.AsSpan(i * size, size), first + i));
            }
        }

        List<Sighting> firsts =
        [
            .. found
                .GroupBy(one => (one.State.Name, one.Kind))
                .Select(same => same.MinBy(one => one.Row)! with { Solutions = same.Count() }),
        ];
        var crossings = firsts
            .Where(one => one.Kind == FaultKind.GoesNegative)
            .GroupBy(one => (one.Row, one.Set))
            .SelectMany(together => together.Zip(Crossings([.. together], values)))
            .ToDictionary();
        return
        [
            .. firsts
                .Select(one => Fault(one, crossings.GetValueOrDefault(one, times[one.Row])))
                .OrderBy(fault => fault.Time),
        ];
    }

    /// <summary>
    /// A state that underflows may round to zero and never return. The faintest inflow shows whether it would have.
    /// </summary>
    private static Model KeptFromZero(Model model) =>
        model with
        {
            States =
            [
                .. model.States.Select(s => s with { Rate = s.Rate + Expr.If(s.Initial > 0, ErrorFloor.Lowest, 0) }),
            ],
        };

    /// <summary>The states that rates use only inside exp().</summary>
    private static HashSet<Expr> Logarithms(Model model)
    {
        var rates = model.States.Select(s => s.Rate).ToList();
        return [.. rates.Find(Op.State).Except(rates.Nodes(e => e.Op == Op.Exp))];
    }

    private static double[] Grid(double from, double to, int intervals) =>
        [.. Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(from, to, (double)i / intervals))];

    private Simulator Compile(StateVariable[] wanted, double[] at)
    {
        var options = new SolverOptions { Tolerance = Tolerance, Scenario = scenario };
        return new(model, inputs, [Readout.At([.. wanted.Select(s => s.Symbol)], at)], options);
    }

    private List<Sighting> Scan(ReadOnlySpan<double> solution, int set)
    {
        var largest = 0.0;
        foreach (var value in solution[..states.Length])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        var found = new List<Sighting>();
        for (var i = 0; i < states.Length; i++)
        {
            if (Scan(solution, i, RoundOff * largest) is var (kind, row))
            {
                found.Add(new(states[i], kind, row, solution[i], set));
            }
        }

        var ofCounts = found.Where(one => counts.Contains(one.State.Name));
        var earliest = ofCounts.Select(one => one.Row).DefaultIfEmpty(int.MaxValue).Min();
        return found.FindAll(one => one.Row <= earliest);
    }

    /// <summary>A state's first fault, with the first row at which it is negative or too small.</summary>
    private (FaultKind Kind, int Row)? Scan(ReadOnlySpan<double> solution, int state, double roundOff)
    {
        var (peak, negativeFrom, lostAt) = (0.0, 0, -1);
        for (var row = 0; row < times.Length; row++)
        {
            var value = solution[(row * states.Length) + state];
            if (value < -((SolverError * peak) + roundOff))
            {
                return row == 0 ? (FaultKind.StartsNegative, 0) : (FaultKind.GoesNegative, Math.Max(1, negativeFrom));
            }

            if (lostAt >= 0 && Math.Abs(value) is > Underflow and < Regrown)
            {
                return (FaultKind.Underflows, lostAt);
            }

            var before = solution[(Math.Max(0, row - 1) * states.Length) + state];
            var hasFaded = value < Underflow && before is > Underflow and < Regrown;
            lostAt =
                hasFaded ? row
                : value > Underflow ? -1
                : lostAt;
            negativeFrom = value < 0 ? negativeFrom : row + 1;
            peak = value > peak ? value : peak;
        }

        return null;
    }

    /// <summary>The times at which states go negative that do so in the same interval of the same solution.</summary>
    private IEnumerable<double> Crossings(Sighting[] together, double[] values)
    {
        var (row, set) = (together[0].Row, together[0].Set);
        var fine = Grid(times[row - 1], times[row], FineIntervals);
        var paths = Compile([.. together.Select(one => one.State)], fine).SolveAll(values[(set * inputs.Count)..], 1);
        for (var i = 0; i < together.Length; i++)
        {
            double[] path = [.. fine.Select((_, at) => paths[(at * together.Length) + i])];
            yield return Array.FindIndex(path, value => value < 0) is > 0 and var at
                ? double.Lerp(fine[at - 1], fine[at], path[at - 1] / (path[at - 1] - path[at]))
                : times[row];
        }
    }

    private StateFault Fault(Sighting first, double time) =>
        new(first.State, first.Kind, time, first.Initial, first.Solutions, counts.Contains(first.State.Name));

    /// <param name="Solutions">How many of the solutions show it.</param>
    private sealed record Sighting(
        StateVariable State,
        FaultKind Kind,
        int Row,
        double Initial,
        int Set,
        int Solutions = 1
    );
}
