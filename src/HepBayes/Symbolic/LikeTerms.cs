namespace HepBayes.Symbolic;

/// <summary>
/// Gathers the terms of sums that differ only by a factor made of parameters: three flows out of L become one
/// coefficient times L, and the coefficient can be computed once for a whole solve.
/// </summary>
internal sealed class LikeTerms
{
    private readonly Walk walk;
    private readonly int[] uses;
    private readonly Term[] factored;

    private LikeTerms(Walk walk, IReadOnlyList<Expr> roots)
    {
        this.walk = walk;
        uses = walk.UseCounts(roots);
        factored = new Term[walk.Count];
    }

    public static Expr[] Collect(IReadOnlyList<Expr> roots)
    {
        using var walk = Walk.Of(roots, e => IsFixed(e) ? e : null);
        var collector = new LikeTerms(walk, roots);
        return [.. roots.Select(root => collector.Factor(root).Product)];
    }

    private static bool IsFixed(Expr e) => e.HasOnly(Uses.Parameter);

    private Term Factor(Expr e)
    {
        ref var term = ref factored[walk[e]];
        if (term.Part is null)
        {
            term = e.Op switch
            {
                _ when IsFixed(e) => new(e, Expr.One),
                Op.Add or Op.Subtract => new(Expr.One, Gather(e)),
                Op.Negate => new(-Factor(e.A).Coefficient, Factor(e.A).Part),
                Op.Multiply or Op.Divide => new(
                    Expr.Apply(e.Op, Factor(e.A).Coefficient, Factor(e.B).Coefficient),
                    Expr.Apply(e.Op, Factor(e.A).Part, Factor(e.B).Part)
                ),
                _ when e.Operands.Length == 0 || e.Op == Op.Lag => new(Expr.One, e),
                _ => new(Expr.One, e.With(Array.ConvertAll(e.Operands, operand => Factor(operand).Product))),
            };
        }

        return term;
    }

    private Expr Gather(Expr sum)
    {
        var coefficients = new OrderedDictionary<Expr, Expr>();
        Visit(sum, negative: false);

        // Deep terms come last, so that the shallow ones are added while those are still being computed.
        return Expr.Sum(coefficients.OrderBy(pair => pair.Key.Depth).Select(pair => pair.Value * pair.Key));

        void Visit(Expr e, bool negative)
        {
            if (e.Op is Op.Add or Op.Subtract && !IsFixed(e) && (e == sum || uses[walk[e]] == 1))
            {
                Visit(e.A, negative);
                Visit(e.B, negative ^ (e.Op == Op.Subtract));
                return;
            }

            var (coefficient, part) = Factor(e);
            coefficients[part] = Expr.Apply(
                negative ? Op.Subtract : Op.Add,
                coefficients.GetValueOrDefault(part, Expr.Zero),
                coefficient
            );
        }
    }

    private readonly record struct Term(Expr Coefficient, Expr Part)
    {
        public Expr Product => Coefficient * Part;
    }
}
