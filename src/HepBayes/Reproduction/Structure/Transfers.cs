using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>What enters a state, and where from.</summary>
/// <param name="From">The state that loses the same amount. Null for births, shedding and counting.</param>
/// <param name="IsMarked">Whether it is marked as new infection.</param>
internal sealed record Transfer(Expr? From, Expr To, Expr Rate, bool IsMarked);

/// <summary>
/// Who moves where. A flow between two states says so itself. In equations, and among flows with one end, a transfer
/// is a term that leaves one state and enters another.
/// </summary>
internal sealed class Transfers
{
    private readonly TermExpander expander = TermExpander.ByStates();
    private readonly OrderedDictionary<Expr, List<StateTerm>> byPart = [];
    private readonly List<Transfer> found = [];
    private readonly HashSet<Expr> infected;
    private readonly ReferenceValues values;
    private readonly ReceiverChoice choice;

    private Transfers(Model model, IReadOnlyDictionary<Expr, Expr> rates, ReferenceValues values)
    {
        this.values = values;
        infected = [.. model.Infected.Select(Expr.State)];
        Totals = SumsOfStates(rates.Values, infected);
        choice = new(infected, [.. rates.Values.Find(Op.State)], Totals, values);
    }

    /// <summary>One for each pair of states and kind of mark.</summary>
    public IReadOnlyList<Transfer> All { get; private set; } = [];

    /// <summary>The sets of states that the model adds up, as in N = S + I + R.</summary>
    public IReadOnlyList<HashSet<Expr>> Totals { get; }

    /// <summary>States of which the equations do not show whether they receive people or only count them.</summary>
    public IReadOnlySet<Expr> Doubtful => choice.Doubtful;

    /// <param name="rates">Every state's prepared rate.</param>
    public static Transfers Find(Model model, IReadOnlyDictionary<Expr, Expr> rates, ReferenceValues values)
    {
        var transfers = new Transfers(model, rates, values);
        transfers.AddFlows(model.Flows);
        foreach (var state in model.StatesWithoutFlows())
        {
            transfers.AddTerms(state.Symbol, rates[state.Symbol], isFlow: false);
        }

        // What leaves now may arrive later, so lagged terms that find no source join the terms of the present.
        foreach (var isLagged in new[] { true, false })
        {
            transfers.byPart.Keys.Where(part => part.Has(Uses.Lag) == isLagged).ToList().ForEach(transfers.Match);
        }

        transfers.All =
        [
            .. transfers
                .found.GroupBy(transfer => (transfer.From, transfer.To, transfer.IsMarked))
                .Select(same => same.First() with { Rate = Expr.Sum(same.Select(transfer => transfer.Rate)) }),
        ];
        return transfers;
    }

    private static List<HashSet<Expr>> SumsOfStates(IEnumerable<Expr> rates, HashSet<Expr> infected)
    {
        using var walk = Walk.Of(rates, node => node.Has(Uses.State) ? null : node);
        var sums = new HashSet<Expr>();
        bool IsOfStates(Expr part) => part.Op == Op.State || (part.Op == Op.Add && sums.Contains(part));
        foreach (var node in walk.Nodes)
        {
            if (node.Op == Op.Add && IsOfStates(node.A) && IsOfStates(node.B))
            {
                sums.Add(node);
            }
        }

        return
        [
            .. sums.Except(sums.SelectMany(sum => sum.Operands))
                .Select(sum => sum.Find(Op.State).ToHashSet())
                .Where(states => !states.IsSubsetOf(infected)),
        ];
    }

    private void AddFlows(IReadOnlyList<Flow> flows)
    {
        foreach (var (flow, rate) in flows.Zip(Symbols.Prepare(flows.Select(flow => flow.Rate))))
        {
            if (flow.To is null)
            {
                AddTerms(Expr.State(flow.From!), -rate, isFlow: true);
            }
            else if (flow.From is null)
            {
                AddTerms(Expr.State(flow.To), flow.IsInfection ? Expr.New(flow.Name!, rate) : rate, isFlow: true);
            }
            else
            {
                found.Add(new(Expr.State(flow.From), Expr.State(flow.To), rate, flow.IsInfection));
            }
        }
    }

    private void AddTerms(Expr state, Expr rate, bool isFlow)
    {
        foreach (var term in expander.Expand(rate))
        {
            var value = term.Coefficient.Evaluate(values.AtStart);
            var isLoss = value < 0 || (value == 0 && choice.IsNegativeInForm(term.Coefficient));
            TermsOf(term.Part).Add(new(state, term, value, isLoss, isFlow));
        }
    }

    private List<StateTerm> TermsOf(Expr part)
    {
        byPart.TryAdd(part, []);
        return byPart[part];
    }

    /// <summary>Pairs the states that lose a part with those that gain it.</summary>
    private void Match(Expr part)
    {
        var byState = byPart[part].GroupBy(term => term.State).Select(terms => terms.ToList()).ToList();
        var sources = Sources(part, byState);
        var receivers = byState
            .Except(sources)
            .Where(terms => terms.Exists(term => !term.IsLoss) && terms.Sum(term => term.Value) >= 0)
            .ToList();
        foreach (var source in sources)
        {
            foreach (var receiver in choice.Choose(source.FindAll(term => term.IsLoss), receivers))
            {
                receivers.Remove(receiver);
                Record(source[0].State, receiver);
            }

            Record(null, source.Where(term => !term.IsLoss));
        }

        if (part.Has(Uses.Lag) && expander.Undelayed(part) is var present && present != part)
        {
            TermsOf(present).AddRange(receivers.SelectMany(terms => terms));
        }
        else
        {
            Record(null, receivers.SelectMany(terms => terms));
        }
    }

    /// <summary>
    /// A state loses people in proportion to itself, or in a fixed number, or as a lagged copy. Births that are merely
    /// fewer for the infected, as in mu * (1 - q * C), are no loss. Hosts come before the virions that they absorb.
    /// </summary>
    private List<List<StateTerm>> Sources(Expr part, List<List<StateTerm>> byState)
    {
        var losers = byState.FindAll(terms => terms.Exists(term => term.IsLoss));
        if (losers.Count == 0)
        {
            return [];
        }

        var states = part.Find(Op.State);
        var inPart = losers.FindAll(terms => !part.Has(Uses.Lag) && states.Contains(terms[0].State));
        var anyMayLose = part.Has(Uses.Lag) || !states.Any(infected.Contains);
        var sources =
            inPart.Count > 0 || !anyMayLose ? inPart : losers.FindAll(terms => terms.Sum(term => term.Value) <= 0);
        return [.. sources.OrderBy(terms => infected.Contains(terms[0].State))];
    }

    private void Record(Expr? from, IEnumerable<StateTerm> terms) =>
        found.AddRange(
            terms.Select(term => new Transfer(from, term.State, term.Term.Value, term.Term.Route is not null))
        );
}
