using System.Runtime.Intrinsics.X86;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

internal enum StatementKind
{
    Define,
    Store,
    Return,
}

/// <param name="Position">Counted through the whole program.</param>
/// <param name="Slot">Where a store writes.</param>
internal sealed record LaneStatement(StatementKind Kind, Expr Value, int Method, int Position, int Slot);

/// <summary>
/// Orders a program's work. Roots, shared nodes and the tops of large trees get a name. A named value stays in a
/// register for a few statements and is then read from an aligned slot, because the JIT's own spills are unaligned and
/// far more numerous.
/// </summary>
internal sealed class LaneSchedule
{
    /// <summary>
    /// The JIT stops optimising a method past some size, so a long program is cut into methods of about this many
    /// nodes.
    /// </summary>
    private const int NodesPerMethod = 1600;
    private const int LargestTree = 48;

    /// <summary>
    /// Working level by level lets independent values overlap, which is a tenth faster for six states. Wide levels
    /// overflow the registers, and taking each result in turn is then faster: by a fifth for 28 states.
    /// </summary>
    private const int MaxValuesPerLevel = 12;

    /// <summary>AVX-512 has twice the registers. Measured on four studies: from 28 the JIT begins to spill.</summary>
    private static readonly int StatementsInRegisters = Avx512F.IsSupported ? 22 : 14;

    private readonly Dictionary<Expr, LaneStatement> definitions = [];
    private int nodesInMethod,
        position;

    /// <param name="roots">The values to store, then the condition to return.</param>
    public LaneSchedule(LaneLayout layout, Expr[] roots, IEnumerable<int> targets)
    {
        var (uses, isRoot, treeSize, named) = (
            roots.UseCounts(),
            roots.ToHashSet(),
            new Dictionary<Expr, int>(),
            new List<(Expr Node, int Size, int Level)>()
        );
        var level = new Dictionary<Expr, int>();
        foreach (var node in roots.Nodes())
        {
            var size = 1 + node.Operands.Sum(operand => treeSize[operand]);
            var isNamed =
                !node.IsConstant
                && (isRoot.Contains(node) || (node.Op != Op.Slot && uses[node] > 1) || size > LargestTree);
            treeSize[node] = isNamed ? 1 : size;
            level[node] = node.Operands.Select(operand => level[operand]).DefaultIfEmpty().Max() + (isNamed ? 1 : 0);
            if (isNamed)
            {
                named.Add((node, size, level[node]));
            }
        }

        var isWide = named.Count > MaxValuesPerLevel * level.Values.Max();
        var ordered = isWide ? named : [.. named.OrderBy(value => value.Level)];
        var lastReads = LastReads([.. ordered.Select(value => value.Node)]);
        var stores = targets
            .Zip(roots, (slot, value) => (Slot: slot, Value: value))
            .Reverse()
            .DistinctBy(store => store.Slot)
            .Reverse()
            .ToList();
        var (storesOf, isStored) = (stores.ToLookup(store => store.Value, store => store.Slot), new HashSet<int>());
        for (var i = 0; i < ordered.Count; i++)
        {
            var (node, size, _) = ordered[i];
            definitions[node] = Append(StatementKind.Define, node, size);

            // A result whose slot nothing reads any more goes there at once, and need not wait in another.
            foreach (var slot in storesOf[node].Where(slot => lastReads.GetValueOrDefault(slot) <= i))
            {
                Append(StatementKind.Store, node, 2, slot);
                isStored.Add(slot);
            }
        }

        foreach (var (slot, value) in stores.Where(store => !isStored.Contains(store.Slot)))
        {
            Append(StatementKind.Store, value, 2, slot);
        }

        Append(StatementKind.Return, roots[^1], 1);
        foreach (var statement in Methods.SelectMany(method => method))
        {
            var reads = (statement.Kind == StatementKind.Define ? statement.Value.Operands : [statement.Value]).Nodes(
                IsNamed
            );
            foreach (
                var value in reads.Where(value =>
                    IsNamed(value) && !IsAtHand(value, statement) && !Parked.ContainsKey(value)
                )
            )
            {
                Parked[value] = layout.Take().First;
            }
        }
    }

    public List<List<LaneStatement>> Methods { get; } =
    [
        [],
    ];

    /// <summary>The slots of the values that are needed after they have left the registers.</summary>
    public Dictionary<Expr, int> Parked { get; } = [];

    public bool IsNamed(Expr value) => definitions.ContainsKey(value);

    public bool IsAtHand(Expr value, LaneStatement reader) =>
        definitions[value] is var source
        && source.Method == reader.Method
        && reader.Position - source.Position <= StatementsInRegisters;

    /// <summary>For each slot, the last of these definitions that reads it.</summary>
    private static Dictionary<int, int> LastReads(Expr[] ordered)
    {
        var (isNamed, lastReads) = (ordered.ToHashSet(), new Dictionary<int, int>());
        void Visit(Expr node, int definition)
        {
            if (node.Op == Op.Slot)
            {
                lastReads[(int)node.Value] = definition;
            }

            foreach (var operand in node.Operands)
            {
                if (!isNamed.Contains(operand))
                {
                    Visit(operand, definition);
                }
            }
        }

        for (var i = 0; i < ordered.Length; i++)
        {
            Visit(ordered[i], i);
        }

        return lastReads;
    }

    private LaneStatement Append(StatementKind kind, Expr value, int size, int slot = -1)
    {
        if (nodesInMethod > NodesPerMethod)
        {
            Methods.Add([]);
            nodesInMethod = 0;
        }

        nodesInMethod += size;
        Methods[^1].Add(new(kind, value, Methods.Count - 1, position++, slot));
        return Methods[^1][^1];
    }
}
