using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// All the defaults of a model as one graph, in which a parameter rests on its default. A sum that every cell's default
/// shares, as in <c>people / sum(people)</c>, is then visited once and not once for each cell.
/// </summary>
internal sealed class DefaultGraph
{
    private readonly Dictionary<Expr, Parameter> bySymbol;

    /// <summary>Each parameter's default with all others filled in. Those that rest on a circle are left out.</summary>
    private readonly Dictionary<Expr, Expr> filled;

    /// <summary>The parameters whose defaults use others, each after those.</summary>
    private readonly List<Parameter> derived;

    public DefaultGraph(IReadOnlyList<Parameter> parameters)
    {
        bySymbol = parameters.ToDictionary(p => p.Symbol);
        var isPlain = parameters.ToLookup(p => !p.Default.Has(Uses.Parameter));
        var nodes = isPlain[false].SelectMany(p => new[] { p.Symbol, p.Default }).Nodes(e => !e.Has(Uses.Parameter));
        derived =
        [
            .. Dependencies
                .Order(nodes, node => node, node => node.Has(Uses.Parameter) ? Below(node) : [])
                .Where(node => node.Op == Op.Parameter && bySymbol.ContainsKey(node))
                .Select(symbol => bySymbol[symbol])
                .Where(p => p.Default.Has(Uses.Parameter)),
        ];
        Ordered = [.. isPlain[true], .. derived];
        filled = isPlain[true].ToDictionary(p => p.Symbol, p => p.Default);
        Fill(filled, derived, filled.GetValueOrDefault);
    }

    /// <summary>The parameters, each after those that its default uses.</summary>
    public IReadOnlyList<Parameter> Ordered { get; }

    /// <summary>For a parameter's symbol, its default with all others filled in. Null for any other node.</summary>
    /// <param name="given">Values to take in the place of some parameters' defaults, by their symbols.</param>
    public Func<Expr, Expr?> Values(Dictionary<Expr, Expr> given)
    {
        var changed = new Dictionary<Expr, Expr>();
        Expr? ValueOf(Expr e) =>
            e.Op == Op.Parameter
                ? given.GetValueOrDefault(e) ?? changed.GetValueOrDefault(e) ?? filled.GetValueOrDefault(e)
                : null;
        Fill(changed, given.Count == 0 ? [] : derived.FindAll(p => !given.ContainsKey(p.Symbol)), ValueOf);
        return ValueOf;
    }

    /// <summary>The first parameter whose default, with all others filled in, nests deeper than a limit.</summary>
    public Parameter? DeeperThan(int limit)
    {
        using var walk = Walk.Of(Ordered.SelectMany(p => new[] { p.Default, p.Symbol }));
        var depths = new int[walk.Count];
        for (var at = 0; at < depths.Length; at++)
        {
            var node = walk.Nodes[at];
            foreach (var used in Below(node))
            {
                depths[at] = Math.Max(depths[at], depths[walk[used]] + (node.Operands.Length > 0 ? 1 : 0));
            }
        }

        return Ordered.FirstOrDefault(p => depths[walk[p.Default]] > limit);
    }

    /// <summary>Adds the values of some parameters, each of which may use those before it.</summary>
    private static void Fill(Dictionary<Expr, Expr> values, List<Parameter> parameters, Func<Expr, Expr?> valueOf)
    {
        Func<Expr, Expr?> known = e =>
            e.Op == Op.Parameter ? valueOf(e)
            : e.Has(Uses.Parameter) ? null
            : e;
        using var walk = Walk.Of([]);
        foreach (var parameter in parameters)
        {
            var done = walk.Count;
            walk.Add([parameter.Default], known);
            for (var at = done; at < walk.Count; at++)
            {
                walk.StandIns[at] ??= walk.Rebuilt(walk.Nodes[at]);
            }

            values[parameter.Symbol] = walk.StandIns[walk[parameter.Default]]!;
        }
    }

    private Expr[] Below(Expr node) =>
        node.Op == Op.Parameter && bySymbol.TryGetValue(node, out var p) ? [p.Default] : node.Operands;
}
