namespace HepBayes.Numerics.Sparse;

/// <summary>Chooses unknowns without which an irreducible block falls into smaller ones.</summary>
internal static class BorderChoice
{
    /// <summary>An unknown is a hub if it has this many times the mean number of links.</summary>
    private const int HubFactor = 3;

    /// <summary>Hubs are taken until the blocks are small. A block without any is cut across its middle.</summary>
    public static HashSet<int> Of(int[] unknowns, List<MatrixEntry> entries, int smallBlock)
    {
        HashSet<int> border = [];
        var links = entries.FindAll(entry => entry.Row != entry.Column);
        while (links.Count > 0)
        {
            var degrees = links.SelectMany(link => new[] { link.Row, link.Column }).CountBy(end => end).ToList();
            var least = Math.Max(degrees.Max(d => d.Value) / 2.0, HubFactor * degrees.Average(d => d.Value));
            var before = border.Count;
            border.UnionWith(degrees.Where(d => d.Value >= least).Select(d => d.Key));
            if (border.Count == before)
            {
                return before > 0 ? border : Middle(unknowns[0], links);
            }

            links.RemoveAll(link => border.Contains(link.Row) || border.Contains(link.Column));
            var large = SparseLu.Blocks(unknowns, links).Where(block => block.Length > smallBlock);
            var owner = large.SelectMany((block, i) => block.Select(unknown => (unknown, i))).ToDictionary();
            links.RemoveAll(link => owner.GetValueOrDefault(link.Row, -1) != owner.GetValueOrDefault(link.Column, -2));
        }

        return border;
    }

    /// <summary>The middle level of a search outwards from one end of the block.</summary>
    private static HashSet<int> Middle(int start, List<MatrixEntry> links)
    {
        var neighbours = links
            .SelectMany(link => new[] { (From: link.Row, To: link.Column), (From: link.Column, To: link.Row) })
            .ToLookup(link => link.From, link => link.To);
        List<List<int>> Levels(int from)
        {
            HashSet<int> seen = [from];
            List<List<int>> levels =
            [
                [from],
            ];
            while (levels[^1].SelectMany(node => neighbours[node]).Where(seen.Add).ToList() is [_, ..] next)
            {
                levels.Add(next);
            }

            return levels;
        }

        var fromEnd = Levels(Levels(start)[^1][0]);
        return [.. fromEnd[fromEnd.Count / 2]];
    }
}
