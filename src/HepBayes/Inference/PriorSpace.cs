using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Inference;

/// <summary>
/// The map between the unknowns and the unconstrained space that the sampler moves in, with the prior density there. An
/// interval is reached through a close logistic imitation of the normal CDF, so a flat prior becomes nearly normal; a
/// half-line through exp.
/// </summary>
internal sealed class PriorSpace
{
    /// <summary>Page (1977): the logistic function of this cubic is within 2e-4 of the normal CDF.</summary>
    private const double Linear = 1.5976,
        Cubic = 0.070566;

    private readonly IReadOnlyList<Prior> priors;
    private readonly Dictionary<Expr, int> positions;
    private readonly int[] order;

    /// <summary>Null for a prior that depends on other unknowns.</summary>
    private readonly Func<Random, double>?[] fixedGenerators;
    private readonly Lazy<CompiledFunction> byTerm;

    public PriorSpace(StudyDefinition study, LaneWidth? width = null)
    {
        priors = study.Priors;
        fixedGenerators = [.. priors.Select(prior => prior.IsFixedForm ? prior.Generator() : null)];
        positions = priors.Select((prior, i) => (prior.Parameter.Symbol, i)).ToDictionary();
        order =
        [
            .. Dependencies
                .Order(priors, p => p.Parameter.Symbol, p => p.Arguments.Find(Op.Parameter))
                .Select(p => positions[p.Parameter.Symbol]),
        ];

        Expr[] point = [.. priors.Select(prior => Column(prior.Parameter.Name))];
        var (values, terms) = (new Dictionary<Expr, Expr>(), new List<Expr>());
        foreach (var i in order)
        {
            var (value, logDensity) = Constrained(priors[i], point[i]);
            values[priors[i].Parameter.Symbol] = value.Rewrite(values.GetValueOrDefault);
            terms.Add(logDensity);
        }

        var total = Sum(terms);
        var allowed = study.Requirements.Aggregate(total < double.PositiveInfinity, (all, requirement) =>
            all & requirement.Condition
        );
        Expr[] outputs =
        [
            .. priors.Select(prior => prior.Parameter.Symbol),
            If(allowed, total, double.NegativeInfinity),
        ];
        Constrain = new(point, outputs.Substitute(values), width);
        byTerm = new(() =>
        {
            var cut = order.Zip(terms).OrderBy(term => term.First).Select(term => Cut(study, term.First, term.Second));
            return new(point, outputs.SkipLast(1).Concat(cut).Substitute(values), width);
        });
    }

    public int Dimension => priors.Count;

    /// <summary>From a point to the unknowns' values and then the point's log prior, Jacobian included.</summary>
    public CompiledFunction Constrain { get; }

    /// <summary>From a point to the unknowns' values and then each one's term of the log prior.</summary>
    public CompiledFunction Terms => byTerm.Value;

    /// <summary>Draws the unknowns' values from their priors, taking no account of <c>require</c> lines.</summary>
    public void DrawValues(Random random, Span<double> values)
    {
        foreach (var i in order)
        {
            values[i] = fixedGenerators[i]?.Invoke(random) ?? priors[i].Draw(random, Lookup(values));
        }
    }

    /// <summary>
    /// The point for some values, which may be the same memory. A value on a bound gives a distant finite point.
    /// </summary>
    public void Unconstrain(ReadOnlySpan<double> values, Span<double> point)
    {
        var given = fixedGenerators.Contains(null) ? Lookup(values) : null;
        for (var i = 0; i < priors.Count; i++)
        {
            var (prior, x) = (priors[i], values[i]);
            var (lower, upper) = fixedGenerators[i] is not null
                ? (prior.Lower.Value, prior.Upper.Value)
                : (prior.Lower.Evaluate(given!), prior.Upper.Evaluate(given!));
            if (prior.Family.Kind == FamilyKind.LogUniform)
            {
                (x, lower, upper) = (Math.Log(x), Math.Log(lower), Math.Log(upper));
            }

            var (above, below) = (Math.Log(Math.Max(x - lower, 1e-300)), Math.Log(Math.Max(upper - x, 1e-300)));
            point[i] = (double.IsFinite(lower), double.IsFinite(upper)) switch
            {
                (true, true) => InverseCubic(Math.Clamp(above - below, -600, 36)),
                (true, false) => above,
                (false, true) => below,
                _ => x,
            };
        }
    }

    /// <summary>
    /// The value for a coordinate, and the coordinate's log density in terms of itself and the unknowns.
    /// </summary>
    public static (Expr Value, Expr LogDensity) Constrained(Prior prior, Expr z)
    {
        var (hasLower, hasUpper) = (!double.IsInfinity(prior.Lower.Value), !double.IsInfinity(prior.Upper.Value));
        if (!hasLower || !hasUpper)
        {
            return hasLower ? (prior.Lower + Exp(z), prior.LogDensity + z)
                : hasUpper ? (prior.Upper - Exp(z), prior.LogDensity + z)
                : (z, prior.LogDensity);
        }

        var logit = z * (Linear + (Cubic * z * z));
        var small = Exp(-Abs(logit));
        var (nearer, inverse) = (small / (1 + small), 1 / (1 + small));
        var logSlope = Log((Linear + (3 * Cubic * z * z)) * inverse * inverse) - Abs(logit);
        var inLogs = prior.Family.Kind == FamilyKind.LogUniform;
        var (lower, upper) = inLogs ? (Log(prior.Lower), Log(prior.Upper)) : (prior.Lower, prior.Upper);
        var value = If(z < 0, lower + ((upper - lower) * nearer), upper - ((upper - lower) * nearer));
        return inLogs || prior.Family.Kind == FamilyKind.Uniform
            ? (inLogs ? Exp(value) : value, If(prior.Family.Valid(prior.Arguments), logSlope, double.NegativeInfinity))
            : (value, prior.LogDensity + Log(upper - lower) + logSlope);
    }

    /// <summary>
    /// The coordinate of a share of an interval, from its logit, and the coordinate's slope by that logit.
    /// </summary>
    public static (Expr Coordinate, Expr Slope) OfLogit(Expr logit)
    {
        var scale = Math.Sqrt(Linear / (3 * Cubic));
        var x = 1.5 * Abs(logit) / (Linear * scale);
        var root = Exp(Log(x + Sqrt((x * x) + 1)) / 3);
        var size = scale * (root - (1 / root));
        return (If(logit < 0, -size, size), 1 / (Linear + (3 * Cubic * size * size)));
    }

    /// <summary>
    /// An unknown's term, made impossible where a <c>require</c> line that names the unknown is broken.
    /// </summary>
    private static Expr Cut(StudyDefinition study, int unknown, Expr term) =>
        study
            .Requirements.Select(line => line.Condition)
            .Where(condition => condition.Find(Op.Parameter).Contains(study.Priors[unknown].Parameter.Symbol))
            .Aggregate(term, (allowed, condition) => If(condition, allowed, double.NegativeInfinity));

    private static double InverseCubic(double logit)
    {
        var scale = Math.Sqrt(Linear / (3 * Cubic));
        return 2 * scale * Math.Sinh(Math.Asinh(1.5 * logit / (Linear * scale)) / 3);
    }

    private Func<Expr, double> Lookup(ReadOnlySpan<double> values)
    {
        var copy = values.ToArray();
        return symbol => copy[positions[symbol]];
    }
}
