using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Stages;

/// <summary>
/// Takes adaptive Runge-Kutta steps stage by stage, for a model with many states or for a gradient. The rates are
/// compiled once and run at each stage, and everything else that is done for each state is a loop.
/// </summary>
internal sealed class StagedStepper
{
    /// <summary>From this many states and integrals on, a single solve is quickest in one lane.</summary>
    public const int ManyStates = 48;

    /// <summary>Measured: a whole step in one program is 5% quicker at 14 states, and 25% slower at 28.</summary>
    private const int MinStates = 20;

    private readonly Slots y,
        accepted,
        error,
        taken,
        latestGuards;

    /// <summary>For each stage, the guards of the switches on states.</summary>
    private readonly Slots[] guards;
    private readonly LaneProgram plan,
        rates,
        control;
    private readonly StageSweeps sweeps;

    /// <summary>Between stops, only a condition on time can make the rates jump.</summary>
    private readonly bool reusesLastRates;

    /// <param name="method">Chooses the steps and judges their errors.</param>
    /// <param name="isTaped">Whether steps are kept for an adjoint. They then ignore switches on states.</param>
    public StagedStepper(
        Tableau tableau,
        Equations equations,
        SolverSlots slots,
        DormandPrince method,
        bool isTaped = false
    )
    {
        var layout = slots.Layout;
        y = slots.Y;
        (accepted, error, taken) = (layout.Take(), layout.Take(), layout.Take());
        Stage = new(equations, slots, isTaped ? [] : equations.StateSwitches.Guards);
        Tape = isTaped ? new(tableau.Stages, Stage.States.Count) : null;
        reusesLastRates = Stage.StepSlots.Count == 0;
        RestartsAtStops = slots.Held.Count > 0 || equations.Clocks.Length > 0;

        var latest = layout.Take(Stage.Rates.Length);
        rates = new(layout, latest.Set(Stage.Rates), isHot: true);
        latestGuards = new(latest.First + y.Count, latest.Count - y.Count);
        guards = [.. tableau.ErrorWeights.Select(_ => layout.Take(latestGuards.Count))];
        sweeps = new(tableau, equations, slots, method, Stage, latest, accepted, Tape);

        var (end, planned) = (layout.Take(), method.Plan());
        plan = new(layout, [.. Stage.Open(slots.Time, planned.Size), end.Set(planned.End)]);

        var squaredError = method.SquaredError(sweeps.Judge.Sum, Stage.Y.All());
        var nearsThreshold = DormandPrince.NearsThreshold([.. guards.Select(stage => stage.All())]);
        var attempt = new DormandPrince.Attempt([], [], squaredError, nearsThreshold, []);
        var (assignments, continues) = method.Control(Stage.Size, end, attempt);
        var accepts = method.Accepts(attempt);
        control = new(
            layout,
            [
                .. assignments,
                .. guards[0].Set(guards[^1].All().Zip(guards[0].All(), (last, first) => Expr.If(accepts, last, first))),
                accepted.Set(accepts),
                error.Set(squaredError),
                taken.Set(Expr.If(accepts, Stage.Size, 0)),
            ],
            continues
        );
    }

    public StageRates Stage { get; }

    public StepTape? Tape { get; }

    /// <summary>Whether the rates may jump at a stop or a pulse, so that they must be read again after it.</summary>
    public bool RestartsAtStops { get; }

    /// <summary>Whether stages beat a whole step in one program. Delay equations have a stepper of their own.</summary>
    public static bool Suits(Equations equations) => equations.Lags.Length == 0 && equations.Rates.Length >= MinStates;

    /// <summary>What a solve must set before its first step.</summary>
    public IEnumerable<Assignment> Begin() => sweeps.Begin();

    /// <summary>
    /// Steps every lane to its stop, or until it runs out of steps. Returns the steps of the slowest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Advance(LaneBuffer buffer, bool isAtStart)
    {
        var steps = 1;
        while (Take(buffer, restarts: steps == 1 && (isAtStart || RestartsAtStops)))
        {
            steps++;
        }

        return steps;
    }

    /// <summary>
    /// Tries a step in every lane. Returns whether any lane has further to go. Until none has, the solver's states may
    /// be a step behind.
    /// </summary>
    /// <param name="restarts">Whether the rates at the end of the step before cannot be used.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe bool Take(LaneBuffer buffer, bool restarts, LaneBuffer? tape = null)
    {
        plan.Run(buffer);
        if (restarts || !reusesLastRates)
        {
            // As if a step had just ended here.
            buffer.Copy(y.First, Stage.Y.First, y.Count);
            ReadRates(buffer, 0);
            buffer.Fill(accepted.First, 1);
        }

        for (var stage = 1; stage < guards.Length; stage++)
        {
            sweeps.ToStage[stage - 1].Run(buffer, tape);
            ReadRates(buffer, stage);
        }

        sweeps.Judge.Run(buffer);
        var continues = control.Run(buffer) != 0;
        if (!continues || !reusesLastRates)
        {
            sweeps.Settle.Run(buffer);
            buffer.Fill(accepted.First, 0);
        }

        if (tape is not null)
        {
            buffer.Copy(buffer.At(Stage.Begin.First), tape.At(StepTape.Begin));
            buffer.Copy(buffer.At(taken.First), tape.At(StepTape.Taken));
            Tape!.ForgetOverflows(tape, buffer.Span(error));
        }

        return continues;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadRates(LaneBuffer buffer, int stage)
    {
        rates.Run(buffer);
        if (latestGuards.Count > 0)
        {
            buffer.Copy(latestGuards.First, guards[stage].First, latestGuards.Count);
        }
    }
}
