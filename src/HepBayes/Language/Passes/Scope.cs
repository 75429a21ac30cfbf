using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>The meanings of a study's names. A definition is bound when it is first needed.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, ExprArray?> meanings = [];
    private readonly HashSet<string> used = [];
    private readonly bool hasR0;

    public Scope(IReadOnlyList<Statement> statements, ProblemList problems, DateReader dates, InputFiles files)
    {
        (Statements, Problems, Declarations) = (statements, problems, new(statements, problems));
        hasR0 = statements.Any(s => s is InfectedStatement);
        Files = files;
        var start = statements.OfType<StartStatement>().LastOrDefault()?.Subject;
        Start = start is null ? null : () => dates.TimeOf(TimeAxis.Parse(start), start.Place);
        Groups = GroupSet.Read(statements, problems, files);
        Binder = new(Use, () => Declarations.Names, Groups, problems, dates);
        Shapes = new(this);
        Flows = new(this);
    }

    public IReadOnlyList<Statement> Statements { get; }

    public ProblemList Problems { get; }

    public Declarations Declarations { get; }

    public Binder Binder { get; }

    /// <summary>The time on the start line, if there is one.</summary>
    public Func<double>? Start { get; }

    public InputFiles Files { get; }

    public GroupSet Groups { get; }

    public Shapes Shapes { get; }

    public FlowPass Flows { get; }

    /// <summary>
    /// For the right side of a prior or a set line. One about an initial value reads inputs at the start.
    /// </summary>
    public Context Fixed(string what, ParameterCells left) =>
        Context.Fixed(what) with
        {
            InputsAt = InitialCondition.FromName(left.Names[0]) is null ? null : Start,
        };

    public bool IsUsed(string name) => used.Contains(name);

    public Dictionary<string, ExprArray> AllMeanings()
    {
        var all = Declarations
            .All.Where(s => s is not GroupStatement)
            .ToDictionary(s => s.Subject.Text, s => Meaning(new(s.Subject.Text, false, s.Place))!);
        if (hasR0)
        {
            all.TryAdd(Declarations.R0Name, Expr.Column(Declarations.R0Name));
        }

        return all;
    }

    /// <summary>
    /// The last statement for each key. A later file may overrule one that it uses, but within a file a repeat is a
    /// mistake.
    /// </summary>
    public List<T> Latest<T>(Func<T, string?> key, string what)
        where T : Statement
    {
        var latest = new OrderedDictionary<string, T>();
        foreach (var statement in Statements.OfType<T>())
        {
            if (key(statement) is not { } name)
            {
                continue;
            }

            if (latest.TryGetValue(name, out var earlier) && earlier.Source?.Key == statement.Source?.Key)
            {
                Problems.Add(
                    ErrorCode.Repeated,
                    statement.Place,
                    $"{$"{what} {name}".TrimEnd()} is already given at {earlier.Place}.",
                    "Keep one of the two lines."
                );
            }

            latest[name] = statement;
        }

        return [.. latest.Values];
    }

    /// <summary>Null if nothing has the name.</summary>
    public ExprArray? Meaning(NameSyntax name) =>
        Declarations[name.Name] switch
        {
            [ParamStatement or PriorStatement] => Defined(name, () => Symbols(name.Name, Expr.Parameter)),
            [StateStatement] => Defined(name, () => Symbols(name.Name, Expr.State)),
            [ComponentStatement] => Expr.Column(name.Name),
            [BrokenStatement] => Binder.StandIn,
            [TableStatement table] => Defined(name, () => Problems.Try(() => Input(table)) ?? Binder.StandIn),
            [LetStatement let] => Defined(name, () => Binder.BindArray(let.Value, Context.Anything)),
            [FlowStatement, ..] and var flows => Defined(name, () => Flows.Total(flows.Cast<FlowStatement>())),
            _ when Declarations.InitialOf(name.Name) is { } state && Declarations[state] is [StateStatement] => Symbols(
                state,
                cell => Expr.Parameter(StateVariable.InitialName(cell))
            ),
            _ => hasR0 && name.Name == Declarations.R0Name ? (ExprArray)Expr.Column(name.Name) : null,
        };

    private ExprArray? Use(NameSyntax name)
    {
        used.Add(name.Name);
        return Meaning(name);
    }

    private ExprArray Input(TableStatement table)
    {
        var values = Files.Table(table, Groups.Declared(table.Selectors ?? []));
        return table.Shift is null
            ? values
            : ExprArray.Combine(values.Shape, [values, Symbols(table.Shift, Expr.Parameter)], Expr.Sum);
    }

    private ExprArray Symbols(string name, Func<string, Expr> symbol)
    {
        var shape = Shapes.Of(name);
        return Shapes.IsBroken(name) ? Binder.StandIn : ExprArray.Of(shape, cell => symbol(shape.NameOf(name, cell)));
    }

    private ExprArray Defined(NameSyntax name, Func<ExprArray> bind)
    {
        if (meanings.TryAdd(name.Name, null))
        {
            meanings[name.Name] = bind();
        }

        return meanings[name.Name]
            ?? Binder.Fail(
                ErrorCode.Circular,
                name.Place,
                $"'{name.Name}' is defined in terms of itself.",
                "Break the circle, or make it a state with an equation."
            );
    }
}
