namespace HepBayes.Symbolic;

/// <summary>Walks and rebuilds expression graphs, visiting a shared node once and using no recursion.</summary>
internal static class Traversal
{
    /// <summary>
    /// Every distinct node, operands first. Nodes for which <paramref name="isLeaf"/> holds are not entered.
    /// </summary>
    public static List<Expr> Nodes(this IEnumerable<Expr> roots, Func<Expr, bool>? isLeaf = null)
    {
        using var walk = Walk.Of(roots, isLeaf is null ? null : node => isLeaf(node) ? node : null);
        return [.. walk.Nodes];
    }

    public static Expr[] Find(this IEnumerable<Expr> roots, Op op)
    {
        var mark = op switch
        {
            Op.Parameter => Uses.Parameter,
            Op.State => Uses.State,
            Op.Lag => Uses.Lag,
            Op.New => Uses.New,
            _ => Uses.Nothing,
        };
        using var walk = Walk.Of(roots, node => (node.Uses & mark) == mark ? null : node);
        List<Expr> found = [];
        foreach (var node in walk.Nodes)
        {
            if (node.Op == op)
            {
                found.Add(node);
            }
        }

        return [.. found];
    }

    public static Expr[] Find(this Expr root, Op op) => root.IsConstant && op != Op.Constant ? [] : Find([root], op);

    /// <summary>The nodes that match, and all that have such a node inside them.</summary>
    public static HashSet<Expr> Containing(this IEnumerable<Expr> roots, Func<Expr, bool> matches)
    {
        using var walk = Walk.Of(roots);
        var isFound = new bool[walk.Count];
        var found = new HashSet<Expr>();
        for (var at = 0; at < isFound.Length; at++)
        {
            var node = walk.Nodes[at];
            foreach (var operand in node.Operands)
            {
                isFound[at] |= isFound[walk[operand]];
            }

            isFound[at] = (isFound[at] || matches(node)) && found.Add(node);
        }

        return found;
    }

    /// <summary>
    /// Replaces the outermost nodes for which <paramref name="replace"/> is not null. Replacements are left as they
    /// are.
    /// </summary>
    public static Expr[] Rewrite(this IEnumerable<Expr> roots, Func<Expr, Expr?> replace) =>
        Rebuilt([.. roots], replace, null);

    public static Expr Rewrite(this Expr root, Func<Expr, Expr?> replace) =>
        root.Operands.Length == 0 ? replace(root) ?? root : Rewrite([root], replace)[0];

    public static Expr[] Substitute(this IEnumerable<Expr> roots, IReadOnlyDictionary<Expr, Expr> values) =>
        roots.Rewrite(values.GetValueOrDefault);

    /// <summary>Passes every node through <paramref name="change"/>, after its operands.</summary>
    /// <param name="within">Nodes that have none of these are left as they are. Null for no such nodes.</param>
    public static Expr[] Transform(this IEnumerable<Expr> roots, Func<Expr, Expr> change, Uses? within = null) =>
        Rebuilt([.. roots], within is { } uses ? node => node.Has(uses) ? null : node : null, change);

    /// <summary>The expressions without their marks of new infection.</summary>
    public static Expr[] Unmarked(this IEnumerable<Expr> roots) =>
        roots.Transform(node => node.Op == Op.New ? node.A : node, within: Uses.New);

    /// <summary>The expressions at an equilibrium, where a state's past equals its present.</summary>
    public static Expr[] Undelayed(this IEnumerable<Expr> roots) =>
        roots.Transform(node => node.Op == Op.Lag ? node.A : node, within: Uses.Lag);

    /// <summary>How many times each node is an operand or a root.</summary>
    public static Dictionary<Expr, int> UseCounts(this IReadOnlyList<Expr> roots)
    {
        using var walk = Walk.Of(roots);
        var uses = walk.UseCounts(roots);
        var counts = new Dictionary<Expr, int>(uses.Length);
        for (var at = 0; at < uses.Length; at++)
        {
            counts[walk.Nodes[at]] = uses[at];
        }

        return counts;
    }

    /// <summary>
    /// The same by position in a walk, which passes over the operands of nodes that it did not enter.
    /// </summary>
    public static int[] UseCounts(this Walk walk, IEnumerable<Expr> roots)
    {
        var counts = new int[walk.Count];
        for (var at = 0; at < counts.Length; at++)
        {
            foreach (var operand in walk.StandIns[at] is null ? walk.Nodes[at].Operands : [])
            {
                counts[walk[operand]]++;
            }
        }

        foreach (var root in roots)
        {
            counts[walk[root]]++;
        }

        return counts;
    }

    /// <summary>A node on the stand-ins of its operands.</summary>
    public static Expr Rebuilt(this Walk walk, Expr node)
    {
        var operands = node.Operands;
        if (operands.Length == 0)
        {
            return node;
        }

        var results = walk.StandIns;
        var second = operands[Math.Min(1, operands.Length - 1)];
        ReadOnlySpan<Expr> others = [results[walk[operands[0]]]!, results[walk[second]]!, results[walk[operands[^1]]]!];
        return others[0] == operands[0] && others[1] == second && others[2] == operands[^1]
            ? node
            : node.With(others[..operands.Length]);
    }

    /// <summary>Overwrites the roots.</summary>
    private static Expr[] Rebuilt(Expr[] roots, Func<Expr, Expr?>? replace, Func<Expr, Expr>? change)
    {
        using var walk = Walk.Of(roots, replace);
        var nodes = walk.Nodes;
        var results = walk.StandIns;
        for (var at = 0; at < nodes.Length; at++)
        {
            results[at] ??= change is null ? walk.Rebuilt(nodes[at]) : change(walk.Rebuilt(nodes[at]));
        }

        for (var i = 0; i < roots.Length; i++)
        {
            roots[i] = results[walk[roots[i]]]!;
        }

        return roots;
    }
}
