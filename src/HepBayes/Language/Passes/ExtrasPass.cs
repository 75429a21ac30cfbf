using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>
/// Builds requirements, scenarios and published figures. Names are bound at once; times need the time axis.
/// </summary>
internal sealed class ExtrasPass(Scope scope)
{
    private readonly List<Requirement> requirements =
    [
        .. scope
            .Statements.OfType<RequireStatement>()
            .SelectMany(s =>
                scope
                    .Binder.BindArray(s.Condition, Context.Fixed("A requirement"))
                    .Values.Select(cell => new Requirement(cell, s.Place))
            ),
    ];

    private readonly List<(ScenarioStatement Statement, Dictionary<Expr, Expr> Changes)> scenarios =
    [
        .. scope.Latest<ScenarioStatement>(s => s.Subject.Text, "The scenario").Select(s => (s, Changes(scope, s))),
    ];

    public List<Requirement> Requirements(Model model, IReadOnlyList<Parameter> unknowns)
    {
        var expanded = model.Expand(requirements.Select(r => r.Condition), unknowns);
        foreach (var never in requirements.Where((_, i) => expanded[i] == Expr.Zero))
        {
            scope.Problems.Add(
                ErrorCode.ImpossiblePrior,
                never.Place,
                "This requirement is false for the fixed values.",
                "Change the values or the requirement."
            );
        }

        return
        [
            .. requirements
                .Zip(expanded, (r, condition) => r with { Condition = condition })
                .Where(r => !r.Condition.IsConstant),
        ];
    }

    public List<Scenario> Scenarios(Model model, Timeline timeline) =>
        [
            .. scenarios
                .Select(s => scope.Problems.Try(() => Scenario(s.Statement, s.Changes, model, timeline)))
                .OfType<Scenario>(),
        ];

    public List<Published> Published(Model model)
    {
        var figures = new List<Published>();
        foreach (var s in scope.Latest<PublishedStatement>(ResultName, "The published value of"))
        {
            var name = model.Find(ResultName(s))?.OutputName ?? ResultName(s);
            var isResult =
                model.Find(name) is not null
                || model.Names.GetValueOrDefault(s.Subject.Text)?.Op == Op.Column
                || model.Reports.Any(r => r.Name == name);
            if (!isResult)
            {
                var remedy = Spelling.Suggest(
                    name,
                    model.Names.Keys,
                    "Name a parameter, R0, a declared component or a report."
                );
                scope.Problems.Add(
                    ErrorCode.UnknownName,
                    s.Place,
                    $"There is no result '{name}' to show this beside.",
                    remedy
                );
            }
            else if (s.Lower > s.Upper)
            {
                scope.Problems.Add(
                    ErrorCode.BadValue,
                    s.Place,
                    "This interval runs backwards.",
                    "Put the lower end first."
                );
            }

            figures.Add(new(name, s.Value, s.Lower, s.Upper));
        }

        return figures;
    }

    /// <summary>A figure is for one cell, named by its levels as results name it.</summary>
    private static string ResultName(PublishedStatement s)
    {
        var initial = InitialCondition.FromName(s.Subject.Text);
        var levels = s.Selectors?.Select(selector => (selector as LevelSelector)?.Level.Text);
        var name = (initial?.State ?? s.Subject.Text) + (levels is null ? "" : $"[{string.Join(',', levels)}]");
        return initial is null ? name : StateVariable.InitialName(name);
    }

    private static Scenario Scenario(
        ScenarioStatement s,
        Dictionary<Expr, Expr> changes,
        Model model,
        Timeline timeline
    )
    {
        var scenario = new Scenario(
            s.Subject.Text,
            timeline.ToTime(TimeAxis.Parse(s.From), s.From.Place),
            changes,
            s.Place
        );
        var delays = model.Influences().Find(Op.Lag).Select(lag => lag.B);
        return model.Expand(delays, [], scenario).Any(delay => delay.Has(Uses.Time))
            ? throw new InputException(
                ErrorCode.Misplaced,
                s.Place,
                "A scenario cannot change a delay.",
                $"Compare delays with simulate and {Setting.Set}."
            )
            : scenario;
    }

    private static Dictionary<Expr, Expr> Changes(Scope scope, ScenarioStatement scenario)
    {
        var changes = new Dictionary<Expr, Expr>();
        foreach (var change in scenario.Changes)
        {
            if (scope.Shapes.OfParameter(change) is not var (cells, names))
            {
                continue;
            }

            var context = new Context("A scenario", Uses.Parameter | Uses.Time);
            var values = scope.Binder.Bind(change.Value, context, cells, scope.Shapes.Written(change));
            if (change.Table is not null)
            {
                var table = scope.Binder.Bind(new NameSyntax(change.Table, false, change.Place), context, cells);
                values = [.. values.Select((value, i) => value - table[i] + Expr.Parameter(names[i]))];
            }

            if (InitialCondition.FromName(names[0]) is not null)
            {
                scope.Problems.Add(
                    ErrorCode.Misplaced,
                    change.Place,
                    "A scenario cannot change an initial condition.",
                    "Change a rate instead."
                );
            }
            else if (
                names.Where((name, i) => !changes.TryAdd(Expr.Parameter(name), values[i])).ToList() is [var name, ..]
            )
            {
                scope.Problems.Add(
                    ErrorCode.Repeated,
                    change.Place,
                    $"The scenario changes {name} twice.",
                    "Keep one of the changes."
                );
            }
        }

        return changes;
    }
}
