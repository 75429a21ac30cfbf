using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving.Blocks;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;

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
        (place, Problem) = (model.Place, new(model, inputs, readouts, options));
        var size = Problem.System.Rates.Length;
        var solvesSingly = size >= StagedStepper.ManyStates && (inputs.Count == 0 || size >= StatesForSingleLane);
        var layout = new LaneLayout(options.Width ?? (solvesSingly ? LaneWidth.Single : LaneWidth.Default));
        Slots = new(layout, Problem.System.Inputs);

        var kinds = BlockKind.Of(Problem.System);
        var equations = kinds.ConvertAll(kind => new Equations(kind.Template));
        Stops = Problem.StopsWith(equations.SelectMany(each => each.FixedSwitches));
        var recorded = Problem
            .Readouts.SelectMany(readout => readout.Values)
            .Nodes(Stops.IsRecorded)
            .Where(Stops.IsRecorded)
            .Index()
            .ToDictionary(pair => pair.Item, pair => pair.Index);
        Stride = recorded.Count;
        Kinds = [.. kinds.Zip(equations, (kind, each) => new CompiledKind(kind, each, Stops, Slots, recorded))];
        Readouts =
        [
            .. Problem.Readouts.Select(readout => new CompiledReadout(
                new(readout, Problem.System.AbsoluteTolerance, Slots, Stops, Stride, e => recorded[e]),
                layout
            )),
        ];
        Once = Slots.Compile([]);
        (InputCount, OutputCount) = (inputs.Count, Readouts.Sum(readout => readout.Size));
    }

    public int InputCount { get; }

    public int OutputCount { get; }

    public InitialValueProblem Problem { get; }

    public Stops Stops { get; }

    /// <summary>How many states, lags and integrals the readouts use. Each is recorded at every stop.</summary>
    public int Stride { get; }

    /// <summary>The inputs, and what the readouts compute from those alone.</summary>
    public ParameterSlots Slots { get; }

    /// <summary>Fills <see cref="Slots"/>.</summary>
    public LaneProgram Once { get; }

    /// <summary>The system's independent blocks, by kind. Most models are one block.</summary>
    public CompiledKind[] Kinds { get; }

    public CompiledReadout[] Readouts { get; }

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
            : solver.LastFailureTime < Problem.System.Start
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
