namespace HepBayes.Symbolic;

/// <summary>
/// An immutable node of the expression graph. Nodes are interned, so equal expressions are the same object and shared
/// subexpressions merge by themselves. Conditions are numbers: 1 for true and 0 for false.
/// </summary>
internal sealed partial class Expr
{
    /// <summary>For <see cref="NodeTable"/> alone.</summary>
    public Expr(int id, Op op, double value, string name, Expr[] operands)
    {
        (Id, Op, Value, Name, Operands) = (id, op, value, name, operands);
        Uses = op switch
        {
            Op.Parameter => Uses.Parameter,
            Op.State => Uses.State,
            Op.Time => Uses.Time,
            Op.Column => Uses.Column,
            Op.Slot => Uses.Slot,
            Op.Lag => Uses.Lag,
            Op.Total or Op.Cumulative => Uses.Integral,
            Op.New => Uses.New,
            Op.Impulse => Uses.Impulse,
            _ => Uses.Nothing,
        };
        foreach (var operand in operands)
        {
            Uses |= operand.Uses;
            Depth = Math.Max(Depth, operand.Depth + 1);
        }

        Uses &= op is Op.Total or Op.Cumulative ? ~Uses.Impulse : Uses;
    }

    public static Expr Zero { get; } = Constant(0);

    public static Expr One { get; } = Constant(1);

    public static Expr Time { get; } = Intern(Op.Time, 0, "t", []);

    /// <summary>A small number that no other live node has. It differs from run to run.</summary>
    public int Id { get; }

    public Op Op { get; }

    /// <summary>A constant's value or a slot's position.</summary>
    public double Value { get; }

    public string Name { get; }

    public Expr[] Operands { get; }

    public Uses Uses { get; }

    public int Depth { get; }

    public Expr A => Operands[0];

    public Expr B => Operands[1];

    public Expr C => Operands[2];

    public bool IsConstant => Op == Op.Constant;

    public bool IsCondition => Op is >= Op.Less and <= Op.Not;

    public static Expr Constant(double value) => Intern(Op.Constant, value == 0 ? 0 : value, "", []);

    public static Expr Parameter(string name) => Intern(Op.Parameter, 0, name, []);

    public static Expr State(string name) => Intern(Op.State, 0, name, []);

    public static Expr Column(string name) => Intern(Op.Column, 0, name, []);

    public static Expr Slot(int position) => Intern(Op.Slot, position, "", []);

    public bool Has(Uses any) => (Uses & any) != 0;

    public bool HasOnly(Uses allowed) => (Uses & ~allowed) == 0;

    /// <summary>
    /// Nodes that were made together then lie together in a hash table, which large graphs gain from.
    /// </summary>
    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    public override string ToString() => Printer.Text(this);

    private static Expr Intern(Op op, double value, string name, ReadOnlySpan<Expr> operands) =>
        NodeTable.Intern(op, value, name, operands);
}
