using HepBayes.Symbolic;

namespace HepBayes.Solving.Blocks;

/// <summary>
/// Writes the integral of a sum over blocks as a sum of integrals, so that a national total does not tie provinces
/// together. An integrand that joins blocks in any other way, as a ratio of two sums does, makes them one block.
/// </summary>
internal static class BlockIntegrals
{
    private const int Several = -2;

    /// <summary>Shared sums can unfold into very many terms. Past this, the integral is left whole.</summary>
    private const int MaxTerms = 100_000;

    /// <param name="ties">Each state, followed by the expressions that change it.</param>
    public static Expr[] Split(Expr[] values, IEnumerable<Expr[]> ties)
    {
        var integrands = OdeSystem.IntegrandsOf(values);
        Expr[][] states = integrands.Length == 0 ? [] : [.. ties];
        var sets = IndependentSets.Of(states);
        if (!sets.Contains(1))
        {
            return values;
        }

        var blockOf = states.Select(tie => tie[0]).Zip(sets).ToDictionary();
        foreach (var node in integrands.Nodes().Where(e => e.Op != Op.State))
        {
            int[] below =
            [
                .. node.Operands.Select(e => blockOf[e]).Where(block => block != IndependentSets.None).Distinct(),
            ];
            blockOf[node] = below.Length > 1 ? Several : below.FirstOrDefault(IndependentSets.None);
        }

        return values.Rewrite(e =>
            !e.Has(Uses.Integral) ? e
            : e.Op is Op.Total or Op.Cumulative ? Expr.Sum(Parts(e.A, blockOf).Select(part => Expr.Apply(e.Op, part)))
            : null
        );
    }

    /// <summary>One for each block. They add up to the integrand.</summary>
    private static IEnumerable<Expr> Parts(Expr integrand, Dictionary<Expr, int> blockOf)
    {
        List<(Expr Factor, Expr Term)> terms = [];
        Stack<(Expr Factor, Expr Term)> pending = new([(Expr.One, integrand)]);
        while (pending.TryPop(out var next))
        {
            if (blockOf[next.Term] != Several)
            {
                terms.Add(next);
                continue;
            }

            if (terms.Count > MaxTerms || Unfold(next.Factor, next.Term) is not { } parts)
            {
                return [integrand];
            }

            Array.ForEach(parts, pending.Push);
        }

        return terms.GroupBy(pair => blockOf[pair.Term], pair => pair.Factor * pair.Term).Select(Expr.Sum);
    }

    /// <summary>A linear operation as terms with factors that have no state, last first. Null for any other.</summary>
    private static (Expr Factor, Expr Term)[]? Unfold(Expr factor, Expr e) =>
        e.Op switch
        {
            Op.Add => [(factor, e.B), (factor, e.A)],
            Op.Subtract => [(-factor, e.B), (factor, e.A)],
            Op.Negate => [(-factor, e.A)],
            Op.Multiply when !e.A.Has(Uses.State) => [(factor * e.A, e.B)],
            Op.Multiply or Op.Divide when !e.B.Has(Uses.State) => [(Expr.Apply(e.Op, factor, e.B), e.A)],
            _ => null,
        };
}
