namespace HepBayes.Symbolic;

/// <summary>The sparse gradients of a walk's nodes, by position, each made from those of its operands.</summary>
internal sealed class ChainRule
{
    private readonly Walk walk;
    private readonly Func<Expr, Expr, bool>? holdsStill;
    private readonly Func<Expr, Expr> slopeOf;

    /// <summary>Each in the order of its columns. Null where it is zero.</summary>
    private readonly Partial[]?[] gradients;

    /// <summary>The gradients of the present node's operands, and how far each has been read.</summary>
    private readonly Partial[][] below =
    [
        [],
        [],
        [],
    ];

    private readonly int[] next = new int[3];
    private Partial[] combined = [];
    private Expr[] operands = [];
    private int column;

    /// <param name="holdsStill">Says of a node and an operand that the operand counts as a constant there.</param>
    public ChainRule(Walk walk, Func<Expr, Expr, bool>? holdsStill)
    {
        this.walk = walk;
        this.holdsStill = holdsStill;
        gradients = new Partial[walk.Count][];
        slopeOf = SlopeOf;
    }

    /// <summary>Gives a node a column of its own. A negative position is passed over.</summary>
    public void MakeVariable(int at, int ownColumn)
    {
        if (at >= 0)
        {
            gradients[at] = [new(ownColumn, Expr.One)];
        }
    }

    /// <summary>Finds the gradient of a node that is no variable, and returns the number of its entries.</summary>
    public int Apply(int at)
    {
        var node = walk.Nodes[at];
        operands = node.Operands;
        var most = 0;
        for (var i = 0; i < operands.Length; i++)
        {
            below[i] =
                gradients[walk[operands[i]]] is { } some && holdsStill?.Invoke(node, operands[i]) != true ? some : [];
            next[i] = 0;
            most += below[i].Length;
        }

        if (most == 0 || gradients[at] is not null)
        {
            return 0;
        }

        combined = combined.Length < most ? new Partial[2 * most] : combined;
        var count = 0;
        column = -1;
        while (Advance())
        {
            if (Calculus.Rule(node, slopeOf) is var slope && slope != Expr.Zero)
            {
                combined[count++] = new(column, slope);
            }
        }

        gradients[at] = count == 0 ? null : combined[..count];
        return count;
    }

    /// <summary>Adds a node's gradient to some slopes, as one row.</summary>
    public void Write(int at, int row, List<Slope> slopes)
    {
        foreach (var partial in gradients[at] ?? [])
        {
            slopes.Add(new(row, partial.Column, partial.Value));
        }
    }

    /// <summary>Moves to the next column that some operand depends on, if there is one.</summary>
    private bool Advance()
    {
        var least = int.MaxValue;
        for (var i = 0; i < operands.Length; i++)
        {
            next[i] += ColumnOf(i) == column ? 1 : 0;
            least = Math.Min(least, ColumnOf(i));
        }

        column = least;
        return least < int.MaxValue;
    }

    private int ColumnOf(int i) => next[i] < below[i].Length ? below[i][next[i]].Column : int.MaxValue;

    private Expr SlopeOf(Expr operand)
    {
        var i =
            operand == operands[0] ? 0
            : operand == operands[1] ? 1
            : 2;
        return ColumnOf(i) == column ? below[i][next[i]].Value : Expr.Zero;
    }

    private readonly record struct Partial(int Column, Expr Value);
}
