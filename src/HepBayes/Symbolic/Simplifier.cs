namespace HepBayes.Symbolic;

/// <summary>
/// Rewrites an expression as one fraction that a person can read: terms over a common denominator, common factors taken
/// out, like terms merged. It finds no polynomial divisors, so a factor cancels only where it appears whole.
/// </summary>
/// <param name="typical">Values of the symbols. Each sum is given the sign that makes it positive there.</param>
internal sealed class Simplifier(Func<Expr, double> typical)
{
    private const int MaxTerms = 120;

    private readonly Dictionary<Expr, Fraction> known = [];

    /// <summary>The number of symbols and numbers in the expression as printed, up to a million.</summary>
    public static int Size(Expr e)
    {
        var sizes = new Dictionary<Expr, int>();
        new[] { e }
            .Nodes()
            .ForEach(node => sizes[node] = Math.Clamp(node.Operands.Sum(operand => sizes[operand]), 1, 1_000_000));
        return sizes[e];
    }

    public Expr Simplify(Expr e) => Factored(e).ToExpr();

    private static bool IsSum(Expr e) => e.Op is Op.Add or Op.Subtract;

    private static List<Fraction> Merged(IEnumerable<Fraction> terms) =>
        [
            .. terms
                .GroupBy(term => (term with { Coefficient = 1 }).ToExpr())
                .Where(same =>
                    Math.Abs(same.Sum(term => term.Coefficient)) > 1e-14 * same.Max(term => Math.Abs(term.Coefficient))
                )
                .Select(same => same.First() with { Coefficient = same.Sum(term => term.Coefficient) }),
        ];

    /// <summary>Each factor to the lowest power that any term has it, which includes the common denominator.</summary>
    private static Fraction Common(List<Fraction> terms) =>
        new(
            1,
            terms
                .SelectMany(term => term.Powers.Keys)
                .Distinct()
                .Select(factor => (factor, power: terms.Min(term => term.Powers.GetValueOrDefault(factor))))
                .Where(p => p.power != 0)
                .ToDictionary()
        );

    private static int Size(List<Fraction> terms) => terms.Sum(term => Size(term.ToExpr()));

    private Fraction Factored(Expr e) =>
        known.TryGetValue(e, out var fraction)
            ? fraction
            : known[e] = e.Op switch
            {
                Op.Constant => Fraction.Of(e.Value),
                Op.Negate => Fraction.Of(-1) * Factored(e.A),
                Op.Multiply => Factored(e.A) * Factored(e.B),
                Op.Divide => Factored(e.A) * Factored(e.B).Pow(-1),
                Op.Power when e.B.IsConstant && double.IsInteger(e.B.Value) && Math.Abs(e.B.Value) < 100 => Factored(
                        e.A
                    )
                    .Pow((int)e.B.Value),
                Op.Add or Op.Subtract => Sum(Merged(Terms(e))),
                _ => Fraction.Of(e.Operands.Length == 0 ? e : e.With(Array.ConvertAll(e.Operands, Simplify))),
            };

    private IEnumerable<Fraction> Terms(Expr e) =>
        !IsSum(e)
            ? [Factored(e)]
            : Terms(e.A).Concat(Terms(e.B).Select(term => e.Op == Op.Subtract ? Fraction.Of(-1) * term : term));

    private Fraction Sum(List<Fraction> terms)
    {
        var common = Common(terms);
        terms = terms.ConvertAll(term => term * common.Pow(-1));
        if (Expanded(terms) is { } expanded)
        {
            var more = Common(expanded);
            expanded = expanded.ConvertAll(term => term * more.Pow(-1));
            (terms, common) =
                Size(expanded) + more.Powers.Count <= Size(terms) ? (expanded, common * more) : (terms, common);
        }

        if (terms.Count <= 1)
        {
            return common * terms.FirstOrDefault(Fraction.Of(0));
        }

        var sign = Fraction.Of(terms.Sum(term => term.ToExpr().Evaluate(typical)) < 0 ? -1 : 1);
        var ordered = terms
            .Select(term => term * sign)
            .Select(term =>
                (
                    Negative: term.Coefficient < 0,
                    Value: (term with { Coefficient = Math.Abs(term.Coefficient) }).ToExpr()
                )
            )
            .OrderBy(term => term.Negative)
            .ThenBy(term => Size(term.Value))
            .ThenBy(term => term.Value.ToString(), StringComparer.Ordinal);
        return common
            * sign
            * Fraction.Of(
                ordered.Aggregate(Expr.Zero, (sum, term) => term.Negative ? sum - term.Value : sum + term.Value)
            );
    }

    /// <summary>The terms with every sum multiplied out, or null if that makes too many.</summary>
    private List<Fraction>? Expanded(List<Fraction> terms)
    {
        var (done, pending) = (new List<Fraction>(), new Stack<Fraction>(terms));
        while (pending.TryPop(out var term))
        {
            if (done.Count + pending.Count > MaxTerms)
            {
                return null;
            }

            if (term.Powers.Where(p => p.Value > 0 && IsSum(p.Key)).Select(p => p.Key).FirstOrDefault() is { } sum)
            {
                Terms(sum).Select(part => term * Fraction.Of(sum).Pow(-1) * part).ToList().ForEach(pending.Push);
            }
            else
            {
                done.Add(term);
            }
        }

        return Merged(done);
    }
}
