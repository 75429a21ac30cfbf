using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Where a solve keeps its state in a lane buffer, and the values that are computed once for each solve.
/// </summary>
internal sealed class SolverSlots
{
    private readonly OrderedDictionary<Expr, Expr> hoisted = [];
    private readonly Dictionary<Expr, Expr> inputSlots;
    private readonly Dictionary<Expr, Expr> heldSlots;
    private readonly HashSet<Expr> parameterSlots;

    public SolverSlots(LaneLayout layout, Equations equations)
    {
        Layout = layout;
        Inputs = layout.Take(equations.Inputs.Length);
        Y = layout.Take(equations.Rates.Length);
        (Time, Stop, Step, StepsLeft) = (layout.Take(), layout.Take(), layout.Take(), layout.Take());
        (Initial, Delays) = (layout.Take(equations.Initial.Length), layout.Take(equations.Delays.Length));
        (Switches, AbsoluteTolerance) = (layout.Take(equations.Switches.Length), layout.Take());
        Floors = layout.Take(equations.States.Length);
        PoleOffsets = layout.Take(equations.Poles.Length);
        Held = layout.Take(equations.Held.Symbols.Count);
        heldSlots = equations.Held.Symbols.Zip(Held.All()).ToDictionary();
        inputSlots = equations.Inputs.Zip(Inputs.All()).ToDictionary();
        parameterSlots = [.. Inputs.All()];
    }

    public LaneLayout Layout { get; }

    public Slots Inputs { get; }

    /// <summary>The numbers that hold from one stop to the next.</summary>
    public Slots Held { get; }

    /// <summary>The states, then the integrals since the last stop.</summary>
    public Slots Y { get; }

    public Slots Time { get; }

    public Slots Stop { get; }

    /// <summary>The size that the next step would like to have.</summary>
    public Slots Step { get; }

    public Slots StepsLeft { get; }

    public Slots Initial { get; }

    public Slots Delays { get; }

    public Slots Switches { get; }

    public Slots AbsoluteTolerance { get; }

    /// <summary>Each state's <see cref="ErrorFloor"/>.</summary>
    public Slots Floors { get; }

    public Slots PoleOffsets { get; }

    /// <summary>What <see cref="Hoist"/> has moved so far, each with its slot.</summary>
    public IReadOnlyDictionary<Expr, Expr> Hoisted => hoisted;

    /// <summary>Whether a slot holds an input, or a value that <see cref="Hoist"/> has moved.</summary>
    public bool HoldsParameters(Expr slot) => parameterSlots.Contains(slot);

    /// <summary>
    /// Moves the parts that depend only on parameters into slots, which <see cref="CompileOnce"/> fills. A lag stays
    /// whole.
    /// </summary>
    public Expr[] Hoist(IEnumerable<Expr> expressions) =>
        expressions.Rewrite(e =>
            e.Op == Op.Lag ? e
            : e.Uses != Uses.Parameter ? heldSlots.GetValueOrDefault(e)
            : inputSlots.TryGetValue(e, out var slot) || hoisted.TryGetValue(e, out slot) ? slot
            : hoisted[e] = TakeParameterSlot()
        );

    /// <summary>The program that begins a solve. It is compiled last, when everything has been hoisted.</summary>
    public LaneProgram CompileOnce(Equations equations, IEnumerable<Assignment> more)
    {
        var absolute = equations.AbsoluteTolerance;
        Assignment[] all =
        [
            .. hoisted.Select(pair => new Assignment((int)pair.Value.Value, pair.Key)),
            .. Initial.Set(equations.Initial),
            .. Y.Set([.. equations.Initial, .. equations.Integrands.Select(_ => Expr.Zero)]),
            .. Delays.Set(equations.Delays),
            .. Switches.Set(equations.Switches),
            AbsoluteTolerance.Set(absolute),
            .. Floors.Set(
                equations.Initial.Zip(equations.RisenFloors, (y, risen) =>
                    ErrorFloor.Next(absolute, y, absolute, risen)
                )
            ),
            .. PoleOffsets.Set(equations.Poles.Select(pole => pole.Offset)),
            Time.Set(Expr.Zero),
            .. more,
        ];
        return new(
            Layout,
            all.Zip(all.Select(a => a.Value).Substitute(inputSlots), (a, value) => a with { Value = value })
        );
    }

    private Expr TakeParameterSlot()
    {
        Expr slot = Layout.TakeSteady();
        parameterSlots.Add(slot);
        return slot;
    }
}
