using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>Finds the states that carry the infection although the infected line does not name them.</summary>
internal static class UnlistedCarriers
{
    /// <summary>Those are empty without infection, are filled by it, and by themselves give rise to more.</summary>
    public static List<Expr> Of(InfectionStructure structure)
    {
        var candidates = FilledOnlyByInfection(structure);
        var absent = candidates.Concat(structure.Infected).ToHashSet();
        var carriers = candidates.FindAll(state => structure.Rates[state].Has(Uses.New));
        var raised = structure.Infected.Concat(carriers).ToList();
        while (raised.Count > 0)
        {
            var rates = raised.ConvertAll(state => structure.Rates[state]);
            var unmarked = rates.Rewrite(node => node.Op == Op.New ? Expr.Zero : null);
            var suspects = candidates.Except(carriers).Intersect(rates.Find(Op.State)).ToList();
            if (!Raises(rates, absent, suspects, structure.Values))
            {
                break;
            }

            // Someone who can be reinfected from outside does not carry anything.
            raised = suspects.FindAll(state =>
                Raises(
                    structure.Hosts.Susceptible.Contains(state) ? unmarked : rates,
                    absent,
                    [state],
                    structure.Values
                )
            );
            carriers.AddRange(raised);
        }

        return carriers;
    }

    private static bool Raises(
        IReadOnlyList<Expr> rates,
        HashSet<Expr> absent,
        List<Expr> present,
        ReferenceValues values
    )
    {
        var before = rates.Evaluate(ReferenceValues.Without(absent, values.InGeneral));
        var after = rates.Evaluate(ReferenceValues.Without(absent.Except(present).ToHashSet(), values.InGeneral));
        return before.Zip(after).Any(rate => rate.Second > rate.First + (1e-9 * Math.Abs(rate.First)));
    }

    private static List<Expr> FilledOnlyByInfection(InfectionStructure structure)
    {
        var hosts = structure.Hosts;
        var downstream = Language.Dependencies.StatesAhead(structure.Infected, structure.Rates);
        var candidates = structure
            .Rates.Keys.Where(downstream.Contains)
            .Except(structure.Infected)
            .Except(hosts.NeverInfected.Intersect(hosts.People))
            .Except(structure.Model.DiseaseFree.Keys)
            .ToList();
        while (true)
        {
            var absent = candidates.Concat(structure.Infected).ToHashSet();
            var rates = candidates
                .ConvertAll(state => structure.Rates[state])
                .Evaluate(ReferenceValues.Without(absent, structure.Values.AtStart));
            var empty = candidates
                .Where((state, i) => !(rates[i] > 0) || structure.Rates[state].Has(Uses.New))
                .ToList();
            if (empty.Count == candidates.Count)
            {
                return candidates;
            }

            candidates = empty;
        }
    }
}
