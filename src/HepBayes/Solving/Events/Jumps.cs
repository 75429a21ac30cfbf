using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Events;

/// <summary>
/// What happens in an instant to a model's states and integrals. Yearly ageing comes first, so that a pulse on a new
/// year reads that year's ages. All pulses then read the same states.
/// </summary>
internal sealed class Jumps
{
    private readonly Dictionary<Expr, Expr> shifted = [];
    private readonly Dictionary<Expr, Expr> after;
    private readonly Dictionary<Expr, Expr> impulses = [];

    /// <param name="expand">Gives rates in terms of the inputs.</param>
    public Jumps(Model model, Func<IEnumerable<Expr>, Expr[]> expand)
    {
        foreach (var shifts in model.Shifts.GroupBy(flow => flow.Ageing))
        {
            shifted = Then([.. shifts]);
        }

        after = model.Pulses.Count == 0 ? shifted : Then(model.Pulses);

        Dictionary<Expr, Expr> Then(IReadOnlyList<Flow> flows)
        {
            var moved = Pulses.After(flows, Impulses.Amounts(expand(flows.Select(flow => flow.Rate)), IsDue));
            var both = new Dictionary<Expr, Expr>(shifted);
            foreach (var (state, value) in moved.Keys.Zip(AfterShift(moved.Values)))
            {
                both[state] = value;
            }

            return both;
        }
    }

    /// <summary>The impulses that some values read, each with the symbol that is 1 when it is due.</summary>
    public (Expr Impulse, Expr IsDue)[] ReadBy(IEnumerable<Expr> values) =>
        [.. values.Find(Op.Column).Where(impulses.ContainsKey).Select(symbol => (impulses[symbol], symbol))];

    /// <summary>A state's value afterwards.</summary>
    public Expr After(Expr state) => after.GetValueOrDefault(state, state);

    /// <summary>What each integral gains.</summary>
    public Expr[] Gains(IReadOnlyList<Expr> integrands) => AfterShift(Impulses.Amounts(integrands, IsDue));

    private Expr[] AfterShift(IEnumerable<Expr> values) =>
        values.Rewrite(e => e.Op == Op.Lag ? e : shifted.GetValueOrDefault(e));

    private Expr IsDue(Expr impulse)
    {
        var symbol = impulses.FirstOrDefault(pair => pair.Value == impulse).Key;
        symbol ??= Expr.Column(FormattableString.Invariant($"impulse {impulses.Count} is due"));
        impulses[symbol] = impulse;
        return symbol;
    }
}
