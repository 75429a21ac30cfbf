using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>One summand of a rate: a coefficient times a part, which is a product of whole powers of factors.</summary>
/// <param name="Route">The route, if the summand is marked as new infection.</param>
internal sealed record RateTerm(Expr Coefficient, Expr Part, IReadOnlyDictionary<Expr, int> Factors, string? Route)
{
    public Expr Value => Coefficient * Part;

    public Expr Marked => Route is null ? Value : Expr.New(Route, Value);
}

/// <summary>
/// Multiplies rates out into summands. Parts that are equal but for the order of their factors come out as one node,
/// so a term that leaves one equation can be recognised in another.
/// </summary>
/// <param name="isCoefficient">Whether a node belongs to the coefficient, and is left as it is.</param>
internal sealed class TermExpander(Func<Expr, bool> isCoefficient)
{
    /// <summary>A product that would have more summands is kept as one factor, which bounds the work.</summary>
    private const int MaxTerms = 4096;

    private static readonly Dictionary<Expr, int> NoFactors = [];

    private readonly Dictionary<Expr, List<RateTerm>> known = [];
    private readonly Dictionary<Expr, int> ranks = [];

    /// <summary>Parts are made of states, and coefficients of parameters and time.</summary>
    public static TermExpander ByStates() => new(node => !node.Has(Uses.State | Uses.New));

    /// <summary>Coefficients are plain numbers.</summary>
    public static TermExpander Fully() => new(node => node.IsConstant);

    public List<RateTerm> Expand(Expr rate)
    {
        if (!known.TryGetValue(rate, out var terms))
        {
            terms = Summands(rate);
            known[rate] = terms;
        }

        return terms;
    }

    /// <summary>
    /// The summands of a fully expanded rate with equal parts added up, and without those that cancel.
    /// </summary>
    public List<RateTerm> Collect(Expr rate) =>
        [
            .. from same in Expand(rate).GroupBy(term => term.Part)
            let sum = same.Sum(term => term.Coefficient.Value)
            where !(Math.Abs(sum) <= 1e-13 * same.Max(term => Math.Abs(term.Coefficient.Value)))
            select same.First() with
            {
                Coefficient = sum,
            },
        ];

    /// <summary>The part that a lagged part is the past of.</summary>
    public Expr Undelayed(Expr part) => Expand(new[] { part }.Undelayed()[0]) is [var only] ? only.Part : part;

    /// <summary>The term divided by one of its factors.</summary>
    public Expr Without(RateTerm term, Expr factor) => Product(term, Inverse(Factor(factor))).Value;

    private static IEnumerable<RateTerm> Negated(List<RateTerm> terms) =>
        terms.Select(term => term with { Coefficient = -term.Coefficient });

    /// <summary>Such as 1 - exp(-force), whose two halves mean nothing apart.</summary>
    private static bool IsRisk(Expr difference) => difference.A == Expr.One && difference.B.Op is Op.Exp or Op.Power;

    private List<RateTerm> Summands(Expr e) =>
        e.Op switch
        {
            _ when e == Expr.Zero => [],
            _ when isCoefficient(e) => [new(e, Expr.One, NoFactors, null)],
            Op.Add => [.. Expand(e.A), .. Expand(e.B)],
            Op.Subtract when !IsRisk(e) => [.. Expand(e.A), .. Negated(Expand(e.B))],
            Op.Negate => [.. Negated(Expand(e.A))],
            Op.New => [.. Expand(e.A).Select(term => term with { Route = e.Name })],
            Op.Multiply when Expand(e.A).Count * Expand(e.B).Count <= MaxTerms =>
            [
                .. Expand(e.A).SelectMany(left => Expand(e.B).Select(right => Product(left, right))),
            ],
            Op.Divide => Quotient(e),
            _ when e.Operands.Length == 0 || e.Op == Op.Lag => [Factor(e)],
            _ => [Factor(e.With(Array.ConvertAll(e.Operands, Ordered)))],
        };

    private List<RateTerm> Quotient(Expr e)
    {
        var divisor = Inverse(Expand(e.B) is [var only] ? only : Factor(Ordered(e.B)));
        return Expand(e.A).ConvertAll(term => Product(term, divisor));
    }

    private Expr Ordered(Expr e) => Expr.Sum(Expand(e).OrderBy(term => Rank(term.Part)).Select(term => term.Marked));

    private static RateTerm Factor(Expr factor) =>
        new(Expr.One, factor, new Dictionary<Expr, int> { [factor] = 1 }, null);

    private RateTerm Inverse(RateTerm term) =>
        Term(1 / term.Coefficient, term.Factors.ToDictionary(factor => factor.Key, factor => -factor.Value), null);

    private RateTerm Product(RateTerm left, RateTerm right)
    {
        if (left.Factors.Count == 0 || right.Factors.Count == 0)
        {
            var other = left.Factors.Count == 0 ? right : left;
            return other with { Coefficient = left.Coefficient * right.Coefficient, Route = left.Route ?? right.Route };
        }

        var factors = new Fraction(1, left.Factors) * new Fraction(1, right.Factors);
        return Term(left.Coefficient * right.Coefficient, factors.Powers, left.Route ?? right.Route);
    }

    private RateTerm Term(Expr coefficient, IReadOnlyDictionary<Expr, int> factors, string? route)
    {
        var part = Expr.One;
        foreach (var (factor, power) in factors.OrderBy(factor => factor.Value < 0).ThenBy(factor => Rank(factor.Key)))
        {
            part = power > 0 ? part * Expr.Pow(factor, power) : part / Expr.Pow(factor, -power);
        }

        return new(coefficient, part, factors, route);
    }

    private int Rank(Expr node)
    {
        ranks.TryAdd(node, ranks.Count);
        return ranks[node];
    }
}
