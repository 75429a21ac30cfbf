using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>A term of one state's rate.</summary>
/// <param name="Value">Its coefficient at the start.</param>
/// <param name="IsFlow">Whether it was typed as a flow with one end.</param>
internal sealed record StateTerm(Expr State, RateTerm Term, double Value, bool IsLoss, bool IsFlow);

/// <summary>
/// Decides which of the states that gain a term receive the people whom another state loses by it. They can receive
/// no more than leave, so a counter, or a pathogen that is shed, is left over.
/// </summary>
/// <param name="read">The states that some rate uses.</param>
internal sealed class ReceiverChoice(
    HashSet<Expr> infected,
    HashSet<Expr> read,
    IReadOnlyList<HashSet<Expr>> totals,
    ReferenceValues values
)
{
    /// <summary>Up to so many candidates, every subset is tried. More are taken one by one while they fit.</summary>
    private const int MaxCompared = 8;

    private const double Rounding = 1e-9;

    private readonly TermExpander monomials = TermExpander.Fully();
    private readonly Dictionary<Expr, List<RateTerm>> positives = [];

    private readonly ILookup<Expr, HashSet<Expr>> totalsWith = totals
        .SelectMany(total => total, (total, state) => (total, state))
        .ToLookup(member => member.state, member => member.total);

    /// <summary>The states for which the choice was a guess.</summary>
    public HashSet<Expr> Doubtful { get; } = [];

    public bool IsNegativeInForm(Expr coefficient) =>
        monomials.Expand(coefficient).TrueForAll(monomial => monomial.Coefficient.Value < 0);

    /// <param name="losses">The source's negative terms.</param>
    /// <param name="receivers">For each state that gains the same part, its terms.</param>
    public List<List<StateTerm>> Choose(List<StateTerm> losses, List<List<StateTerm>> receivers)
    {
        if (receivers.Count == 0)
        {
            return [];
        }

        var source = losses[0].State;
        var exits = Positive(-Expr.Sum(losses.Select(term => term.Term.Coefficient)));
        var sizes = exits.ConvertAll(exit => exit.Value).Evaluate(values.AtStart);
        var outflow = new Outflow(Array.ConvertAll(sizes, size => Math.Max(0, size)), -losses.Sum(term => term.Value));
        var claims = receivers.Select(terms => ClaimOf(source, exits, outflow, terms)).OfType<Receipt>().ToList();
        if (claims.Count == 0)
        {
            return [];
        }

        var ranked = Subsets(claims, outflow)
            .Select(subset => (Subset: subset, Score: Score(subset, outflow)))
            .Where(option => option.Score is not null)
            .OrderByDescending(option => option.Score)
            .ToList();

        var (best, score) = ranked[0];
        var rivals = ranked.Where(option => option.Score == score).SelectMany(option => Differing(option.Subset, best));
        var partial = best.Where(claim => !claim.SharesParameter && !claim.IsInTotal && !score!.Value.IsExact);
        Doubtful.UnionWith(rivals.Concat(partial).Where(claim => claim.Amount > 0).Select(claim => claim.State));
        return best.ConvertAll(claim => claim.Terms);
    }

    private static IEnumerable<Receipt> Differing(List<Receipt> some, List<Receipt> others) =>
        some.Except(others).Concat(others.Except(some));

    /// <summary>What is left of each exit when the claims are met, or null if they do not fit.</summary>
    private static double[]? Remaining(List<Receipt> claims, Outflow outflow)
    {
        if (claims.Sum(claim => claim.Amount) > outflow.Total * (1 + Rounding))
        {
            return null;
        }

        double[] left = [.. outflow.Exits];
        foreach (var claim in claims.OrderBy(claim => claim.Exits.Length))
        {
            var wanted = claim.Amount;
            foreach (var exit in claim.Exits)
            {
                var taken = Math.Min(wanted, left[exit]);
                left[exit] -= taken;
                wanted -= taken;
            }

            if (wanted > Rounding * claim.Amount)
            {
                return null;
            }
        }

        return left;
    }

    /// <summary>Whether a gain is an exit times a share: a number, or more parameters.</summary>
    private static bool IsShareOf(RateTerm gain, RateTerm exit, bool isFlow)
    {
        if (exit.Factors.Count > 0)
        {
            return exit.Factors.All(factor => gain.Factors.GetValueOrDefault(factor.Key) == factor.Value);
        }

        // Plain numbers say little: 0.2 may be a part of 0.21 in an equation, but a flow would then have had two ends.
        return gain.Coefficient == exit.Coefficient || (gain.Factors.Count == 0 && !isFlow);
    }

    private IEnumerable<List<Receipt>> Subsets(List<Receipt> claims, Outflow outflow)
    {
        if (claims.Count <= MaxCompared)
        {
            return Enumerable
                .Range(0, 1 << claims.Count)
                .Select(bits => claims.Where((_, i) => ((bits >> i) & 1) == 1).ToList());
        }

        var taken = new List<Receipt>();
        foreach (var claim in claims.OrderByDescending(claim => Score([claim], outflow)))
        {
            if (Remaining([.. taken, claim], outflow) is not null)
            {
                taken.Add(claim);
            }
        }

        return [taken];
    }

    /// <summary>The evidence that these are the receivers, strongest first. Null if they do not fit.</summary>
    private (int Marked, int InTotal, int Infected, bool IsExact, int Read, int Count)? Score(
        List<Receipt> claims,
        Outflow outflow
    )
    {
        if (Remaining(claims, outflow) is not { } left)
        {
            return null;
        }

        var drawnOn = claims.SelectMany(claim => claim.Exits).ToList();
        var takesAll = claims.Sum(claim => claim.Amount) >= outflow.Total * (1 - Rounding);
        return (
            claims.Count(claim => claim.IsInfection),
            claims.Count(claim => claim.IsInTotal),
            claims.Count(claim => claim.SharesParameter && infected.Contains(claim.State)),
            drawnOn.Count > 0 && (takesAll || drawnOn.TrueForAll(exit => left[exit] <= Rounding * outflow.Exits[exit])),
            claims.Count(claim => read.Contains(claim.State)),
            claims.Count
        );
    }

    private Receipt? ClaimOf(Expr source, List<RateTerm> exits, Outflow outflow, List<StateTerm> terms)
    {
        var state = terms[0].State;
        var gains = Positive(Expr.Sum(terms.Select(term => term.Term.Coefficient)));
        var isFlow = terms[0].IsFlow;
        var isInTotal = totalsWith[source].Any(total => total.Contains(state));
        var isInfection = !infected.Contains(source) && terms.Exists(term => term.Term.Route is not null);
        int[] all = [.. Enumerable.Range(0, exits.Count)];
        var related = Array.FindAll(all, exit => gains.Exists(gain => IsShareOf(gain, exits[exit], isFlow)));
        var mayTakeAny = isInfection || (isInTotal && !isFlow && infected.Contains(source));
        var usable = related.Length == 0 && mayTakeAny ? all : related;
        if (usable.Length == 0)
        {
            return null;
        }

        var amount = terms.Sum(term => term.Value);
        var available = Math.Min(outflow.Total, usable.Sum(exit => outflow.Exits[exit]));
        return new(terms, usable, isInfection ? Math.Min(amount, available) : amount)
        {
            IsInfection = isInfection,
            IsInTotal = isInTotal,
            SharesParameter = isInfection || Array.Exists(related, exit => exits[exit].Factors.Count > 0),
        };
    }

    private List<RateTerm> Positive(Expr coefficient)
    {
        if (!positives.TryGetValue(coefficient, out var terms))
        {
            terms = monomials.Collect(coefficient).FindAll(monomial => monomial.Coefficient.Value > 0);
            positives[coefficient] = terms;
        }

        return terms;
    }

    /// <summary>
    /// What a source loses by each exit, such as gamma and mu, and in all. In (1 - q) * gamma the total is less.
    /// </summary>
    private sealed record Outflow(double[] Exits, double Total);

    /// <summary>A state's claim to an amount of some of the source's exits.</summary>
    private sealed record Receipt(List<StateTerm> Terms, int[] Exits, double Amount)
    {
        public Expr State => Terms[0].State;

        public bool IsInfection { get; init; }

        public bool IsInTotal { get; init; }

        public bool SharesParameter { get; init; }
    }
}
