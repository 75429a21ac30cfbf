using HepBayes.Language;
using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// A model compiled for one question: given values of some parameters, what is the sum of these readouts over all their
/// rows, and what is its gradient? It costs about four solves, however many parameters there are. Threads may share it.
/// </summary>
internal sealed class AdjointSimulator
{
    /// <exception cref="NotSupportedException">The problem has an <see cref="Obstacle"/>.</exception>
    public AdjointSimulator(InitialValueProblem problem, Tableau tableau, LaneWidth? width = null)
    {
        if (Obstacle(problem) is { } obstacle)
        {
            throw new NotSupportedException($"The model has {obstacle}.");
        }

        var layout = new LaneLayout(width ?? LaneWidth.Default);
        var equations = new Equations(problem.System);
        (Stops, Slots, Record) = (problem.StopsWith(equations.FixedSwitches), new(layout, equations), equations.Record);
        var recorded = problem.Readouts.SelectMany(readout => readout.Values).Nodes(Stops.IsRecorded);
        RecordedStates = recorded.Exists(e => e.Op == Op.State) ? equations.States.Length : 0;
        Held = new(equations.Held, Stops, Slots.Held);
        var switches = Slots.Switches.All();
        var perSolve = new SlopeSums(layout, slot => Slots.Parameters.HoldsParameters(slot) || switches.Contains(slot));
        var method = new DormandPrince(equations, Slots, inStages: true);
        Step = new(tableau, equations, Slots, method, isTaped: true);
        Adjoint = new(tableau, Step, equations, Slots, perSolve);

        Sums = layout.Take(problem.Readouts.Sum(readout => readout.Values.Count));
        Readouts = [.. CompileReadouts(problem, perSolve)];
        Begin = Slots.CompileOnce(
            equations,
            [
                .. method.Begin(Stops.Times.Length),
                .. Step.Begin(),
                .. perSolve.Clear(),
                .. Sums.Set(Sums.All().Select(_ => Expr.Zero)),
            ]
        );

        (Expr Value, Expr Slope)[] results =
        [
            .. equations.Inputs.Zip(Slots.Inputs.All().Select(perSolve.Of)),
            .. Slots.Parameters.Hoisted.Select(pair => (pair.Key, perSolve.Of(pair.Value))),
            .. equations.Switches.Zip(switches.Select(perSolve.Of)),
            .. equations.Initial.Zip(Adjoint.Slopes.All()),
        ];
        var gradient = ReverseMode.Pullback(
            [.. results.Select(result => result.Value)],
            [.. results.Select(result => result.Slope)],
            equations.Inputs,
            weightsMayBeZero: true
        );
        Gradient = layout.Take(equations.Inputs.Length);
        End = new(layout, Gradient.Set(gradient.Substitute(equations.Inputs.Zip(Slots.Inputs.All()).ToDictionary())));
    }

    public Stops Stops { get; }

    public SolverSlots Slots { get; }

    public RecordLayout Record { get; }

    /// <summary>How many states to record at each stop: none, if the readouts use only integrals.</summary>
    public int RecordedStates { get; }

    public HeldTable Held { get; }

    /// <summary>The sum over its rows of each value, readout by readout.</summary>
    public Slots Sums { get; }

    /// <summary>The slope of the total of <see cref="Sums"/> by each input.</summary>
    public Slots Gradient { get; }

    public LaneProgram Begin { get; }

    public StagedStepper Step { get; }

    public AdjointStep Adjoint { get; }

    public AdjointReadout[] Readouts { get; }

    public LaneProgram End { get; }

    /// <summary>What keeps the gradient from being had, as a noun; null if nothing does.</summary>
    public static string? Obstacle(InitialValueProblem problem) =>
        problem.System.Lags.Length > 0 ? "a delay"
        : problem.System.Rates.Nodes().Exists(StateSwitches.IsSwitch) ? "a rate that switches on a state"
        : problem.System.Clocks.Length > 0 ? "a pulse"
        : problem.Equilibrium is not null ? "a start at equilibrium"
        : null;

    /// <summary>A solver with its own buffers, for one thread.</summary>
    public AdjointSolver CreateSolver() => new(this);

    /// <summary>Neighbouring readouts of the same rows share one program, which saves calls and compiling.</summary>
    private IEnumerable<AdjointReadout> CompileReadouts(InitialValueProblem problem, SlopeSums perSolve)
    {
        var summed = 0;
        var next = 0;
        while (next < problem.Readouts.Count)
        {
            var first = problem.Readouts[next];
            var alike = problem
                .Readouts.Skip(next)
                .TakeWhile(other => other.Columns == first.Columns && other.Rows.SequenceEqual(first.Rows))
                .ToList();
            var merged = first with { Values = [.. alike.SelectMany(readout => readout.Values)] };
            yield return new(
                new(
                    merged,
                    problem.System.AbsoluteTolerance,
                    Slots.Parameters,
                    Stops,
                    Record.Stride,
                    Record.PositionOf
                ),
                Sums.All().Skip(summed),
                Slots.Layout,
                perSolve
            );
            (next, summed) = (next + alike.Count, summed + merged.Values.Count);
        }
    }
}
