using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Assignments as loops: one for all statements of the same shape that can run at the same time. The code does not grow
/// with the cells of a model. Only the loops' tables do.
/// </summary>
internal sealed class RolledProgram
{
    /// <summary>An operand that this many statements share keeps them together, as the rows of a matrix are.</summary>
    private const int WidelyShared = 16;

    private readonly LaneLayout layout;
    private readonly List<Loop> loops = [];

    /// <param name="targets">The slot of each of the graph's roots.</param>
    public RolledProgram(LaneLayout layout, StatementGraph graph, int[] targets)
    {
        this.layout = layout;
        foreach (var level in graph.Named.GroupBy(node => node.Level).OrderBy(level => level.Key))
        {
            foreach (var alike in level.GroupBy(node => node.Shape))
            {
                var statements = InOrderOfCells([.. alike.Select(Statement.Computing)]);
                Prepare(statements);
                statements.ForEach(statement => statement.Tree!.Slot = statement.Target);
            }
        }

        // Of several assignments to one slot, the last counts.
        List<Statement> stores = [.. graph.Roots.Zip(targets, Statement.Storing).Reverse().DistinctBy(s => s.Target)];
        var stillNeeded = new HashSet<int>();
        foreach (var store in stores)
        {
            stillNeeded.UnionWith(store.Reads.Where(slot => slot != store.Target || layout.Width.Lanes == 1));
        }

        // A result waits in a slot of its own if another statement has yet to read what it replaces.
        var (waiting, ready) = (new List<Statement>(), new List<Statement>());
        foreach (var store in stores.OrderBy(store => store.Target))
        {
            (stillNeeded.Contains(store.Target) ? waiting : ready).Add(store);
        }

        var copies = new List<Statement>();
        foreach (var alike in waiting.GroupBy(store => store.Shape))
        {
            int[] destinations = [.. alike.Select(store => store.Target)];
            Prepare([.. alike]);
            copies.AddRange(
                alike.Zip(destinations, (store, to) => new Statement(null, [store.Target]) { Target = to })
            );
        }

        var unwritten = ready.Select(store => store.Target).ToHashSet();
        foreach (var alike in ready.GroupBy(store => store.Shape).OrderByDescending(alike => alike.Count()))
        {
            unwritten.ExceptWith(alike.Select(store => store.Target));
            Compile(layout.Width.Lanes == 1 ? Bridged([.. alike], unwritten) : [.. alike]);
        }

        if (copies.Count > 0)
        {
            Compile(copies);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(LaneBuffer buffer)
    {
        foreach (var loop in CollectionsMarshal.AsSpan(loops))
        {
            loop.Run(buffer);
        }
    }

    private static int[][] Operands(List<Statement> statements) =>
        [.. statements[0].Reads.Select((_, j) => statements.Select(statement => statement.Reads[j]).ToArray())];

    /// <summary>
    /// Sorts statements by the slot of the changing operand that has the most distinct slots. Where a few read the same
    /// slot, as a * S and b * S do, they are kept apart, so that each family runs through its cells in turn.
    /// </summary>
    private List<Statement> InOrderOfCells(List<Statement> statements)
    {
        var leader = Operands(statements).MaxBy(slots => slots.Distinct().Count(slot => !layout.IsSteady(slot)))!;
        var (readers, keys) = (new Dictionary<int, int>(), new long[leader.Length]);
        for (var i = 0; i < leader.Length; i++)
        {
            keys[i] = readers[leader[i]] = readers.GetValueOrDefault(leader[i]) + 1;
        }

        for (var i = 0; i < leader.Length; i++)
        {
            var family = readers[leader[i]] >= WidelyShared ? 0 : keys[i];
            keys[i] = layout.IsSteady(leader[i]) ? 0 : (family << 32) + leader[i];
        }

        return [.. Enumerable.Range(0, keys.Length).OrderBy(i => keys[i]).Select(i => statements[i])];
    }

    /// <summary>
    /// The first cell of a group often has a formula of its own, which cuts a long run into short ones that lie across
    /// cache lines. So a run begins one cell early, where a later loop will overwrite that result.
    /// </summary>
    private List<Statement> Bridged(List<Statement> alike, HashSet<int> unwritten)
    {
        var bridged = new List<Statement>();
        foreach (var (statement, next) in alike.Zip(alike.Skip(1)))
        {
            if (next.Target == statement.Target + 1 && unwritten.Contains(statement.Target - 1))
            {
                var reads = statement.Reads.Zip(next.Reads, (slot, then) =>
                    then == slot + 1 && slot > 0 && !layout.IsSteady(slot) ? slot - 1 : slot
                );
                bridged.Add(new(statement.Tree, [.. reads]) { Target = statement.Target - 1 });
            }

            bridged.Add(statement);
        }

        return [.. bridged, alike[^1]];
    }

    /// <summary>Gives statements new slots, side by side, and computes them before anything is stored.</summary>
    private void Prepare(List<Statement> statements)
    {
        var first = layout.Take(statements.Count).First;
        for (var i = 0; i < statements.Count; i++)
        {
            statements[i].Target = first + i;
        }

        Compile(statements);
    }

    private void Compile(List<Statement> alike) =>
        loops.AddRange(
            LoopTables.Of(
                layout,
                alike[0].Tree?.Body() ?? Expr.Slot(0),
                Operands(alike),
                [.. alike.Select(s => s.Target)]
            )
        );

    /// <param name="tree">Null if the statement only copies a slot.</param>
    private sealed class Statement(GraphNode? tree, List<int> reads)
    {
        public GraphNode? Tree => tree;

        public List<int> Reads => reads;

        public int Shape => tree?.Shape ?? 0;

        public int Target { get; set; }

        public static Statement Computing(GraphNode node)
        {
            var reads = new List<int>();
            node.AddReads(reads);
            return new(node, reads);
        }

        public static Statement Storing(GraphNode root, int target)
        {
            var statement = root.IsRead ? new(null, [root.Slot]) : Computing(root);
            statement.Target = target;
            return statement;
        }
    }
}
