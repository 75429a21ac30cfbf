using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Where a solve keeps its state in a lane buffer.
/// </summary>
internal sealed class SolverSlots
{
    private readonly Dictionary<Expr, Expr> heldSlots;

    public SolverSlots(LaneLayout layout, Equations equations)
    {
        Layout = layout;
        Parameters = new(layout, equations.Inputs);
        Y = layout.Take(equations.Rates.Length);
        (Time, Stop, Step, StepsLeft) = (layout.Take(), layout.Take(), layout.Take(), layout.Take());
        (Initial, Delays) = (layout.Take(equations.Initial.Length), layout.Take(equations.Delays.Length));
        (Switches, AbsoluteTolerance) = (layout.Take(equations.Switches.Length), layout.Take());
        Floors = layout.Take(equations.States.Length);
        PoleOffsets = layout.Take(equations.Poles.Length);
        Held = layout.Take(equations.Held.Symbols.Count);
        heldSlots = equations.Held.Symbols.Zip(Held.All()).ToDictionary();
    }

    public LaneLayout Layout { get; }

    public ParameterSlots Parameters { get; }

    public Slots Inputs => Parameters.Inputs;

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

    /// <summary>As <see cref="ParameterSlots.Hoist"/>, with slots for the held inputs too.</summary>
    public Expr[] Hoist(IEnumerable<Expr> expressions) => Parameters.Hoist(expressions, heldSlots);

    /// <summary>The program that begins a solve. It is compiled last, when everything has been hoisted.</summary>
    public LaneProgram CompileOnce(Equations equations, IEnumerable<Assignment> more)
    {
        var absolute = equations.AbsoluteTolerance;
        return Parameters.Compile([
            .. Initial.Set(equations.Initial),
            .. Y.Set([.. equations.Initial, .. Enumerable.Repeat(Expr.Zero, equations.Integrals)]),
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
        ]);
    }
}
