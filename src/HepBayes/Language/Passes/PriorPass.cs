using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Builds the priors, and gives each parameter that lacks a default the median of its prior.</summary>
internal sealed class PriorPass
{
    private const double LeastMass = 1e-12;

    private readonly Scope scope;
    private readonly Dictionary<string, Written> written = [];

    /// <summary>
    /// Binds the names. A parameter set from the command line is fixed at that value, so its prior is dropped.
    /// </summary>
    public PriorPass(Scope scope)
    {
        this.scope = scope;
        var (shapes, binder) = (scope.Shapes, scope.Binder);
        var pinned = scope
            .Statements.OfType<SetStatement>()
            .Where(s => s.Source is null)
            .SelectMany(s => shapes.OfParameter(s)?.Names ?? [])
            .ToHashSet();
        foreach (var (s, latest) in shapes.Latest<PriorStatement>(s => shapes.OfParameter(s)?.Names, "The prior of"))
        {
            var (cells, names) = shapes.OfParameter(s)!;
            var context = scope.Fixed("A prior", new(cells, names));
            Expr[][] bounds = s.Lower is null
                ? []
                : [binder.Bind(s.Lower, context, cells), binder.Bind(s.Upper!, context, cells)];
            if (binder.Distribution(s.Distribution, context) is not var (family, values))
            {
                continue;
            }

            var arguments = values
                .Zip(s.Distribution.Arguments, (value, term) => binder.Fit(value, cells, term.Place))
                .ToArray();
            foreach (
                var (i, name) in names.Index().Where(cell => latest.Contains(cell.Item) && !pinned.Contains(cell.Item))
            )
            {
                written[name] = new(
                    s,
                    family,
                    Array.ConvertAll(arguments, a => a[i]),
                    Array.ConvertAll(bounds, b => b[i])
                );
            }
        }
    }

    /// <summary>Run once every expression is bound: a name that only its own prior mentions is a typo.</summary>
    public void CheckUse()
    {
        foreach (var s in scope.Declarations.All.OfType<PriorStatement>().Where(s => !scope.IsUsed(s.Subject.Text)))
        {
            var name = s.Subject.Text;
            var remedy = Spelling.Suggest(
                name,
                scope.Declarations.Names,
                $"Use it, remove the line, or declare it with param {name} to keep it."
            );
            scope.Problems.Add(
                ErrorCode.UnusedPrior,
                s.Place,
                $"'{name}' has a prior, but nothing declares or uses it.",
                remedy
            );
        }
    }

