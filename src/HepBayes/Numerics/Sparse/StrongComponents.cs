namespace HepBayes.Numerics.Sparse;

/// <summary>Tarjan's algorithm, without recursion.</summary>
internal static class StrongComponents
{
    /// <summary>
    /// The largest sets of nodes that all lead to each other. A set comes after every set that it leads to.
    /// </summary>
    /// <param name="next">For each node, those that it leads to.</param>
    public static List<int[]> Of(IReadOnlyList<IReadOnlyList<int>> next)
    {
        const int Placed = int.MaxValue;
        List<int[]> components = [];
        List<int> open = [];
        Stack<(int Node, int Edge, int Depth)> path = [];

        // The earliest open node that a node is known to lead to, counted from 1; 0 before its visit.
        var low = new int[next.Count];
        for (var root = 0; root < low.Length; root++)
        {
            Visit(root);
            while (path.TryPop(out var top))
            {
                var (node, edge, depth) = top;
                if (edge > 0)
                {
                    low[node] = Math.Min(low[node], low[next[node][edge - 1]]);
                }

                if (edge < next[node].Count)
                {
                    path.Push((node, edge + 1, depth));
                    Visit(next[node][edge]);
                }
                else if (low[node] == depth)
                {
                    int[] component = [.. open[(depth - 1)..]];
                    open.RemoveRange(depth - 1, component.Length);
                    Array.ForEach(component, member => low[member] = Placed);
                    Array.Sort(component);
                    components.Add(component);
                }
            }
        }

        return components;

        void Visit(int node)
        {
            if (low[node] == 0)
            {
                open.Add(node);
                low[node] = open.Count;
                path.Push((node, 0, open.Count));
            }
        }
    }

    /// <summary>The same from links between nodes that are numbered from 0.</summary>
    public static List<int[]> Of(int count, IEnumerable<(int From, int To)> links)
    {
        var next = Array.ConvertAll(new int[count], _ => new List<int>());
        foreach (var (from, to) in links)
        {
            next[from].Add(to);
        }

        return Of(next);
    }

    /// <summary>For each node, the position of its set.</summary>
    public static int[] Membership(IReadOnlyList<int[]> components)
    {
        var owners = new int[components.Sum(component => component.Length)];
        foreach (var (i, component) in components.Index())
        {
            Array.ForEach(component, node => owners[node] = i);
        }

        return owners;
    }
}
