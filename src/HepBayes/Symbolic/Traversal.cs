namespace HepBayes.Symbolic;

/// <summary>Walks and rebuilds expression graphs, visiting a shared node once and using no recursion.</summary>
internal static class Traversal
{
    /// <summary>
    /// Every distinct node, operands first. Nodes for which <paramref name="isLeaf"/> holds are not entered.
    /// </summary>
    public static List<Expr> Nodes(this IEnumerable<Expr> roots, Func<Expr, bool>? isLeaf = null)
    {
        var (order, entered) = (new List<Expr>(), new HashSet<Expr>());

        // The path from a root to the present node, and for each node on it the operand to visit next.
        var (path, next) = (new List<Expr>(), new List<int>());
        foreach (var root in roots)
        {
            Enter(root);
            while (path.Count > 0)
            {
                var node = path[^1];
                if (next[^1] < node.Operands.Length)
                {
                    Enter(node.Operands[next[^1]++]);
                    continue;
                }

                order.Add(node);
                path.RemoveAt(path.Count - 1);
                next.RemoveAt(next.Count - 1);
            }
        }

        return order;

        void Enter(Expr node)
        {
            if (entered.Add(node))
            {
                path.Add(node);
                next.Add(isLeaf?.Invoke(node) == true ? node.Operands.Length : 0);
            }
        }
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
        return [.. roots.Nodes(node => !node.Uses.HasFlag(mark)).Where(node => node.Op == op)];
    }

    public static Expr[] Find(this Expr root, Op op) => root.IsConstant && op != Op.Constant ? [] : Find([root], op);

    /// <summary>The nodes that match, and all that have such a node inside them.</summary>
    public static HashSet<Expr> Containing(this IEnumerable<Expr> roots, Func<Expr, bool> matches)
    {
        var found = new HashSet<Expr>();
        Predicate<Expr> isFound = found.Contains;
        foreach (var node in roots.Nodes().Where(node => matches(node) || Array.Exists(node.Operands, isFound)))
        {
            found.Add(node);
        }

        return found;
    }

    /// <summary>
    /// Replaces the outermost nodes for which <paramref name="replace"/> is not null. Replacements are left as they
    /// are.
    /// </summary>
    public static Expr[] Rewrite(this IEnumerable<Expr> roots, Func<Expr, Expr?> replace)
    {
        Expr[] all = [.. roots];
        var result = new Dictionary<Expr, Expr>();
        foreach (var node in all.Nodes(node => replace(node) is { } replacement && result.TryAdd(node, replacement)))
        {
            if (!result.ContainsKey(node))
            {
                result[node] = Rebuilt(node, result);
            }
        }

        return Array.ConvertAll(all, root => result[root]);
    }

    public static Expr Rewrite(this Expr root, Func<Expr, Expr?> replace) =>
        root.Operands.Length == 0 ? replace(root) ?? root : Rewrite([root], replace)[0];

    public static Expr[] Substitute(this IEnumerable<Expr> roots, IReadOnlyDictionary<Expr, Expr> values) =>
        roots.Rewrite(values.GetValueOrDefault);

    /// <summary>Passes every node through <paramref name="change"/>, after its operands.</summary>
    /// <param name="within">Nodes that have none of these are left as they are. Null for no such nodes.</param>
    public static Expr[] Transform(this IEnumerable<Expr> roots, Func<Expr, Expr> change, Uses? within = null)
    {
        Expr[] all = [.. roots];
        var result = new Dictionary<Expr, Expr>();
        bool IsLeft(Expr node) => within is { } uses && !node.Has(uses);
        foreach (var node in all.Nodes(IsLeft))
        {
            result[node] = IsLeft(node) ? node : change(Rebuilt(node, result));
        }

        return Array.ConvertAll(all, root => result[root]);
    }

    /// <summary>The expressions without their marks of new infection.</summary>
    public static Expr[] Unmarked(this IEnumerable<Expr> roots) =>
        roots.Transform(node => node.Op == Op.New ? node.A : node, within: Uses.New);

    /// <summary>The expressions at an equilibrium, where a state's past equals its present.</summary>
    public static Expr[] Undelayed(this IEnumerable<Expr> roots) =>
        roots.Transform(node => node.Op == Op.Lag ? node.A : node, within: Uses.Lag);

    /// <summary>How many times each node is an operand or a root.</summary>
    public static Dictionary<Expr, int> UseCounts(this IReadOnlyList<Expr> roots)
    {
        var counts = new Dictionary<Expr, int>();
        foreach (var used in roots.Nodes().SelectMany(node => node.Operands).Concat(roots))
        {
            counts[used] = counts.GetValueOrDefault(used) + 1;
        }

        return counts;
    }

    private static Expr Rebuilt(Expr node, Dictionary<Expr, Expr> result)
    {
        Expr[]? changed = null;
        for (var i = 0; i < node.Operands.Length; i++)
        {
            var operand = result[node.Operands[i]];
            if (operand != node.Operands[i])
            {
                changed ??= [.. node.Operands];
                changed[i] = operand;
            }
        }

        return changed is null ? node : node.With(changed);
    }
}
