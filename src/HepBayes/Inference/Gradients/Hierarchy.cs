using HepBayes.Language;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Inference.Gradients;

/// <summary>
/// An unknown whose spread other unknowns set. Its deviation e is about standard under the prior, whatever they are.
/// The model sees the effect, Location + Scale e, and the unknown's coordinate is Offset + Factor e.
/// </summary>
/// <param name="Index">Its position among the priors.</param>
internal sealed record PooledUnknown(int Index, Expr Location, Expr Scale, Expr Offset, Expr Factor)
{
    public IEnumerable<Expr> Parents => new[] { Location, Scale }.Find(Op.Parameter);
}

/// <summary>
/// Finds a study's hierarchical priors, whether they are typed centred, as <c>x ~ normal(mu, tau)</c>, or non-centred,
/// as <c>z ~ normal(0, 1)</c> with <c>mu + tau * z</c>. What it finds changes how the sampler moves, never the
/// posterior.
/// </summary>
internal static class Hierarchy
{
    /// <summary>The standard deviation of the logarithm of a half-normal or an exponential variable, roughly.</summary>
    private const double SdOfLog = 1.2;

    public static PooledUnknown[] Of(StudyDefinition study)
    {
        var centred = study.Priors.Select(Centred).OfType<PooledUnknown>().ToList();
        var others = NonCentred(study);

        // In a + s * z + r * w, each of z and w could count the other as part of its location.
        var ordered = InOrder(study, [.. centred, .. others]).ToHashSet();
        others = others.ConvertAll(one => ordered.Contains(one.Index) ? one : WithoutLocation(one));
        ordered = [.. InOrder(study, [.. centred, .. others])];
        return [.. centred.Concat(others.Where(one => ordered.Contains(one.Index))).OrderBy(one => one.Index)];
    }

    /// <summary>
    /// The unknowns' positions, each after those that its prior or its pooling uses. Cycles are left out.
    /// </summary>
    public static List<int> InOrder(StudyDefinition study, IEnumerable<PooledUnknown> pooled)
    {
        var parents = pooled.ToDictionary(one => one.Index, one => one.Parents);
        return Dependencies.Order(
            [.. Enumerable.Range(0, study.Priors.Count)],
            i => study.Priors[i].Parameter.Symbol,
            i => study.Priors[i].Arguments.Find(Op.Parameter).Union(parents.GetValueOrDefault(i, []))
        );
    }

    /// <summary>
    /// The positions of the unknowns that set the place or spread of pooled ones, and are not pooled.
    /// </summary>
    public static int[] Parents(StudyDefinition study, PooledUnknown[] pooled)
    {
        var symbols = pooled.SelectMany(one => one.Parents).ToHashSet();
        var all = Enumerable
            .Range(0, study.Priors.Count)
            .Where(i => symbols.Contains(study.Priors[i].Parameter.Symbol));
        return [.. all.Except(pooled.Select(one => one.Index))];
    }

    private static PooledUnknown WithoutLocation(PooledUnknown one) => one with { Location = Zero };

    private static PooledUnknown? Centred(Prior prior, int index) =>
        !prior.IsFixedForm && Spread(prior) is var (location, scale)
            ? new(index, location, scale, location, scale)
            : null;

    /// <summary>
    /// About where a prior puts its coordinate, and how widely. Bounds that are unknown need no more than they have.
    /// </summary>
    private static (Expr Location, Expr Scale)? Spread(Prior prior)
    {
        var a = prior.Arguments;
        var isHalved = prior.Mass < 1;
        switch (prior.Family.Kind)
        {
            case FamilyKind.Normal or FamilyKind.Cauchy or FamilyKind.StudentT:
                return isHalved ? (Log(a[^1]), SdOfLog) : (a[^2], a[^1]);
            case FamilyKind.LogNormal when !isHalved:
                return (a[0], a[1]);
            case FamilyKind.Exponential when !isHalved:
                return (-Log(a[0]), SdOfLog);
            case FamilyKind.Gamma when !isHalved:
                return (Log(a[0] / a[1]), Sqrt(VarianceOfLogGamma(a[0])));
            case FamilyKind.Beta when !isHalved:
                var (centre, slope) = PriorSpace.OfLogit(Log(a[0] / a[1]));
                return (centre, slope * Sqrt((1 / a[0]) + (1 / a[1])));
            default:
                return null;
        }
    }

    private static bool IsBell(FamilyKind kind) =>
        kind is FamilyKind.Normal or FamilyKind.Cauchy or FamilyKind.StudentT;

    /// <summary>The trigamma function to within a fifth.</summary>
    private static Expr VarianceOfLogGamma(Expr shape) => (1 / (shape + 0.5)) + (1 / (shape * shape));

    /// <summary>
    /// Unknowns with a fixed bell-shaped prior that occur only times a scale, which several of them share.
    /// </summary>
    private static List<PooledUnknown> NonCentred(StudyDefinition study)
    {
        var candidates = study
            .Priors.Select((prior, index) => (prior, index))
            .Where(one => one.prior is { IsFixedForm: true, Mass: 1 } && IsBell(one.prior.Family.Kind))
            .ToList();
        if (candidates.Count < 2)
        {
            return [];
        }

        var users = UsersOfNodes(study);
        var found = new List<(Expr Shared, PooledUnknown Unknown)>();
        foreach (var (prior, index) in candidates)
        {
            var symbol = prior.Parameter.Symbol;
            if (OnlyPartner(symbol, Op.Multiply, users) is not var (product, scale) || scale.Uses != Uses.Parameter)
            {
                continue;
            }

            var location = OnlyPartner(product, Op.Add, users)?.Partner ?? Zero;
            var (mean, sd) = (prior.Arguments[^2], prior.Arguments[^1]);
            found.Add((scale, new(index, location + (scale * mean), scale * sd, mean, sd)));
        }

        return
        [
            .. found
                .GroupBy(one => one.Shared, one => one.Unknown)
                .Where(group => group.Count() > 1)
                .SelectMany(g => g),
        ];
    }

    /// <summary>
    /// The one node that uses this one, if it is of this kind and its other operand is made of parameters.
    /// </summary>
    private static (Expr User, Expr Partner)? OnlyPartner(Expr node, Op op, ILookup<Expr, Expr> users)
    {
        if (users[node].ToList() is not [var user] || user.Op != op)
        {
            return null;
        }

        var partner = user.A == node ? user.B : user.A;
        return partner.HasOnly(Uses.Parameter) ? (user, partner) : null;
    }

    private static ILookup<Expr, Expr> UsersOfNodes(StudyDefinition study)
    {
        var model = study.Model;
        Expr[] written =
        [
            .. model.States.SelectMany(state => new[] { state.Rate, state.Initial }),
            .. study.Series.SelectMany(series => series.Arguments),
            .. study.Priors.SelectMany(prior => prior.Arguments),
        ];
        return model
            .Expand(written, study.Unknowns)
            .Nodes()
            .SelectMany(node => node.Operands, (node, operand) => (node, operand))
            .ToLookup(use => use.operand, use => use.node);
    }
}
