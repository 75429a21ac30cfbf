using HepBayes.Symbolic;

namespace HepBayes.Solving.Blocks;

/// <summary>Sorts items into sets that have no state in common, by union-find over their expressions.</summary>
internal static class IndependentSets
{
    /// <summary>The set of an item that reads no state.</summary>
    public const int None = -1;

    /// <summary>Each item's set. Sets are numbered from 0, in the order of their first items.</summary>
    /// <param name="items">The expressions of each.</param>
    public static int[] Of(IReadOnlyList<Expr[]> items)
    {
        using var walk = Walk.Of(items.SelectMany(item => item), e => e.Has(Uses.State) ? null : e);
        int[] parents = [.. Enumerable.Range(0, walk.Count)];
        for (var at = 0; at < walk.Count; at++)
        {
            if (walk.Nodes[at].Has(Uses.State))
            {
                Join(at, walk.Nodes[at].Operands);
            }
        }

        int[] firsts = [.. items.Select(item => Array.Find(item, e => e.Has(Uses.State)) is { } e ? walk[e] : None)];
        foreach (var (first, item) in firsts.Zip(items))
        {
            Join(first, item);
        }

        var numbers = new Dictionary<int, int>();
        return Array.ConvertAll(firsts, first => first == None ? None : NumberOf(Root(first)));

        void Join(int node, Expr[] others)
        {
            foreach (var other in others)
            {
                if (other.Has(Uses.State))
                {
                    parents[Root(node)] = Root(walk[other]);
                }
            }
        }

        int Root(int node)
        {
            while (parents[node] != node)
            {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }

            return node;
        }

        int NumberOf(int root) => numbers.TryAdd(root, numbers.Count) ? numbers.Count - 1 : numbers[root];
    }
}
