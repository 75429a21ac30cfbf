using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// Recognises fixed durations written with <c>lag</c>. A lagged copy of an inflow is no negative infection but the end
/// of a stay, and this rewrites the equations to say so.
/// </summary>
internal sealed class FixedStays
{
    private readonly TermExpander expander = TermExpander.ByStates();
    private readonly IReadOnlyDictionary<Expr, Expr> rates;
    private readonly ReferenceValues values;
    private readonly Simplifier simplifier;
    private readonly Dictionary<Expr, List<RateTerm>> terms;
    private readonly List<FixedStay> stays = [];
    private readonly List<Arrival> arrivals = [];

    private FixedStays(IReadOnlyDictionary<Expr, Expr> rates, ReferenceValues values)
    {
        this.rates = rates;
        this.values = values;
        simplifier = new(values.InGeneral);
        terms = rates.Where(pair => pair.Value.Has(Uses.Lag)).ToDictionary(p => p.Key, p => expander.Expand(p.Value));
    }

    public IReadOnlyList<FixedStay> All => stays;

    /// <summary>
    /// States that some new infections leave after a fixed time, while others in them follow another clock.
    /// </summary>
    public List<Expr> Mixed { get; } = [];

    public static FixedStays Find(IReadOnlyDictionary<Expr, Expr> rates, InfectionStructure structure)
    {
        var found = new FixedStays(rates, structure.Values);
        found.stays.AddRange(found.terms.Keys.Select(found.StayIn).OfType<FixedStay>());
        var moves = structure.Transfers.All.Select(transfer => (transfer.From, transfer.To)).ToHashSet();
        var ways =
            from stay in found.stays
            from exit in stay.Exits
            from to in found.terms.Keys
            where to != stay.State
            orderby moves.Contains((stay.State, to)) descending
            select (stay, exit, to);
        foreach (var (stay, exit, to) in ways)
        {
            found.AddArrival(stay, exit, to);
        }

        return found;
    }

    /// <summary>
    /// The rates with each fixed stay replaced by an exponential one of the same mean, and the same share leaving by
    /// each exit. R0, its pathways and the steady states are the same for both.
    /// </summary>
    /// <param name="keepsLag">Whether a term that arrives from a stay in a state is left as it is.</param>
    public Dictionary<Expr, Expr> AsExponential(
        IEnumerable<FixedStay> some,
        Func<Expr, Expr> growthOf,
        Func<Expr, Expr, RateTerm, bool> keepsLag
    )
    {
        var chosen = some.ToDictionary(stay => stay.State);
        var changed = arrivals.FindAll(a =>
            chosen.ContainsKey(a.Stay.State) && !keepsLag(a.Stay.State, a.To, a.Terms[0])
        );
        var result = new Dictionary<Expr, Expr>(rates);
        foreach (var state in chosen.Keys.Union(changed.Select(arrival => arrival.To)))
        {
            var incoming = changed.FindAll(arrival => arrival.To == state);
            var kept = (chosen.GetValueOrDefault(state)?.Inflow ?? terms[state]).Except(
                incoming.SelectMany(a => a.Terms)
            );
            result[state] = Expr.Sum(kept.Select(term => term.Marked).Concat(incoming.Select(Exponential)));
            if (chosen.TryGetValue(state, out var stay))
            {
                result[state] -= ((1 / stay.MeanStay(growthOf(state))) - growthOf(state)) * state;
            }
        }

        return result;

        Expr Exponential(Arrival arrival)
        {
            var growth = growthOf(arrival.Stay.State);
            var share = arrival.Share * FixedStay.Discounted(arrival.Exit, growth);
            var rate = share / arrival.Stay.MeanStay(growth) * arrival.Stay.State;
            return arrival.Terms[0].Route is { } route ? Expr.New(route, rate) : rate;
        }
    }

