using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Regroups sums over many cells as reductions. The terms are put in the order of their cells and cut into eight equal
/// strips, and the strips are added element by element, again and again. Neighbouring statements then read neighbouring
/// slots. The order of the additions is the same at every width.
/// </summary>
internal static class LongSums
{
    private const int ManyTerms = 128;
    private const int Strips = 8;

    /// <summary>Takes and returns nodes with operands first.</summary>
    public static List<GraphNode> Regroup(List<GraphNode> nodes)
    {
        var (inner, replaced) = (new HashSet<GraphNode>(), new HashSet<GraphNode>());
        var reversed = new List<GraphNode>(nodes.Count);
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            var node = nodes[i];
            if (node.Op != Op.Add || !replaced.Contains(node))
            {
                reversed.Add(node);
            }

            if (node.Op != Op.Add || inner.Contains(node))
            {
                continue;
            }

            var (terms, additions) = TakeApart(node);
            inner.UnionWith(additions);
            if (terms.Count >= ManyTerms)
            {
                replaced.UnionWith(additions);
                var made = Reduce([.. terms.OrderBy(term => term.Anchor)]);
                node.Operands = made[^1].Operands;
                reversed.AddRange(made.SkipLast(1).Reverse());
            }
        }

        reversed.Reverse();
        return reversed;
    }

    /// <summary>A sum's terms, and the additions inside it that nothing else uses.</summary>
    private static (List<GraphNode> Terms, List<GraphNode> Additions) TakeApart(GraphNode sum)
    {
        var (terms, additions) = (new List<GraphNode>(), new List<GraphNode>());
        var pending = new Stack<GraphNode>([sum.Operands[1], sum.Operands[0]]);
        while (pending.TryPop(out var node))
        {
            if (node is { Op: Op.Add, Uses: 1 })
            {
                additions.Add(node);
                pending.Push(node.Operands[1]);
                pending.Push(node.Operands[0]);
            }
            else
            {
                terms.Add(node);
            }
        }

        return (terms, additions);
    }

    /// <summary>The additions that sum some terms. The last is the whole sum.</summary>
    private static List<GraphNode> Reduce(List<GraphNode> terms)
    {
        var made = new List<GraphNode>();
        while (terms.Count > 2 * Strips)
        {
            var length = terms.Count / Strips;
            var partial = new List<GraphNode>();
            for (var i = 0; i < length; i++)
            {
                partial.Add(Enumerable.Range(0, Strips).Select(strip => terms[(strip * length) + i]).Aggregate(Add));
                partial[i].IsNamed = true;
            }

            terms = [.. partial, .. terms.Skip(Strips * length)];
        }

        _ = terms.Aggregate(Add);
        return made;

        GraphNode Add(GraphNode a, GraphNode b)
        {
            made.Add(new(Op.Add, [a, b]) { Uses = 1 });
            return made[^1];
        }
    }
}
