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
    private const int StatementsInRegisters = 14;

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

        foreach (var (node, size, _) in named.OrderBy(value => value.Level))
        {
            definitions[node] = Append(StatementKind.Define, node, size);
        }

        foreach (var (slot, value) in targets.Zip(roots))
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
