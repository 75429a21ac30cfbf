using System.Runtime.CompilerServices;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>A parameter or an initial condition. The default may be an expression of other parameters.</summary>
internal sealed record Parameter(string Name, Expr Default, string Description, Place Place)
{
    public string Name { get; } = Name;

    public Expr Symbol { get; } = Expr.Parameter(Name);

    /// <summary>Null for an ordinary parameter.</summary>
    public InitialCondition? Initial { get; init; }

    /// <summary>Null without groups. For an initial condition it is the state's.</summary>
    public Element? Element { get; init; }

    /// <summary>The name without its cell: <c>q</c> for <c>q[15]</c>, and <c>S(0)</c> for <c>S[15](0)</c>.</summary>
    public string ArrayName =>
        Element is null ? Name
        : IsInitial ? StateVariable.InitialName(Element.Array)
        : Element.Array;

    public bool IsInitial => Initial is not null;

    /// <summary>The name in results: <c>init_S</c> for <c>S(0)</c>.</summary>
    public string OutputName => Initial?.OutputName ?? Name;
}

/// <param name="Rate">The derivative, with new infections marked.</param>
internal sealed record StateVariable(string Name, Expr Rate, string Description, Place Place)
{
    public string Name { get; } = Name;

    public Expr Symbol { get; } = Expr.State(Name);

    /// <summary>Null without groups.</summary>
    public Element? Element { get; init; }

    public Expr Initial { get; } = Expr.Parameter(InitialName(Name));

    public static string InitialName(string state) => new InitialCondition(state).Name;
}

/// <param name="Name">The same for all the cells of a flow. For an infection it is the route.</param>
internal sealed record Flow(string? Name, string? From, string? To, Expr Rate, bool IsInfection)
{
    /// <summary>The cell that it runs in, or null without groups. The array of an unnamed flow is empty.</summary>
    public Element? Element { get; init; }

    /// <summary>The group along which it ages people, or null for a flow that is written out.</summary>
    public Group? Ageing { get; init; }

    /// <summary>The rate as its statement writes it for all the cells, without spaces.</summary>
    public string RateText { get; init; } = "";

    /// <summary>Its statement's, which all the cells share.</summary>
    public Place? Place { get; init; }
}

/// <summary>
/// A named part of R0. A path must pass one state of each list in <paramref name="Through"/>, and end in one of
/// <paramref name="From"/>.
/// </summary>
internal sealed record Component(
    string Name,
    string? Route,
    IReadOnlyList<IReadOnlyList<string>> Through,
    IReadOnlyList<string> From,
    Place Place
);

/// <summary>
/// An extra quantity: an expression of parameters, with R0 and its components as <see cref="Op.Column"/> nodes.
/// </summary>
internal sealed record Report(string Name, Expr Value, string Description)
{
    /// <summary>Null without groups.</summary>
    public Element? Element { get; init; }
}

/// <summary>An intervention: from a time on, parameters take new values, written in terms of the old ones.</summary>
internal sealed record Scenario(string Name, double From, IReadOnlyDictionary<Expr, Expr> Changes, Place Place);

/// <summary>
/// A checked model. Its expressions hold parameters as symbols until <see cref="Expand"/> fixes them.
/// </summary>
internal sealed record Model
{
    /// <summary>Kept by the list and not in a field, which a changed copy of the model would inherit.</summary>
    private static readonly ConditionalWeakTable<IReadOnlyList<Parameter>, DefaultGraph> Graphs = [];

    /// <summary>The file that was loaded, for messages about the model as a whole.</summary>
    public required Place Place { get; init; }

    /// <summary>In the order in which they name a cell: those of <c>split by</c>, then the others.</summary>
    public IReadOnlyList<Group> Groups { get; init; } = [];

    /// <summary>What each name with groups stands for, such as <c>C</c> or a table.</summary>
    public IReadOnlyDictionary<string, ExprArray> Arrays { get; init; } = new Dictionary<string, ExprArray>();

    /// <summary>The parameters in the order declared, then the initial conditions.</summary>
    public required IReadOnlyList<Parameter> Parameters { get; init; }

    public required IReadOnlyList<StateVariable> States { get; init; }

    public required IReadOnlyList<Flow> Flows { get; init; }

    /// <summary>Instant flows, whose rates hold impulses. They are no part of the states' rates.</summary>
    public IReadOnlyList<Flow> Pulses { get; init; } = [];

    /// <summary>The instant flows of yearly ageing, which come before any pulse at the same time.</summary>
    public IReadOnlyList<Flow> Shifts { get; init; } = [];

    public required IReadOnlyList<string> Infected { get; init; }

    public required IReadOnlyDictionary<Expr, Expr> DiseaseFree { get; init; }

    public required IReadOnlyList<Component> Components { get; init; }

    public required IReadOnlyList<Report> Reports { get; init; }

    /// <summary>
    /// What every name stands for: parameters, states, lets, named flows, reports, R0 and declared components.
    /// Those with groups are here cell by cell, as <c>C[15,female]</c>, and whole in <see cref="Arrays"/>.
    /// </summary>
    public required IReadOnlyDictionary<string, Expr> Names { get; init; }

    /// <summary><c>R0</c>, or <c>R0_ngm</c> if the model declares its own R0.</summary>
    public required string R0Name { get; init; }

    /// <summary>The time at which the initial conditions hold.</summary>
    public double Start { get; init; }

