using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>A node of a <see cref="StatementGraph"/>. Unlike an expression, it can be annotated and rewired.</summary>
internal sealed class GraphNode(Op op, GraphNode[] operands)
{
    public Op Op => op;

    public GraphNode[] Operands { get; set; } = operands;

    /// <summary>How many times it is an operand or a root.</summary>
    public int Uses { get; set; }

    /// <summary>Whether it is computed by a statement of its own.</summary>
    public bool IsNamed { get; set; }

    /// <summary>Whether its users read it from <see cref="Slot"/>.</summary>
    public bool IsRead => IsNamed || Operands.Length == 0;

    public int Slot { get; set; }

    /// <summary>The last slot that it depends on and that is not steady. It tells which cell it belongs to.</summary>
    public int Anchor { get; set; }

    /// <summary>Equal for trees that differ only in the slots that they read. A slot itself has shape 0.</summary>
    public int Shape { get; set; }

    /// <summary>The nodes of its tree, down to what is read from slots.</summary>
    public int Size { get; set; } = 1;

    /// <summary>The length of the longest chain of statements that must run before it can be computed.</summary>
    public int Level { get; set; }

    /// <summary>The slots that its tree reads, from left to right.</summary>
    public void AddReads(List<int> slots)
    {
        foreach (var operand in Operands)
        {
            if (operand.IsRead)
            {
                slots.Add(operand.Slot);
            }
            else
            {
                operand.AddReads(slots);
            }
        }
    }

    /// <summary>Its tree, with slot j in place of the read at position j.</summary>
    public Expr Body()
    {
        var reads = 0;
        return Build(this);

        Expr Build(GraphNode node) =>
            Expr.Apply(node.Op, Array.ConvertAll(node.Operands, x => x.IsRead ? Expr.Slot(reads++) : Build(x)));
    }
}