    /// <summary>The rates with their lags, in which the lagged copies of new infections change as those do.</summary>
    /// <param name="change">Given a mark of new infection, what takes its place.</param>
    public Dictionary<Expr, Expr> WithCopies(Func<Expr, Expr> change)
    {
        var copies = arrivals.FindAll(arrival => arrival.Terms[0].Route is null);
        var result = rates.Keys.Zip(Changed(rates.Values)).ToDictionary();
        foreach (var state in stays.Select(stay => stay.State).Union(copies.Select(copy => copy.To)))
        {
            var stay = stays.Find(known => known.State == state);
            var exits = stay?.Exits ?? [];
            var others = terms[state].Except(exits.SelectMany(exit => exit.Terms));
            result[state] = Sum(state, others, 0) - Expr.Sum(exits.Select(exit => Leaving(stay!, exit, 0)));
        }

        return result;

        Expr[] Changed(IEnumerable<Expr> some) => some.Rewrite(node => node.Op == Op.New ? change(node) : null);

        Expr Leaving(FixedStay stay, CohortExit exit, int depth) =>
            exit.Share * Symbols.Delayed(Sum(stay.State, stay.Inflow, depth + 1), exit.Duration);

        // Each copy is longer delayed than its original, so the depth is a guard and no limit.
        Expr Sum(Expr state, IEnumerable<RateTerm> some, int depth)
        {
            var incoming = copies.FindAll(copy => copy.To == state && depth <= stays.Count);
            var own = Changed(some.Except(incoming.SelectMany(copy => copy.Terms)).Select(term => term.Marked));
            return Expr.Sum(own.Concat(incoming.Select(copy => copy.Share * Leaving(copy.Stay, copy.Exit, depth))));
        }
    }

    private static Expr Total(IEnumerable<RateTerm> some) => Expr.Sum(some.Select(term => term.Coefficient));

    private bool IsGain(RateTerm term) => term.Coefficient.Evaluate(values.InGeneral) >= 0;

    private Expr DelayOf(RateTerm term) =>
        term.Part.Find(Op.Lag).Select(lag => lag.B).MinBy(delay => delay.Evaluate(values.InGeneral)) ?? Expr.Zero;

    private FixedStay? StayIn(Expr state)
    {
        var inflow = terms[state].FindAll(IsGain);
        var entering = inflow.ToLookup(term => expander.Undelayed(term.Part));
        var losses = terms[state].FindAll(term => !IsGain(term));
        var copies = losses.FindAll(term =>
            term.Part.Has(Uses.Lag) && entering.Contains(expander.Undelayed(term.Part))
        );
        var others = losses.FindAll(term => !copies.Contains(term));
        var exits = copies
            .GroupBy(copy =>
                simplifier.Simplify(DelayOf(copy) - DelayOf(entering[expander.Undelayed(copy.Part)].First()))
            )
            .Select(same => ExitOf(entering, same.Key, [.. same]))
            .ToList();
        if (exits.Count > 0 && !exits.Contains(null) && others.TrueForAll(term => term.Factors.ContainsKey(state)))
        {
            return new(state, inflow, -Expr.Sum(others.Select(term => expander.Without(term, state))), exits!);
        }

        if (copies.Exists(copy => entering[expander.Undelayed(copy.Part)].Any(term => term.Route is not null)))
        {
            Mixed.Add(state);
        }

        return null;
    }

    private CohortExit? ExitOf(ILookup<Expr, RateTerm> entering, Expr duration, List<RateTerm> copies)
    {
        var leaving = copies.ToLookup(copy => expander.Undelayed(copy.Part));
        var shares = entering.Select(part => -Total(leaving[part.Key]) / Symbols.Delayed(Total(part), duration));
        return duration.Evaluate(values.InGeneral) > 0 && Common([.. shares]) is { } share
            ? new(share, duration, copies)
            : null;
    }

    private void AddArrival(FixedStay stay, CohortExit exit, Expr to)
    {
        var leaving = exit.Terms.ToLookup(term => term.Part);
        var arriving = terms[to]
            .Where(term => leaving.Contains(term.Part) && IsGain(term))
            .Except(arrivals.Where(arrival => arrival.To == to).SelectMany(arrival => arrival.Terms));
        foreach (var route in arriving.GroupBy(term => term.Route).ToList())
        {
            var shares = leaving.Select(part => Total(route.Where(term => term.Part == part.Key)) / -Total(part));
            if (Common([.. shares]) is { } share)
            {
                arrivals.Add(new(stay, exit, to, share, [.. route]));
            }
        }
    }

    /// <summary>The one value that some ratios all have, or null.</summary>
    private Expr? Common(Expr[] ratios)
    {
        var numbers = ratios.Evaluate(values.InGeneral);
        var isSame = Array.TrueForAll(numbers, number => Math.Abs(number - numbers[0]) <= 1e-10 * numbers[0]);
        return isSame && numbers[0] > 0 ? simplifier.Simplify(ratios[0]) : null;
    }

    /// <summary>Terms of a state's rate that are a share of those who end a stay.</summary>
    private sealed record Arrival(FixedStay Stay, CohortExit Exit, Expr To, Expr Share, List<RateTerm> Terms);
}
