using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics.Sparse;

namespace HepBayes.Reproduction;

/// <summary>
/// A route, and the way from the state entered on infection to the state that infects. States are positions among the
/// infected.
/// </summary>
/// <param name="Path">A loop-free path, or null for all paths from any entry taken together.</param>
internal sealed record Pathway(string Route, int Infecting, int[]? Path);

/// <summary>A named sum of pathways.</summary>
internal sealed record ComponentPlan(string Name, IReadOnlyList<Pathway> Pathways);

/// <summary>
/// Lists a model's pathways and sorts them into its components. A model that declares none gets one for each pathway.
/// </summary>
internal sealed class Pathways
{
    private const int MaxListed = 5000,
        MaxNamed = 24;

    private readonly Model model;
    private readonly int[][] next;
    private readonly List<Pathway> byState;
    private readonly Lazy<List<Pathway>?> listed;

    public Pathways(Model model, Linearisation linear)
    {
        this.model = model;
        var moves = linear.Moves.ToLookup(move => move.From, move => move.To);
        next = [.. Enumerable.Range(0, linear.Size).Select(from => moves[from].Order().ToArray())];
        var loops = StrongComponents.Of(next);
        Loops = Array.ConvertAll(StrongComponents.Membership(loops), owner => loops[owner]);
        var reached = Dependencies.Closure(linear.Entries, state => next[state]);
        byState =
        [
            .. linear
                .Sources()
                .Where(s => reached.Contains(s.Infecting))
                .Select(s => new Pathway(s.Route, s.Infecting, null)),
        ];

        listed = new(() => ByPath(linear.Entries));
        Components =
            model.Components.Count > 0 ? [.. model.Components.Select(Declared)] : Automatic(linear.Routes.Count > 1);
    }

    public IReadOnlyList<ComponentPlan> Components { get; }

    /// <summary>Every route with every loop-free path. Null if there are too many.</summary>
    private List<Pathway>? Listed => listed.Value;

    /// <summary>For each infected state, the states that it can reach and return from, itself included.</summary>
    public int[][] Loops { get; }

    /// <summary>
    /// Pathways that do not overlap and add up to R0: by path where they are few, else by route and infecting state.
    /// </summary>
    public IReadOnlyList<Pathway> All => Listed?.Count <= MaxNamed ? Listed : byState;

    /// <summary>The single paths that make up a pathway. Null if the model has too many to write out.</summary>
    public IEnumerable<Pathway>? PathsOf(Pathway pathway) =>
        Listed?.Count <= MaxNamed
            ? Listed.Where(p => p == pathway || (pathway.Path is null && p with { Path = null } == pathway))
            : null;

    private List<Pathway>? ByPath(int[] entries)
    {
        var paths = entries.SelectMany(entry => PathsFrom([entry])).Take(MaxListed + 1).ToList();
        var ending = paths.ToLookup(path => path[^1]);
        return paths.Count > MaxListed
            ? null
            : [.. byState.SelectMany(p => ending[p.Infecting].Select(path => p with { Path = path }))];
    }

    private IEnumerable<int[]> PathsFrom(int[] first)
    {
        var pending = new Stack<int[]>([first]);
        while (pending.TryPop(out var path))
        {
            yield return path;
            foreach (var state in next[path[^1]].Except(path).Reverse())
            {
                pending.Push([.. path, state]);
            }
        }
    }

    private ComponentPlan Declared(Component component)
    {
        var candidates =
            component.Through.Count == 0
                ? byState
                : Listed
                    ?? throw new InputException(
                        ErrorCode.EmptyComponent,
                        component.Place,
                        $"The model has more than {MaxListed} paths, too many to filter with through.",
                        "Use by and from alone."
                    );
        var infecting = component.From.ToHashSet();
        List<Pathway> chosen =
        [
            .. candidates.Where(p =>
                (component.Route ?? p.Route) == p.Route
                && (component.From.Count == 0 || infecting.Contains(model.Infected[p.Infecting]))
                && component.Through.All(cells => p.Path!.Any(i => cells.Contains(model.Infected[i])))
            ),
        ];
        return chosen.Count > 0
            ? new(component.Name, chosen)
            : throw new InputException(
                ErrorCode.EmptyComponent,
                component.Place,
                $"No pathway matches {component.Name}.",
                $"The pathways are: {string.Join("; ", All.Take(MaxNamed).Select(Describe))}."
            );
    }

    private string Describe(Pathway p) =>
        $"by {p.Route} {(p.Path is null ? "from" : "through")} {string.Join(", ", StatesOf(p))}";

    private IEnumerable<string> StatesOf(Pathway p) => (p.Path ?? [p.Infecting]).Select(i => model.Infected[i]);

    /// <summary>
    /// With groups, a component holds all cells of a route and a state, or of a route if those are many.
    /// </summary>
    private List<ComponentPlan> Automatic(bool nameRoutes)
    {
        var cells = model.InfectedCells();
        string Name(Pathway pathway, IEnumerable<string> states) =>
            string.Join('_', ["R", .. nameRoutes ? [pathway.Route] : Array.Empty<string>(), .. states]);
        var folded = byState.GroupBy(p => Name(p, [cells[p.Infecting]?.Array ?? model.Infected[p.Infecting]])).ToList();
        var plans = Array.TrueForAll(cells, cell => cell is null)
            ? All.Select(pathway => new ComponentPlan(Name(pathway, StatesOf(pathway)), [pathway]))
            : (folded.Count <= MaxNamed ? folded : byState.GroupBy(p => $"R_{p.Route}")).Select(
                same => new ComponentPlan(same.Key, [.. same])
            );

        var taken = model.Names.Keys.Concat(model.Arrays.Keys).ToHashSet();
        string Unused(string name) => taken.Add(name) ? name : Unused(name + "_ngm");
        return [.. plans.Select(plan => plan with { Name = Unused(plan.Name) })];
    }
}
