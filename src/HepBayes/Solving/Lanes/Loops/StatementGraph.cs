using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Expressions of slots, cut into small trees and labelled by shape. The cells of a grouped model give trees of the
/// same shape, so its structure is found again here without any knowledge of groups.
/// </summary>
internal sealed class StatementGraph
{
    private const int LargestTree = 64;

    /// <summary>Loops pay if they make the code this many times shorter.</summary>
    private const int Shrinkage = 4;

    private readonly Dictionary<(Op, int, int, int), int> shapes = [];

    /// <param name="roots">Already <see cref="LaneProgram.Lowered"/>.</param>
    /// <param name="expressions">All their nodes, operands first.</param>
    public StatementGraph(LaneLayout layout, Expr[] roots, List<Expr> expressions)
    {
        var (nodeOf, nodes) = (new Dictionary<Expr, GraphNode>(expressions.Count), new List<GraphNode>());
        Converter<Expr, GraphNode> find = e => nodeOf[e];
        foreach (var e in expressions)
        {
            var node = new GraphNode(e.Op, Array.ConvertAll(e.Operands, find));
            if (e.Operands.Length == 0)
            {
                node.Slot = e.IsConstant ? layout.SlotOf(e) : SlotOf(e);
                node.Anchor = layout.IsSteady(node.Slot) ? 0 : node.Slot;
            }

            foreach (var operand in node.Operands)
            {
                operand.Uses++;
                node.Anchor = Math.Max(node.Anchor, operand.Anchor);
            }

            nodes.Add(nodeOf[e] = node);
        }

        Roots = Array.ConvertAll(roots, find);
        Array.ForEach(Roots, root => root.Uses++);
        var isRoot = Roots.ToHashSet();
        foreach (var node in LongSums.Regroup(nodes).Where(node => node.Operands.Length > 0))
        {
            Label(node);

            // A lone product costs nothing to repeat, since it is fused with the addition that uses it.
            var isShared = node.Uses > 1 && !(node.Op == Op.Multiply && node.Size == 3);
            node.IsNamed |= isShared || (node.Size > LargestTree && !isRoot.Contains(node));
            if (node.IsNamed)
            {
                Named.Add(node);
            }
        }
    }

    public GraphNode[] Roots { get; }

    /// <summary>The nodes that need a statement and a slot of their own.</summary>
    public List<GraphNode> Named { get; } = [];

    public bool IsRepetitive
    {
        get
        {
            List<GraphNode> trees = [.. Named, .. Roots.Where(root => !root.IsRead)];
            var rolled = trees.DistinctBy(tree => tree.Shape).Sum(tree => tree.Size);
            return Shrinkage * rolled < trees.Sum(tree => tree.Size) + Roots.Length;
        }
    }

    /// <summary>Whether most results have the shape of the one before, as those of an array's cells do.</summary>
    public bool HasLongRuns =>
        4 * Roots.Zip(Roots[1..]).Count(pair => pair.First.Shape != pair.Second.Shape) < Roots.Length;

    private static int SlotOf(Expr leaf) =>
        leaf.Op == Op.Slot
            ? (int)leaf.Value
            : throw new InvalidOperationException($"{leaf.Op} must be given a slot before it is compiled.");

    private void Label(GraphNode node)
    {
        Span<int> parts = [0, 0, 0];
        for (var i = 0; i < node.Operands.Length; i++)
        {
            var operand = node.Operands[i];
            parts[i] = operand.IsRead ? 0 : operand.Shape;
            node.Size += operand.IsRead ? 1 : operand.Size;
            node.Level = Math.Max(node.Level, operand.Level + (operand.IsNamed ? 1 : 0));
        }

        var key = (node.Op, parts[0], parts[1], parts[2]);
        node.Shape = shapes.TryGetValue(key, out var shape) ? shape : shapes[key] = shapes.Count + 1;
    }
}
