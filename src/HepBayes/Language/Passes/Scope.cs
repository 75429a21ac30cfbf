using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>The meanings of a study's names. A definition is bound when it is first needed.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Expr?> meanings = [];
    private readonly HashSet<string> used = [];
    private readonly bool hasR0;

    public Scope(IReadOnlyList<Statement> statements, ProblemList problems, DateReader dates)
    {
        (Statements, Problems, Declarations) = (statements, problems, new(statements, problems));
        hasR0 = statements.Any(s => s is InfectedStatement);
        Binder = new(Use, () => Declarations.Names, problems, dates);
    }

    public IReadOnlyList<Statement> Statements { get; }

    public ProblemList Problems { get; }

    public Declarations Declarations { get; }

    public Binder Binder { get; }

    public bool IsUsed(string name) => used.Contains(name);

    public Dictionary<string, Expr> AllMeanings()
    {
        var all = Declarations.All.ToDictionary(
            s => s.Subject.Text,
            s => Meaning(new(s.Subject.Text, false, s.Place))!
        );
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

    private Expr? Use(NameSyntax name)
    {
        used.Add(name.Name);
        return Meaning(name);
    }

    private Expr? Meaning(NameSyntax name) =>
        Declarations[name.Name] switch
        {
            [ParamStatement or PriorStatement] => Expr.Parameter(name.Name),
            [StateStatement] => Expr.State(name.Name),
            [ComponentStatement] => Expr.Column(name.Name),
            [BrokenStatement] => Binder.StandIn,
            [LetStatement let] => Defined(name, () => Binder.Bind(let.Value, Context.Anything)),
            [FlowStatement, ..] and var flows => Defined(name, () =>
                Expr.Sum([.. flows.Select(flow => Binder.Bind(((FlowStatement)flow).Rate, Context.Rate))])
            ),
            _ when Declarations.InitialOf(name.Name) is { } state && Declarations[state] is [StateStatement] =>
                Expr.Parameter(StateVariable.InitialName(state)),
            _ => hasR0 && name.Name == Declarations.R0Name ? Expr.Column(name.Name) : null,
        };

    private Expr Defined(NameSyntax name, Func<Expr> bind)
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
