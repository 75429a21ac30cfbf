using static HepBayes.Symbolic.Expr;

namespace HepBayes.Symbolic;

/// <summary>
/// Rates with <see cref="Op.Impulse"/> nodes in them. Such a rate is a smooth part, plus amounts that move in an
/// instant.
/// </summary>
internal static class Impulses
{
    /// <summary>The impulses in some rates, outside any integral.</summary>
    public static Expr[] In(IEnumerable<Expr> rates) =>
        [.. rates.Nodes(e => !e.Has(Uses.Impulse)).Where(e => e.Op == Op.Impulse)];

    /// <summary>Whether impulses are only added up and scaled, without which a rate has no integral.</summary>
    public static bool AreLinearIn(Expr rate) =>
        new[] { rate }
            .Nodes(e => !e.Has(Uses.Impulse))
            .TrueForAll(e =>
                !e.Has(Uses.Impulse)
                || e.Op switch
                {
                    Op.Impulse or Op.Add or Op.Subtract or Op.Negate => true,
                    Op.Multiply => !e.A.Has(Uses.Impulse) || !e.B.Has(Uses.Impulse),
                    Op.Divide => !e.B.Has(Uses.Impulse),
                    Op.If => !e.A.Has(Uses.Impulse),
                    _ => false,
                }
            );

    /// <summary>The rates between their impulses.</summary>
    public static Expr[] Between(IEnumerable<Expr> rates) =>
        rates.Rewrite(e =>
            e.Op == Op.Impulse ? Zero
            : e.Has(Uses.Impulse) ? null
            : e
        );

    /// <summary>What each rate moves in an instant. An amount that is not due is never read.</summary>
    /// <param name="isDue">For an impulse, an expression that is 1 if it falls on the instant, and otherwise 0.</param>
    public static Expr[] Amounts(IReadOnlyList<Expr> rates, Func<Expr, Expr> isDue)
    {
        var amounts = new Dictionary<Expr, Expr>();
        foreach (var e in rates.Nodes(e => !e.Has(Uses.Impulse)).Where(e => e.Has(Uses.Impulse)))
        {
            amounts[e] = e.Op switch
            {
                Op.Impulse => isDue(e),
                Op.Multiply when e.B.Has(Uses.Impulse) => If(Equal(Of(e.B), 0), 0, e.A * Of(e.B)),
                Op.Multiply or Op.Divide => If(Equal(Of(e.A), 0), 0, e.With([Of(e.A), e.B])),
                Op.If => If(e.A, Of(e.B), Of(e.C)),
                _ => e.With(Array.ConvertAll(e.Operands, Of)),
            };
        }

        return [.. rates.Select(Of)];

        Expr Of(Expr e) => amounts.GetValueOrDefault(e, Zero);
    }
}
