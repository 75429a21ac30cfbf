using HepBayes.Solving.Lanes;
using HepBayes.Solving.Lanes.Loops;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Stages;

/// <summary>
/// The rates as a function of slots, so that one program serves every stage of a step. What depends on the time only
/// through switches is the same at every stage, and has slots that are filled once a step.
/// </summary>
internal sealed class StageRates
{
    private readonly Equations equations;
    private readonly OrderedDictionary<Expr, Expr> ofStep = [];
    private readonly Dictionary<Expr, Expr> stateSlots;
    private readonly Expr[] hoisted;
    private readonly Slots time;

    /// <param name="guards">Computed after the rates.</param>
    public StageRates(Equations equations, SolverSlots slots, IEnumerable<Expr> guards)
    {
        this.equations = equations;
        var layout = slots.Layout;
        (Begin, Size, time) = (layout.Take(), layout.Take(), layout.Take());
        Y = layout.Take(slots.Y.Count);
        States = Y with { Count = equations.States.Length };
        stateSlots = equations.States.Zip(States.All()).ToDictionary();
        hoisted = slots.Hoist(equations.Rates.Concat(guards));
        Rates = hoisted.Rewrite(e =>
            e == Expr.Time ? time
            : !e.Has(Uses.Column) || !e.HasOnly(Uses.Column | Uses.Slot) ? stateSlots.GetValueOrDefault(e)
            : ofStep.TryGetValue(e, out var slot) ? slot
            : ofStep[e] = layout.Take()
        );
    }

    /// <summary>The step's beginning, counted from the start.</summary>
    public Slots Begin { get; }

    public Slots Size { get; }

    /// <summary>The states at the stage, then the integrals.</summary>
    public Slots Y { get; }

    public Slots States { get; }

    public Expr[] Rates { get; }

    /// <summary>The slots that are filled once a step.</summary>
    public IReadOnlyList<Expr> StepSlots => ofStep.Values;

    /// <summary>What <see cref="StepSlots"/> hold in such a step.</summary>
    public Expr[] StepValues(Expr begin, Expr size) =>
        ofStep.Keys.Rewrite(e => e == SwitchTimes.Middle ? equations.Start + (begin + (0.5 * size)) : null);

    public IEnumerable<Assignment> SetStep(Expr begin, Expr size) =>
        StepSlots.Zip(StepValues(begin, size), (slot, value) => new Assignment((int)slot.Value, value));

    /// <summary>Begins a step, at its first stage.</summary>
    public IEnumerable<Assignment> Open(Expr begin, Expr size) =>
        [Begin.Set(begin), Size.Set(size), time.Set(equations.Start + begin), .. SetStep(begin, size)];

    /// <summary>Moves the time to a share of the step, if the rates read it.</summary>
    public SweepPart SetTime(double share) =>
        new(
            0,
            Array.Exists(hoisted, rate => rate.Has(Uses.Time)) ? 1 : 0,
            [time.Set(equations.Start + (Begin + (share * Size[0])))]
        );

    /// <summary>The rates at the step's beginning, with the switches as they stand a little earlier or later.</summary>
    public Expr[] AtBegin(Expr switchesLater) =>
        hoisted.Rewrite(e =>
            e == Expr.Time ? equations.Start + (Expr)Begin
            : e == SwitchTimes.Middle ? equations.Start + (Begin + switchesLater)
            : stateSlots.GetValueOrDefault(e)
        );
}
