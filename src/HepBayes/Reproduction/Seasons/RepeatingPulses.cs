using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// The pulses that repeat for ever, and yearly ageing. Who moves where is read from a model in which they are spread
/// evenly over time, as flows. That model also gives the first guesses, but never R0 itself.
/// </summary>
internal static class RepeatingPulses
{
    /// <summary>A factor of 1 on every spread pulse, by which it can be found and taken out again.</summary>
    private static readonly Expr Mark = Expr.Equal(Symbols.Season, Symbols.Season);

    /// <summary>The impulses that never end.</summary>
    public static Expr[] Clocks(Model model) => Array.FindAll(AllImpulses(model), NeverEnds);

    public static bool HasOthers(Model model) => !Array.TrueForAll(AllImpulses(model), NeverEnds);

    /// <summary>The model with those pulses added to its flows and rates.</summary>
    public static Model Spread(Model model)
    {
        var spread = WithClocks([.. model.Shifts, .. model.Pulses], clock => Mark / clock.B);
        if (spread.Count == 0)
        {
            return model;
        }

        // An equation's terms are matched up later, so only the ends that have flows are listed.
        var withoutFlows = model.StatesWithoutFlows().Select(s => s.Name).ToHashSet();
        var listed = spread.Select(flow => Between(flow, state => !withoutFlows.Contains(state))).OfType<Flow>();
        var (gains, losses) = (spread.ToLookup(f => f.To, f => f.Rate), spread.ToLookup(f => f.From, f => -f.Rate));
        return model with
        {
            Flows = [.. model.Flows, .. listed],
            States =
            [
                .. model.States.Select(s => s with { Rate = Expr.Sum([s.Rate, .. gains[s.Name], .. losses[s.Name]]) }),
            ],
        };
    }

    /// <summary>Rates of the spread model as they are between pulses.</summary>
    public static Expr[] Unspread(IEnumerable<Expr> rates) => rates.Rewrite(e => e == Mark ? Expr.Zero : null);

    /// <summary>
    /// The repeating part of some instant flows, for a model of copies of the states. Each flow becomes a loss and a
    /// gain, since its ends may be counted in different units. Infections from outside are set aside.
    /// </summary>
    /// <param name="clock">The copy's impulse for each of the model's.</param>
    /// <param name="copy">For a state and a prepared rate, the copy's name and rate. Null if it has no copy.</param>
    public static List<Flow> Copied(
        NextGeneration plan,
        IReadOnlyList<Flow> flows,
        Func<Expr, Expr> clock,
        Func<Expr, Expr, (string Name, Expr Rate)?> copy
    )
    {
        var repeating = WithClocks(flows, clock);
        var rates = plan.Kinks.Smoothed(Symbols.Prepare(repeating.Select(flow => flow.Rate)));
        var copies = new List<Flow>();
        foreach (var (flow, whole, atHealth) in repeating.Zip(rates, plan.Structure.WithoutInfection(rates)))
        {
            var isIntoInfected = flow.To is not null && plan.Structure.IsInfected(Expr.State(flow.To));
            var rate = isIntoInfected && atHealth == whole ? Expr.Zero : whole;
            if (flow.From is not null && copy(Expr.State(flow.From), rate) is var (source, loss))
            {
                copies.Add(flow with { From = source, To = null, Rate = loss });
            }

            if (flow.To is not null && copy(Expr.State(flow.To), rate) is var (target, gain))
            {
                copies.Add(flow with { From = null, To = target, Rate = gain });
            }
        }

        return copies.FindAll(flow => flow.Rate != Expr.Zero);
    }

    private static Expr[] AllImpulses(Model model) =>
        Impulses.In(model.Shifts.Concat(model.Pulses).Select(f => f.Rate));

    private static bool NeverEnds(Expr impulse) =>
        impulse.C.Value == double.PositiveInfinity && impulse.B.Value != double.PositiveInfinity;

    private static List<Flow> WithClocks(IReadOnlyList<Flow> flows, Func<Expr, Expr> clock)
    {
        var rates = flows
            .Select(flow => flow.Rate)
            .Rewrite(e =>
                e.Op != Op.Impulse ? null
                : NeverEnds(e) ? clock(e)
                : Expr.Zero
            );
        return [.. flows.Zip(rates, (flow, rate) => flow with { Rate = rate }).Where(flow => flow.Rate != Expr.Zero)];
    }

    private static Flow? Between(Flow flow, Func<string, bool> isKept)
    {
        string? End(string? state) => state is not null && isKept(state) ? state : null;
        return (End(flow.From) ?? End(flow.To)) is null ? null : flow with { From = End(flow.From), To = End(flow.To) };
    }
}
