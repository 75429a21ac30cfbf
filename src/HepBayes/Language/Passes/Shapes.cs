using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>
/// Some cells of a parameter, or of a state's initial value, as the left side of a statement names them.
/// </summary>
/// <param name="Names">The parameter of each chosen cell, such as <c>q[15]</c> or <c>S[15](0)</c>.</param>
internal sealed record ParameterCells(Selection Cells, string[] Names);

/// <summary>The groups of each state and parameter, and the cells that the left side of a statement means.</summary>
internal sealed class Shapes(Scope scope)
{
    private readonly Dictionary<string, Shape> known = [];
    private readonly HashSet<string> broken = [];
    private readonly ILookup<string, Statement> splitters = scope
        .Statements.Where(s => s is PriorStatement or SetStatement && s is { Selectors: not null, Source: not null })
        .ToLookup(s => s.Subject.Text);

    /// <summary>Whether the brackets that give a name its groups were refused.</summary>
    public bool IsBroken(string name) => Of(name) is not null && broken.Contains(name);

    /// <summary>
    /// A state has its own groups, or those of <c>split by</c>. A parameter has its own, or if it was declared without
    /// any, those in the brackets of its priors and the whole groups in those of its <c>set</c> lines.
    /// </summary>
    public Shape Of(string name)
    {
        if (known.TryAdd(name, Shape.Scalar))
        {
            var declaration = scope.Declarations[name][0];
            var shape = scope.Problems.Try(() => GroupSet.Limited(Find(declaration), declaration.Place));
            known[name] = shape ?? Shape.Scalar;
            broken.UnionWith(shape is null ? [name] : []);
        }

        return known[name];
    }

    /// <summary>
    /// The groups in a statement's brackets, if they are all of its subject's. A list of values follows them.
    /// </summary>
    public IReadOnlyList<Group>? Written(Statement statement)
    {
        var named = statement.Selectors?.Select(scope.Binder.Selections.WholeGroup).OfType<Group>().ToList();
        var name = scope.Declarations.InitialOf(statement.Subject.Text) ?? statement.Subject.Text;
        if (named?.Count == Of(name).Groups.Count)
        {
            return named;
        }

        var declaration = scope.Declarations[name][0];
        return ReferenceEquals(declaration, statement) ? null : Written(declaration);
    }

    /// <summary>The cells that a state with its brackets means, or null after a problem.</summary>
    public Selection? OfState(Reference state) =>
        scope.Declarations.IsState(state.Name) ? Select(state.Text, state.Selectors) : null;

    /// <summary>The full names of those cells.</summary>
    public IEnumerable<string> StateNames(Reference state) =>
        OfState(state) is { } chosen ? chosen.Cells.Select(cell => chosen.Shape.NameOf(state.Text, cell)) : [];

    /// <summary>What a prior, <c>set</c> or scenario is about, or null after a problem.</summary>
    public ParameterCells? OfParameter(Statement statement)
    {
        if (scope.Declarations.ParameterNamed(statement.Subject) is not { } name)
        {
            return null;
        }

        var state = InitialCondition.FromName(name)?.State;
        if (Select(state ?? name, statement.Selectors) is not { } chosen)
        {
            return null;
        }

        var names = chosen.Cells.Select(cell => chosen.Shape.NameOf(state ?? name, cell));
        return new(chosen, [.. state is null ? names : names.Select(StateVariable.InitialName)]);
    }

    /// <summary>
    /// The last statement for each cell. A later file may overrule one that it uses, and a line for some cells an
    /// earlier one for more. Any other repeat within a file is a mistake.
    /// </summary>
    /// <param name="cells">The names of the cells that a statement is about, or null after a problem.</param>
    /// <returns>Each statement that still counts, with the cells for which it does.</returns>
    public List<(T Statement, HashSet<string> Cells)> Latest<T>(Func<T, IReadOnlyList<string>?> cells, string what)
        where T : Statement
    {
        var latest = new OrderedDictionary<string, (T Statement, int Count)>();
        foreach (var statement in scope.Statements.OfType<T>())
        {
            var names = cells(statement) ?? [];
            var earlier = names.Where(latest.ContainsKey).Select(name => (Name: name, Line: latest[name])).ToList();
            var isException = earlier.Count == names.Count && earlier.TrueForAll(e => e.Line.Count > names.Count);
            foreach (var (name, line) in earlier.Where(e => e.Line.Statement.Source?.Key == statement.Source?.Key))
            {
                if (!isException)
                {
                    scope.Problems.Add(
                        ErrorCode.Repeated,
                        statement.Place,
                        $"{what} {name} is already given at {line.Statement.Place}.",
                        "Keep one of the two lines."
                    );
                }

                break;
            }

            foreach (var name in names)
            {
                latest[name] = (statement, names.Count);
            }
        }

        return
        [
            .. latest
                .GroupBy(
                    pair => pair.Value.Statement,
                    pair => pair.Key,
                    (IEqualityComparer<T>)ReferenceEqualityComparer.Instance
                )
                .Select(line => (line.Key, line.ToHashSet())),
        ];
    }

    private Selection? Select(string name, IReadOnlyList<Selector>? selectors) =>
        IsBroken(name) ? null : scope.Problems.Try(() => scope.Binder.Selections.Bind(Of(name), selectors, name));

    private Shape Find(Statement declaration)
    {
        if (declaration is not PriorStatement && declaration.Selectors is { } own)
        {
            return new(scope.Groups.Declared(own));
        }

        var (name, selections) = (declaration.Subject.Text, scope.Binder.Selections);
        IEnumerable<Group> Named(Statement s) =>
            s is PriorStatement
                ? s.Selectors!.SelectMany(selector => selections.Mentioned(selector, name))
                : s.Selectors!.Select(selections.WholeGroup).OfType<Group>();
        return declaration is StateStatement ? scope.Groups.Split : new(splitters[name].SelectMany(Named));
    }
}
