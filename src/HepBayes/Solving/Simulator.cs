using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Serial;
using HepBayes.Solving.Stages;

namespace HepBayes.Solving;

/// <summary>
/// A model compiled for one question: given values of some parameters, what are these readouts? All other parameters
/// keep their defaults. Outputs run readout by readout, then row by row, then value by value. Threads may share it.
/// </summary>
internal sealed class Simulator
{
    /// <summary>Past this, a vector of solves outgrows the caches, so vectors hold neighbouring cells of one.</summary>
    private const int StatesForSingleLane = 2000;

    private readonly Place place;

    public Simulator(
        Model model,
        IReadOnlyList<Parameter> inputs,
        IReadOnlyList<Readout> readouts,
        SolverOptions? options = null
    )
    {
        options ??= new();
        var problem = new InitialValueProblem(model, inputs, readouts, options);
        (place, Equations, Stops) = (model.Place, problem.Equations, problem.Stops);
        var isLarge = Equations.Rates.Length >= StagedStepper.ManyStates;
        var solvesSingly = isLarge && (inputs.Count == 0 || Equations.Rates.Length >= StatesForSingleLane);
        Slots = new(new(options.Width ?? (solvesSingly ? LaneWidth.Single : LaneWidth.Default)), Equations);
        var inStages = StagedStepper.Suits(Equations);
        var method = new DormandPrince(Equations, Slots, inStages);
        if (Equations.Lags.Length > 0)
        {
            DelayStepper = new(Equations, Slots, method);
        }
        else if (inStages)
        {
            StagedStepper = new(Tableau.DormandPrince, Equations, Slots, method);
        }
        else
        {
            var (size, end) = method.Plan();
            var (assignments, continues) = method.Commit(size, end, method.Try(size));
            Step = new(Slots.Layout, assignments, continues);
        }

        Readouts = [.. problem.Readouts.Select(readout => new CompiledReadout(readout, Equations, Slots, Stops))];
        Pulses = Equations.Clocks.Length > 0 ? new(Equations, Slots) : null;
        Once = Slots.CompileOnce(
            Equations,
            [.. method.Begin(Stops.Times.Length), .. StagedStepper?.Begin() ?? [], .. Pulses?.Begin() ?? []]
        );
        OutputCount = Readouts.Sum(readout => readout.Size);
        Serial = new(() => new(Equations));
    }

    public int InputCount => Equations.Equilibrium?.InputCount ?? Equations.Inputs.Length;

    public int OutputCount { get; }

    public Equations Equations { get; }

    public Stops Stops { get; }

    public SolverSlots Slots { get; }

    public LaneProgram Once { get; }

    /// <summary>A whole step of an ordinary equation. Null if one of the steppers below is used.</summary>
    public LaneProgram? Step { get; }

    public StagedStepper? StagedStepper { get; }

    public DelayStepper? DelayStepper { get; }

    public PulseProgram? Pulses { get; }

    public CompiledReadout[] Readouts { get; }

    public Lazy<SerialFunctions> Serial { get; }

    /// <summary>A solver with its own buffers, for one thread.</summary>
    public LaneSolver CreateSolver() => new(this);

    /// <summary>
    /// Solves many sets of inputs on some workers, or else on this thread. A failed solve's outputs are NaN.
    /// </summary>
    public double[] SolveAll(double[] inputs, int count, WorkerPool? workers = null)
    {
        var outputs = new double[checked(count * OutputCount)];
        (workers ?? new(1)).ForBatches(count, CreateSolver, (solver, first, size) =>
            solver.Solve(inputs.AsSpan(first * InputCount), outputs.AsSpan(first * OutputCount), size)
        );
        return outputs;
    }

    /// <summary>Solves one set of inputs, and explains a failure as an error in the user's model.</summary>
    public double[] SolveOne(params ReadOnlySpan<double> inputs)
    {
        var (solver, outputs) = (CreateSolver(), new double[OutputCount]);
        return solver.Solve(inputs, outputs, 1) == 0 ? outputs
            : solver.LastFailureTime < Equations.Start
                ? throw new InputException(
                    ErrorCode.SolveFailed,
                    place,
                    "The model is to start at equilibrium, but no stable steady state was found.",
                    "Check that births balance deaths under the inputs at the start: a population that grows or "
                        + "shrinks has none. Or give initial values nearer to it, or remove 'at equilibrium'."
                )
            : throw new InputException(
                ErrorCode.SolveFailed,
                place,
                FormattableString.Invariant($"The equations cannot be solved past t = {solver.LastFailureTime:G6}."),
                "Look for a state that grows without bound, a division by zero, "
                    + "or a root or logarithm of a negative number."
            );
    }
}
