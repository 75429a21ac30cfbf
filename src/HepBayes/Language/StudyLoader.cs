using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Passes;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// Text to a checked study, as a list of passes. Each reports all it can before the first problem stops the rest.
/// </summary>
internal static class StudyLoader
{
    /// <param name="settings">Each <c>name=value</c> fixes a parameter, whether or not it has a prior.</param>
    /// <param name="adjustData">Changes what each <c>data</c> line asks for, such as one group of a batch.</param>
    public static StudyDefinition Load(
        string pathOrName,
        IEnumerable<string>? settings = null,
        Func<TableRequest, TableRequest>? adjustData = null
    ) => Load(SourceFile.Open(pathOrName), settings, adjustData);

    /// <param name="omit">Chooses statements to pass over.</param>
    public static StudyDefinition Load(
        SourceFile file,
        IEnumerable<string>? settings = null,
        Func<TableRequest, TableRequest>? adjustData = null,
        Predicate<Statement>? omit = null
    )
    {
        var (problems, sources, warnings) = (new ProblemList(), new SourceSet(file), new List<string>());
        var statements = new Inclusion(sources, problems).ReadAll();
        statements.RemoveAll(omit ?? (_ => false));
        statements.AddRange(
            (settings ?? []).Select(text => problems.Try(() => ParseSetting(text))).OfType<Statement>()
        );

        var dates = new DateReader(TimeAxis.Foresee(statements, file, adjustData), warnings);
        TableShifts.Add(statements);
        var drifts = new Drifts(statements, dates, problems);
        var files = new InputFiles(
            sources,
            statements.OfType<TimeStatement>().LastOrDefault()?.Unit,
            dates,
            adjustData
        );
        var scope = new Scope(statements, problems, dates, files);
        var unit = scope.Latest<TimeStatement>(_ => "", "The time unit").FirstOrDefault()?.Unit;
        var start = scope.Latest<StartStatement>(_ => "", "The start").FirstOrDefault();
        var model = new ModelPass(scope).Build(new(file.Name), unit);
        var priorPass = new PriorPass(scope);
        var dataPass = new DataPass(scope, sources, unit, adjustData);
        var extras = new ExtrasPass(scope);
        var targets = new TargetPass(scope);
        drifts.Bind(scope);
        dataPass.Read();
        if (problems.Count == 0)
        {
            priorPass.CheckUse();
        }

        ValueChecks.NoCircles(model, problems);
        (model, var priors) = priorPass.Build(model);
        ValueChecks.AllGiven(model, priorPass.HasPrior, problems);
        problems.ThrowIfAny();

        var (timeline, startTime) = TimeAxis.Settle(unit, start?.Subject, dataPass.FirstRows, model.Place);
        model = model with
        {
            Start = startTime,
            StartsAtEquilibrium = start?.IsAtEquilibrium == true,
            Calendar = unit is null ? null : timeline,
        };
        model = Pulses.Settle(drifts.Apply(model, problems, warnings), timeline);
        List<Parameter> unknowns = [.. priors.Select(prior => prior.Parameter)];
        var (tables, series) = dataPass.Build(timeline, new(model, unknowns, timeline, problems, warnings));
        warnings.AddRange(RunningTotals.Warnings(model, series));
        var study = new StudyDefinition
        {
            Name = Path.GetFileNameWithoutExtension(file.Name),
            Description = OpeningComment(file.Text),
            Model = model,
            Priors = priors,
            Requirements = extras.Requirements(model, unknowns),
            Tables = tables,
            Inputs = files.Inputs,
            Series = series.ConvertAll(drifts.Apply),
            Published = extras.Published(model),
            Scenarios = extras.Scenarios(model, timeline),
            Targets = [.. targets.Build(model, timeline).Select(drifts.Apply)],
            Unit = unit,
            Timeline = timeline,
            Warnings = warnings,
            Sources = sources,
        };
        ValueChecks.Usable(study, problems);
        Pulses.Check(model, study.Scenarios, problems);
        if (model.StartsAtEquilibrium)
        {
            SteadyStart.Check(model, start!.Place, problems);
        }

        problems.ThrowIfAny();
        return study;
    }

    /// <summary>An expression in a loaded model's names. R0 and declared components come back as columns.</summary>
    public static Expr ParseExpression(Model model, string text, Setting setting, List<string>? warnings = null) =>
        Parse(model, text, setting, warnings, (binder, term) => binder.Bind(term, Context.Anything)).Cells[0]!;

    /// <summary>As <see cref="ParseExpression"/>, with a value for each cell of whatever groups it carries.</summary>
    public static ExprArray ParseArray(Model model, string text, Setting setting, List<string>? warnings = null) =>
        Parse(model, text, setting, warnings, (binder, term) => binder.BindArray(term, Context.Anything));

    private static ExprArray Parse(
        Model model,
        string text,
        Setting setting,
        List<string>? warnings,
        Func<Binder, ExprSyntax, ExprArray> bind
    )
    {
        var problems = new ProblemList();
        var binder = new Binder(
            name => model.Meaning(name.Name),
            () => model.Arrays.Keys.Concat(model.Names.Keys),
            new(model.Groups, Shape.Scalar),
            problems,
            new(model.Calendar is { } calendar ? new(calendar) : null, warnings ?? [])
        );
        var value = bind(
            binder,
            Parser.ParseOption(text, setting, "C / (S + C)", tokens => new ExpressionParser(tokens).Expression())
        );
        problems.ThrowIfAny();
        return value.Changed(Traversal.Unmarked);
    }

    private static SetStatement ParseSetting(string text) =>
        Parser.ParseOption(text, Setting.Set, $"{Setting.Set} beta=0.5", tokens =>
            new StatementParser(tokens).Setting()
        );

    private static string OpeningComment(string text) =>
        string.Join(
                ' ',
                Parser
                    .Lines(text)
                    .Select(line => line.Trim())
                    .TakeWhile(line => line.StartsWith('#'))
                    .Select(line => line.TrimStart('#', ' '))
            )
            .Trim();
}
