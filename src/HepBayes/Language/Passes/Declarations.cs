using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>
/// Which statement declares each name. Names may be used before their declaration, so this comes before any binding.
/// </summary>
internal sealed class Declarations
{
    private readonly OrderedDictionary<string, List<Statement>> byName = [];
    private readonly ProblemList problems;

    public Declarations(IReadOnlyList<Statement> statements, ProblemList problems)
    {
        this.problems = problems;
        foreach (
            var statement in statements.Where(s =>
                s
                    is ParamStatement
                        or StateStatement
                        or LetStatement
                        or GroupStatement
                        or TableStatement
                        or ComponentStatement
                        or FlowStatement { IsNamed: true }
            )
        )
        {
            Declare(statement);
        }

        foreach (
            var prior in statements
                .OfType<PriorStatement>()
                .Where(s => !byName.ContainsKey(s.Subject.Text) && InitialOf(s.Subject.Text) is null)
        )
        {
            Declare(prior);
        }

        foreach (var broken in statements.OfType<BrokenStatement>().Where(s => s.Subject.Text != "t"))
        {
            byName.TryAdd(broken.Subject.Text, [broken]);
        }
    }

    public IEnumerable<string> Names => byName.Keys;

    public IEnumerable<Statement> All => byName.Values.Select(group => group[0]);

    public string R0Name => byName.ContainsKey("R0") ? "R0_ngm" : "R0";

    /// <summary>One statement, or the flows that share the name.</summary>
    public IReadOnlyList<Statement> this[string name] => byName.GetValueOrDefault(name) ?? [];

    /// <summary>
    /// The state whose initial condition a name stands for: <c>S(0)</c>, or <c>init_S</c> as results spell it.
    /// </summary>
    public string? InitialOf(string name)
    {
        if (InitialCondition.FromName(name) is { } initial)
        {
            return initial.State;
        }

        var state = byName.ContainsKey(name) ? null : InitialCondition.FromOutputName(name)?.State;
        return state is not null && this[state] is [StateStatement] ? state : null;
    }

    public bool IsState(Word name)
    {
        if (this[name.Text] is not [StateStatement or BrokenStatement])
        {
            var states = All.OfType<StateStatement>().Select(state => state.Subject.Text);
            problems.Add(
                ErrorCode.UnknownName,
                name.Place,
                $"'{name.Text}' is not a state.",
                Spelling.Suggest(name.Text, states, $"Declare it: state {name.Text} = 0")
            );
        }

        return this[name.Text] is [StateStatement];
    }

    /// <summary>
    /// The name of the parameter or initial condition that a prior, <c>set</c> or scenario is about, or null after a
    /// problem.
    /// </summary>
    public string? ParameterNamed(Word name)
    {
        if (InitialOf(name.Text) is { } state)
        {
            return IsState(name with { Text = state, Place = name.Place }) ? StateVariable.InitialName(state) : null;
        }

        switch (this[name.Text])
        {
            case [ParamStatement or PriorStatement]:
                return name.Text;
            case [StateStatement]:
                problems.Add(
                    ErrorCode.Misplaced,
                    name.Place,
                    $"'{name.Text}' is a state, not a parameter.",
                    $"For its initial value, write {name.Text}(0)."
                );
                break;
            case []:
                var parameters = All.Where(s => s is ParamStatement or PriorStatement).Select(s => s.Subject.Text);
                problems.Add(
                    ErrorCode.UnknownName,
                    name.Place,
                    $"There is no parameter '{name.Text}'.",
                    Spelling.Suggest(name.Text, parameters, "Declare it with param.")
                );
                break;
            case [TableStatement]:
                problems.Add(
                    ErrorCode.Misplaced,
                    name.Place,
                    $"'{name.Text}' is read from a table, so it is not a parameter.",
                    "A scenario can change it. Otherwise multiply it by a parameter where it is used."
                );
                break;
            case [not BrokenStatement and var other, ..]:
                problems.Add(
                    ErrorCode.Misplaced,
                    name.Place,
                    $"'{name.Text}' is computed at {other.Place}, so it is not a parameter.",
                    "Declare it with param there."
                );
                break;
        }

        return null;
    }

    private void Declare(Statement statement)
    {
        var name = statement.Subject.Text;
        if (name == "t")
        {
            problems.Add(
                ErrorCode.Repeated,
                statement.Place,
                "The name t is reserved for time.",
                "Choose another name."
            );
        }
        else if (!byName.TryGetValue(name, out var earlier))
        {
            byName[name] = [statement];
        }
        else if (
            statement is FlowStatement flow
            && earlier[0] is FlowStatement first
            && first.IsInfection == flow.IsInfection
        )
        {
            earlier.Add(statement);
        }
        else
        {
            var remedy =
                earlier[0] is ParamStatement ? $"To change its value, write set {name} = ..."
                : earlier[0] is StateStatement ? $"To change its initial value, write set {name}(0) = ..."
                : "Rename one of them.";
            problems.Add(
                ErrorCode.Repeated,
                statement.Place,
                $"'{name}' is already declared at {earlier[0].Place}.",
                remedy
            );
        }
    }
}
