using System.Runtime.CompilerServices;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// Straight-line machine code that assigns expressions of slots to slots, in every lane at once. All right-hand sides see the
/// slots as they were before the program ran.
/// </summary>
internal sealed class LaneProgram
{
    /// <summary>The JIT stops optimising a method past some size, so a long program is cut into methods of about this many nodes.</summary>
    private const int NodesPerMethod = 2400;
    private const int LocalsPerMethod = 700;
    private const int LargestTree = 48;

    private readonly LaneMethod[] methods;

    /// <param name="result">A condition whose lanes <see cref="Run"/> returns as bits.</param>
    public LaneProgram(LaneLayout layout, IEnumerable<Assignment> assignments, Expr? result = null)
    {
        Assignment[] all = [.. assignments];
        var roots = all.Select(a => a.Value).Append(result ?? Zero).Transform(Lower);
        var pieces = Cut(roots, all.Select(a => a.Slot));
        var home = pieces.SelectMany(piece => piece.Values.Select(value => (value, piece))).ToDictionary(pair => pair.value, pair => pair.piece);
        pieces[^1].Result = roots[^1];

        var spilled = new Dictionary<Expr, int>();
        foreach (var piece in pieces)
        {
            var reads = piece.Values.SelectMany(value => value.Operands).Concat(piece.Stores.Select(s => s.Value)).Append(piece.Result);
            foreach (var node in reads.Nodes(home.ContainsKey).Where(node => home.GetValueOrDefault(node, piece) != piece && !spilled.ContainsKey(node)))
            {
                spilled[node] = layout.Take().First;
            }
        }

        methods = [.. pieces.Select(piece => new LaneEmitter(layout.Width, spilled).Emit(piece.Values, piece.Stores, piece.Result))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe uint Run(LaneBuffer buffer)
    {
        uint result = 0;
        foreach (var method in methods)
        {
            result = method(buffer.Pointer);
        }

        return result;
    }

    /// <summary>Rewrites the operations that have a cheaper or safer form in lanes.</summary>
    private static Expr Lower(Expr e) => e switch
    {
        { Op: Op.New } => e.A,
        { Op: Op.Power, B: { IsConstant: true, Value: 0.5 } } => Sqrt(e.A),
        { Op: Op.Power, B: { IsConstant: true, Value: var n } } when Math.Abs(n) <= 16 && double.IsInteger(n) =>
            n < 0 ? 1 / WholePower(e.A, (int)-n) : WholePower(e.A, (int)n),

        // One lane out of range would send all lanes down the framework's scalar path, which rounds differently.
        { Op: Op.Exp } => If(Abs(e.A) <= 708, Exp(If(Abs(e.A) <= 708, e.A, 0)), If(e.A < 0, 0, e.A * double.PositiveInfinity)),
        _ => e,
    };

    private static Expr WholePower(Expr x, int n) => n == 0 ? One : n % 2 == 1 ? x * WholePower(x, n - 1) : WholePower(x, n / 2) * WholePower(x, n / 2);

    /// <summary>Chooses the nodes that get a variable (roots, shared nodes and the tops of large trees) and deals them into methods.</summary>
    private static List<Piece> Cut(Expr[] roots, IEnumerable<int> targets)
    {
        var (uses, isRoot, treeSize) = (roots.UseCounts(), roots.ToHashSet(), new Dictionary<Expr, int>());
        List<Piece> pieces = [new()];
        foreach (var node in roots.Nodes())
        {
            var size = 1 + node.Operands.Sum(operand => treeSize[operand]);
            var named = !node.IsConstant && (isRoot.Contains(node) || (node.Op != Op.Slot && uses[node] > 1) || size > LargestTree);
            treeSize[node] = named ? 1 : size;
            if (named)
            {
                Room(size).Values.Add(node);
            }
        }

        foreach (var (slot, value) in targets.Zip(roots))
        {
            Room(2).Stores.Add(new(slot, value));
        }

        return pieces;

        Piece Room(int size)
        {
            if (pieces[^1].Size > NodesPerMethod || pieces[^1].Values.Count > LocalsPerMethod)
            {
                pieces.Add(new());
            }

            pieces[^1].Size += size;
            return pieces[^1];
        }
    }

    private sealed class Piece
    {
        public List<Expr> Values { get; } = [];

        public List<Assignment> Stores { get; } = [];

        public Expr Result { get; set; } = Zero;

        public int Size { get; set; }
    }
}