    public (Model Model, List<Prior> Priors) Build(Model model)
    {
        var unknowns = model.Parameters.Where(p => written.ContainsKey(p.Name)).ToList();
        if (unknowns.Count > ModelLimits.Unknowns)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                written[unknowns[^1].Name].Statement.Place,
                $"The study has more than {ModelLimits.Unknowns} unknowns.",
                "Fix some of them."
            );
        }

        var expanded = new Queue<Expr>(
            model.Expand(unknowns.SelectMany(p => written[p.Name].Arguments.Concat(written[p.Name].Bounds)), unknowns)
        );
        var (priors, refused) = (new List<Prior>(), new HashSet<Place>());
        foreach (var parameter in unknowns)
        {
            var w = written[parameter.Name];
            w = w with
            {
                Arguments = Array.ConvertAll(w.Arguments, _ => expanded.Dequeue()),
                Bounds = Array.ConvertAll(w.Bounds, _ => expanded.Dequeue()),
            };
            var used = w.Arguments.Concat(w.Bounds).Find(Op.Parameter);
            if (refused.Contains(w.Statement.Place) || used.Any(p => p == Binder.StandIn || p == ModelPass.NoDefault))
            {
                continue;
            }

            if (scope.Problems.Try(() => Checked(parameter, w)) is { } prior)
            {
                priors.Add(prior);
            }
            else
            {
                refused.Add(w.Statement.Place);
            }
        }

        var ordered = Dependencies.Order(priors, p => p.Parameter.Symbol, p => p.Arguments.Find(Op.Parameter));
        foreach (var prior in priors.Except(ordered).Take(1))
        {
            scope.Problems.Add(
                ErrorCode.Circular,
                prior.Place,
                $"The prior of {prior.Parameter.Name} depends on itself.",
                "Give one of the priors in the circle fixed arguments."
            );
        }

        var medians = new Dictionary<string, double>();
        var defaults = model.Parameters.ToDictionary(p => p.Symbol, p => p.Default);
        foreach (var prior in ordered.Where(p => p.Parameter.Default == ModelPass.NoDefault))
        {
            defaults[prior.Parameter.Symbol] = medians[prior.Parameter.Name] = Median(prior, defaults);
        }

        model = model.WithDefaults(medians);
        var byName = model.Parameters.ToDictionary(p => p.Name);
        return (model, [.. priors.Select(prior => prior with { Parameter = byName[prior.Parameter.Name] })]);
    }

    public bool HasPrior(Parameter parameter) =>
        scope.Statements.Any(s => s is PriorStatement or BrokenStatement && s.Subject.Text == parameter.ArrayName);

    private static double Median(Prior prior, Dictionary<Expr, Expr> defaults)
    {
        var known = new Dictionary<Expr, double>();
        double Given(Expr symbol) =>
            known.TryGetValue(symbol, out var value)
                ? value
                : known[symbol] = defaults.GetValueOrDefault(symbol, Expr.Zero).Evaluate(Given);
        if (prior.Family.Valid(prior.Arguments).Evaluate(Given) == 0)
        {
            return double.NaN;
        }

        var isCentreTheMedian = prior.Family.Kind is FamilyKind.Uniform or FamilyKind.LogUniform or FamilyKind.Normal;
        return isCentreTheMedian && prior is { IsFixedForm: true, Mass: 1 }
            ? prior.Family.Centre(prior.Arguments).Value
            : prior.Quantile(0.5, Given);
    }

    private static Prior Checked(Parameter parameter, Written w)
    {
        var (family, arguments, place) = (w.Family, w.Arguments, w.Statement.Distribution.Place);
        InputException Impossible(string message, string remedy) =>
            new(ErrorCode.ImpossiblePrior, place, message, remedy);
        if (family.IsDiscrete)
        {
            throw Impossible(
                $"{family.Name} gives whole numbers, and unknowns are continuous.",
                $"Use a continuous prior. For data, write observe {parameter.Name} ~ ..."
            );
        }

        if (
            family.Valid(arguments) == Expr.Zero
            || Array.Exists(arguments, a => a.IsConstant && !double.IsFinite(a.Value))
        )
        {
            throw Impossible(
                $"{family.Name}({string.Join(", ", arguments.AsEnumerable())}) is impossible.",
                $"In {family.Signature}, all must be finite, and {family.Rule}."
            );
        }

        var (lower, upper) = family.Support(arguments);
        var prior = new Prior(parameter, family, arguments, lower, upper, 1, w.Statement.Place);
        if (w.Bounds is not [var from, var to])
        {
            return prior;
        }

        prior = prior with { Lower = Expr.Max(lower, from), Upper = Expr.Min(upper, to) };
        if (!prior.IsFixedForm || !from.IsConstant || !to.IsConstant)
        {
            var isHalf =
                family.Name is "normal" or "cauchy" or "student_t"
                && from.IsConstant
                && from == family.Centre(arguments)
                && double.IsPositiveInfinity(to.Value);
            return isHalf
                ? prior with
                {
                    Mass = 0.5,
                }
                : throw Impossible(
                    "A truncated prior cannot depend on other unknowns.",
                    "Use a require line for the bound."
                );
        }

        double Cdf(Expr x) => family.Cdf(Math.Clamp(x.Value, -1e300, 1e300), Array.ConvertAll(arguments, a => a.Value));
        var mass = prior.Lower.Value < prior.Upper.Value ? Cdf(prior.Upper) - Cdf(prior.Lower) : 0;
        return mass >= LeastMass
            ? prior with
            {
                Mass = prior.Lower == lower && prior.Upper == upper ? 1 : Math.Min(mass, Math.BitDecrement(1)),
            }
            : throw Impossible(
                $"The prior of {parameter.Name} has no probability between {from} and {to}.",
                "Put the lower bound first, and make the range overlap the distribution."
            );
    }

    private sealed record Written(PriorStatement Statement, Distribution Family, Expr[] Arguments, Expr[] Bounds);
}
