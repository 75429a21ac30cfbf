namespace HepBayes.Symbolic;

/// <summary>
/// A number times whole powers of factors. A factor is a symbol, a call, or a sum that cannot be factored further.
/// </summary>
internal sealed record Fraction(double Coefficient, IReadOnlyDictionary<Expr, int> Powers)
{
    public static Fraction Of(double number) => new(number, new Dictionary<Expr, int>());

    public static Fraction Of(Expr factor) => new(1, new Dictionary<Expr, int> { [factor] = 1 });

    public static Fraction operator *(Fraction a, Fraction b) =>
        a.Coefficient == 0 || b.Coefficient == 0
            ? Of(0)
            : new(
                a.Coefficient * b.Coefficient,
                a.Powers.Concat(b.Powers)
                    .GroupBy(p => p.Key, p => p.Value)
                    .Where(same => same.Sum() != 0)
                    .ToDictionary(same => same.Key, same => same.Sum())
            );

    public Fraction Pow(int n) => new(Math.Pow(Coefficient, n), Powers.ToDictionary(p => p.Key, p => p.Value * n));

    /// <summary>
    /// Symbols first and sums last, each in alphabetical order, so that equal fractions give the same node.
    /// </summary>
    public Expr ToExpr()
    {
        var ordered = Powers
            .OrderBy(p => p.Key.Operands.Length > 0 ? (p.Key.Op is Op.Add or Op.Subtract ? 2 : 1) : 0)
            .ThenBy(p => char.IsUpper(p.Key.Name.FirstOrDefault()))
            .ThenBy(p => p.Key.ToString(), StringComparer.Ordinal)
            .ToList();
        Expr Product(Expr first, int sign) =>
            ordered
                .Where(p => p.Value * sign > 0)
                .Aggregate(first, (product, p) => product * Expr.Pow(p.Key, p.Value * sign));

        // A number divided by itself can come back as 0.9999999999999999, which would be printed as a factor of 1.
        var coefficient = Math.Abs(Math.Abs(Coefficient) - 1) < 1e-14 ? Math.Sign(Coefficient) : Coefficient;
        return Product(coefficient, 1) / Product(1, -1);
    }
}