    /// <summary>Whether the initial conditions give only conserved totals and a guess at a steady state.</summary>
    public bool StartsAtEquilibrium { get; init; }

    /// <summary>What gives a date in an expression its time. Null if the model has no time unit.</summary>
    public Timeline? Calendar { get; init; }

    public DefaultGraph Defaults => Graphs.GetValue(Parameters, all => new(all));

    public bool HasR0 => Infected.Count > 0;

    /// <summary>For each state, a sum of all that it depends on: its rate, its initial value and its pulses.</summary>
    public Expr[] Influences()
    {
        var pulses = Pulses
            .Concat(Shifts)
            .SelectMany(flow => new[] { (State: flow.From, flow.Rate), (State: flow.To, flow.Rate) })
            .ToLookup(end => end.State, end => end.Rate);
        return [.. States.Select(s => Expr.Sum([s.Rate, s.Initial, .. pulses[s.Name]]))];
    }

    /// <summary>For each infected state, its cell; null for one without groups.</summary>
    public Element?[] InfectedCells()
    {
        var cells = States.ToDictionary(state => state.Name, state => state.Element);
        return [.. Infected.Select(name => cells[name])];
    }

    /// <summary>The states that no flow enters or leaves.</summary>
    public IEnumerable<StateVariable> StatesWithoutFlows()
    {
        var inFlows = Flows.SelectMany(flow => new[] { flow.From, flow.To }).ToHashSet();
        return States.Where(s => !inFlows.Contains(s.Name));
    }

    /// <summary>A parameter by its name in the language or in results.</summary>
    public Parameter? Find(string name) =>
        Parameters.FirstOrDefault(p => p.Name == name) ?? Parameters.FirstOrDefault(p => p.OutputName == name);

    /// <summary>What a name stands for in an expression, with its groups, or null.</summary>
    public ExprArray? Meaning(string name)
    {
        if (Arrays.TryGetValue(name, out var array))
        {
            return array;
        }

        if ((Names.GetValueOrDefault(name) ?? Find(name)?.Symbol) is { } scalar)
        {
            return scalar;
        }

        var state = (InitialCondition.FromName(name) ?? InitialCondition.FromOutputName(name))?.State;
        return States.Any(s => s.Element is not null && s.Element.Array == state)
            ? Arrays[state!].Changed(cells => [.. cells.Select(s => Expr.Parameter(StateVariable.InitialName(s.Name)))])
            : null;
    }

    public Parameter Get(string name, Place? place = null) =>
        Find(name)
        ?? throw new InputException(
            ErrorCode.UnknownName,
            place ?? Place,
            $"The model has no parameter '{name}'.",
            Parameters.FirstOrDefault(p => p.ArrayName == name) is { } cell
                ? $"It has one for each cell. Name one, such as {cell.Name}, or multiply them all by a new parameter."
                : Spelling.Suggest(name, Parameters.Select(p => p.Name), ListParameters())
        );

    public double[] DefaultValues(IEnumerable<Parameter> parameters) =>
        [.. Expand(parameters.Select(p => p.Symbol), []).Select(value => value.Value)];

    public Model WithDefaults(IReadOnlyDictionary<string, double> values) =>
        this with
        {
            Parameters =
            [
                .. Parameters.Select(p => values.TryGetValue(p.Name, out var value) ? p with { Default = value } : p),
            ],
        };

    /// <summary>
    /// Replaces every parameter but the <paramref name="free"/> ones by its default, and moves lags onto the states.
    /// Under a scenario, a changed parameter and all that is derived from it switch at the scenario's time.
    /// </summary>
    public Expr[] Expand(IEnumerable<Expr> expressions, IEnumerable<Parameter> free, Scenario? scenario = null)
    {
        if (scenario is null && ReferenceEquals(free, Parameters))
        {
            return WithLagsOnStates(expressions, null);
        }

        var symbols = free.Select(p => p.Symbol).Distinct().ToDictionary(symbol => symbol);
        var before = Defaults.Values(symbols);
        var values = before;
        if (scenario is not null)
        {
            var kept = Parameters.Where(p => p.IsInitial || symbols.ContainsKey(p.Symbol));
            var given = kept.ToDictionary(p => p.Symbol, p => before(p.Symbol)!);
            foreach (var (symbol, value) in scenario.Changes.Keys.Zip(scenario.Changes.Values.Rewrite(before)))
            {
                given[symbol] = value;
            }

            var after = Defaults.Values(given);
            values = e => before(e) is { } old ? Expr.If(Expr.Time >= scenario.From, after(e)!, old) : null;
        }

        return WithLagsOnStates(expressions.Rewrite(e => e.Has(Uses.Parameter) ? values(e) : e), scenario);
    }

    /// <summary>
    /// The parameters, each after those that its default uses. Any that depend on themselves are left out.
    /// </summary>
    public IReadOnlyList<Parameter> InDependencyOrder() => Defaults.Ordered;

    private static Expr[] WithLagsOnStates(IEnumerable<Expr> expressions, Scenario? scenario) =>
        expressions.Transform(
            node =>
                node.Op == Op.Lag ? Expr.Lag(node.A, node.B)
                : node.Op == Op.Impulse && scenario is not null
                    ? Language.Pulses.Split(node, Expr.Time >= scenario.From)
                : node,
            within: scenario is null ? Uses.Lag : null
        );

    private string ListParameters() =>
        $"Its parameters are: {string.Join(", ", Parameters.Select(p => p.ArrayName).Distinct().Take(40))}.";
}
