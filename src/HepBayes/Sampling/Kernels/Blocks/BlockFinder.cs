using HepBayes.Numerics;

namespace HepBayes.Sampling.Kernels.Blocks;

/// <summary>Coordinates that share no term with another block's, and the terms that depend on them.</summary>
internal sealed record Block(int[] Coordinates, int[] Terms);

/// <summary>
/// Finds blocks that are independent once the other coordinates are held still, such as provinces given what they
/// share. It changes one coordinate at a time and sees which terms move. A link that it misses costs acceptance and
/// never accuracy, so groups that are only weakly linked count as blocks too.
/// </summary>
internal static class BlockFinder
{
    /// <summary>A term that moves by less than this owes it to the solver's error, or matters as little.</summary>
    private const double MinChange = 1e-3;

    /// <summary>A mixture learns this many dimensions well from a few hundred draws. Guessed.</summary>
    private const int MaxBlockSize = 8;

    /// <summary>Fewer blocks, or blocks with a smaller share of the coordinates, gain too little. Guessed.</summary>
    private const int MinBlocks = 4;
    private const double MinShare = 0.5;

    /// <summary>None, unless there are enough to be of use. It takes two solves for each coordinate.</summary>
    /// <param name="first">A typical point.</param>
    /// <param name="second">Another, which differs from it in every coordinate.</param>
    public static Block[] Find(double[] first, double[] second, WorkerPool workers, IReadOnlyList<Workspace> workspaces)
    {
        var termsOf = new int[first.Length][];
        var perCall = ITermEvaluator.MaxPoints - 1;
        workers.For((first.Length + perCall - 1) / perCall, (worker, call) =>
        {
            int[] coordinates = [.. Enumerable.Range(0, first.Length).Skip(call * perCall).Take(perCall)];
            var there = Moved(first, second, coordinates, workspaces[worker]);
            var back = Moved(second, first, coordinates, workspaces[worker]);
            for (var i = 0; i < coordinates.Length; i++)
            {
                termsOf[coordinates[i]] = [.. there[i].Union(back[i])];
            }
        });

        var blocks = Gather(termsOf);
        var isOfUse = blocks.Length >= MinBlocks && blocks.Sum(b => b.Coordinates.Length) >= MinShare * first.Length;
        return isOfUse ? blocks : [];
    }

    /// <summary>For each of these coordinates, the terms that move when it alone takes its other value.</summary>
    private static int[][] Moved(double[] from, double[] to, int[] coordinates, Workspace workspace)
    {
        var count = ((ITermTarget)workspace.Target).TermCount;
        double[] points = [.. from, .. coordinates.SelectMany(moved => from.Select((x, i) => i == moved ? to[i] : x))];
        var terms = new double[(coordinates.Length + 1) * count];
        ITermTarget.EvaluatorOf(workspace).Evaluate(points, terms);
        bool HasMoved(int point, int term) => Math.Abs(terms[(point * count) + term] - terms[term]) > MinChange;
        return
        [
            .. coordinates.Select(
                (own, i) => Enumerable.Range(0, count).Where(term => term == own || HasMoved(i + 1, term)).ToArray()
            ),
        ];
    }

    /// <summary>
    /// Takes the coordinates with the fewest terms first. One that would make a block too large is left out.
    /// </summary>
    private static Block[] Gather(int[][] termsOf)
    {
        var owners = new Dictionary<int, Block>();
        foreach (var coordinate in Enumerable.Range(0, termsOf.Length).OrderBy(i => termsOf[i].Length))
        {
            Block[] linked = [.. termsOf[coordinate].Select(owners.GetValueOrDefault).OfType<Block>().Distinct()];
            if (linked.Sum(block => block.Coordinates.Length) < MaxBlockSize)
            {
                var joined = new Block(
                    [.. linked.SelectMany(block => block.Coordinates).Append(coordinate).Order()],
                    [.. linked.SelectMany(block => block.Terms).Union(termsOf[coordinate]).Order()]
                );
                Array.ForEach(joined.Terms, term => owners[term] = joined);
            }
        }

        return [.. owners.Values.Distinct().OrderBy(block => block.Coordinates[0])];
    }
}
