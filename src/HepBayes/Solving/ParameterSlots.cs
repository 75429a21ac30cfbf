using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>The slots of some inputs, and of the values that are computed from them once for each solve.</summary>
internal sealed class ParameterSlots
{
    private readonly OrderedDictionary<Expr, Expr> hoisted = [];
    private readonly Dictionary<Expr, Expr> inputSlots;
    private readonly HashSet<Expr> all;

    public ParameterSlots(LaneLayout layout, Expr[] inputs)
    {
        (Layout, Inputs) = (layout, layout.Take(inputs.Length));
        inputSlots = inputs.Zip(Inputs.All()).ToDictionary();
        all = [.. Inputs.All()];
    }

    public LaneLayout Layout { get; }

    public Slots Inputs { get; }

    /// <summary>What <see cref="Hoist"/> has moved so far, each with its slot.</summary>
    public IReadOnlyDictionary<Expr, Expr> Hoisted => hoisted;

    /// <summary>Whether a slot holds an input, or a value that <see cref="Hoist"/> has moved.</summary>
    public bool HoldsParameters(Expr slot) => all.Contains(slot);

    /// <summary>
    /// Moves the parts that depend only on parameters into slots, which <see cref="Compile"/> fills. A lag stays whole.
    /// </summary>
    /// <param name="others">Further nodes to replace.</param>
    public Expr[] Hoist(IEnumerable<Expr> expressions, Dictionary<Expr, Expr>? others = null) =>
        expressions.Rewrite(e =>
            e.Op == Op.Lag ? e
            : e.Uses == Uses.Parameter ? Hoisting(e)
            : others?.GetValueOrDefault(e)
        );

    /// <summary>The slot of a constant, or of an expression of parameters.</summary>
    public int SlotOf(Expr value) => value.IsConstant ? Layout.SlotOf(value) : (int)Hoisting(value).Value;

    /// <summary>The program that begins a solve. It is compiled last, when everything has been hoisted.</summary>
    /// <param name="more">In terms of the inputs.</param>
    public LaneProgram Compile(IEnumerable<Assignment> more)
    {
        Assignment[] both = [.. hoisted.Select(pair => new Assignment((int)pair.Value.Value, pair.Key)), .. more];
        var values = both.Select(a => a.Value).Substitute(inputSlots);
        return new(Layout, both.Zip(values, (a, value) => a with { Value = value }));
    }

    private Expr Hoisting(Expr value)
    {
        if (!inputSlots.TryGetValue(value, out var slot) && !hoisted.TryGetValue(value, out slot))
        {
            hoisted[value] = slot = Layout.TakeSteady();
            all.Add(slot);
        }

        return slot;
    }
}
