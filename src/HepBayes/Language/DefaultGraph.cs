using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// All the defaults of a model as one graph, in which a parameter rests on its default. A sum that every cell's default
/// shares, as in <c>people / sum(people)</c>, is then visited once and not once for each cell.
/// </summary>
internal sealed class DefaultGraph
{
    private readonly Dictionary<Expr, Parameter> bySymbol;

    /// <summary>Each after all that it rests on. Those that rest on a circle are left out.</summary>
    private readonly List<Expr> nodes;

    public DefaultGraph(IReadOnlyList<Parameter> parameters)
    {
        bySymbol = parameters.ToDictionary(p => p.Symbol);
        nodes = Dependencies.Order(
            bySymbol.Keys.Concat(parameters.Select(p => p.Default)).Nodes(),
            node => node,
            Below
        );
        Ordered = [.. nodes.Where(bySymbol.ContainsKey).Select(symbol => bySymbol[symbol])];
    }

    /// <summary>The parameters, each after those that its default uses.</summary>
    public IReadOnlyList<Parameter> Ordered { get; }

    /// <summary>Each parameter's default with all others filled in, by its symbol.</summary>
    /// <param name="given">A value to take in the place of a parameter's default, or null.</param>
    public Dictionary<Expr, Expr> Values(Func<Parameter, Expr?> given)
    {
        var (all, values) = (new Dictionary<Expr, Expr>(nodes.Count), new Dictionary<Expr, Expr>(bySymbol.Count));
        Converter<Expr, Expr> valueOf = node => all[node];
        foreach (var node in nodes)
        {
            all[node] =
                bySymbol.TryGetValue(node, out var p) ? values[node] = given(p) ?? all[p.Default]
                : node.Operands.Length == 0 ? node
                : node.With(Array.ConvertAll(node.Operands, valueOf));
        }

        return values;
    }

    /// <summary>The first parameter whose default, with all others filled in, nests deeper than a limit.</summary>
    public Parameter? DeeperThan(int limit)
    {
        var depths = new Dictionary<Expr, int>();
        foreach (var node in nodes)
        {
            var below = Below(node).Select(used => depths[used]).DefaultIfEmpty().Max();
            depths[node] = below + (node.Operands.Length > 0 ? 1 : 0);
        }

        return Ordered.FirstOrDefault(p => depths[p.Default] > limit);
    }

    private Expr[] Below(Expr node) => bySymbol.TryGetValue(node, out var p) ? [p.Default] : node.Operands;
}
