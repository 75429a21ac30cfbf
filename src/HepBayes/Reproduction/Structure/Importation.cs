using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// Sets aside the infections that come from outside: whatever enters an infected state when no one is infected.
/// </summary>
internal sealed class Importation
{
    private readonly InfectionStructure structure;
    private readonly HashSet<Expr> vanishing;
    private readonly HashSet<Expr> usingInfected;
    private readonly Dictionary<Expr, Expr> local = [];

    private Importation(InfectionStructure structure, IReadOnlyList<Expr> rates)
    {
        this.structure = structure;
        vanishing = structure.Vanishing(rates);
        usingInfected = structure.UsingInfected(rates);
    }

    /// <summary>The rates of all states as they would be without those infections.</summary>
    /// <param name="adjust">Applied to every rate first.</param>
    public static Dictionary<Expr, Expr> SetAside(InfectionStructure structure, Func<IEnumerable<Expr>, Expr[]> adjust)
    {
        var rates = structure.Rates.Keys.Zip(adjust(structure.Rates.Values)).ToDictionary();
        var importation = new Importation(structure, [.. structure.Infected.Select(state => rates[state])]);
        foreach (var state in structure.Infected)
        {
            rates[state] = importation.Local(rates[state]);
        }

        // Those who would have been infected stay where they are. Multiplying out lets the two terms cancel exactly.
        var expander = TermExpander.Fully();
        foreach (var refunds in Refunds(structure, adjust))
        {
            var healthy = structure.WithoutInfection([rates[refunds.Key]])[0];
            var mended = expander.Collect(healthy + Expr.Sum(refunds)).Select(term => term.Value);
            rates[refunds.Key] = rates[refunds.Key] - healthy + Expr.Sum(mended);
        }

        return rates;
    }

    private static ILookup<Expr, Expr> Refunds(InfectionStructure structure, Func<IEnumerable<Expr>, Expr[]> adjust)
    {
        var involved = structure
            .Transfers.All.Where(t =>
                t.From is not null && (structure.IsInfected(t.From) || structure.IsInfected(t.To))
            )
            .Union(structure.Hosts.Exposures)
            .ToList();
        return involved
            .Zip(structure.WithoutInfection(adjust(involved.Select(transfer => transfer.Rate))))
            .Where(pair => pair.Second != Expr.Zero)
            .SelectMany(pair =>
                new[] { (State: pair.First.From!, Amount: pair.Second), (State: pair.First.To, Amount: -pair.Second) }
            )
            .Where(refund => !structure.IsInfected(refund.State))
            .ToLookup(refund => refund.State, refund => refund.Amount);
    }

    /// <summary>
    /// The part of a rate that the infected cause. In S * (I + iota) / N it is S * I / N, with N as it was.
    /// </summary>
    private Expr Local(Expr e)
    {
        if (!local.TryGetValue(e, out var part))
        {
            part = e.Op switch
            {
                _ when vanishing.Contains(e) => e,
                _ when !usingInfected.Contains(e) => Expr.Zero,
                Op.Add or Op.Subtract or Op.Negate or Op.New => e.With(Array.ConvertAll(e.Operands, Local)),
                Op.Multiply => (Local(e.A) * e.B) + ((e.A - Local(e.A)) * Local(e.B)),
                Op.Divide => Local(e.A) / e.B,
                Op.If => Expr.If(e.A, Local(e.B), Local(e.C)),
                _ => e - structure.WithoutInfection([e])[0],
            };
            local[e] = part;
        }

        return part;
    }
}
