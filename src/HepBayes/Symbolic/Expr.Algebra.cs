namespace HepBayes.Symbolic;

/// <summary>Builds nodes, folding constants and dropping identities on the way.</summary>
internal sealed partial class Expr
{
    public static implicit operator Expr(double value) => Constant(value);

    public static Expr operator +(Expr a, Expr b) => Apply(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Apply(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Apply(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Apply(Op.Divide, a, b);

    public static Expr operator -(Expr a) => Apply(Op.Negate, a);

    public static Expr operator <(Expr a, Expr b) => Apply(Op.Less, a, b);

    public static Expr operator >(Expr a, Expr b) => b < a;

    public static Expr operator <=(Expr a, Expr b) => Apply(Op.LessOrEqual, a, b);

    public static Expr operator >=(Expr a, Expr b) => b <= a;

    public static Expr operator &(Expr a, Expr b) => Apply(Op.And, a, b);

    public static Expr operator |(Expr a, Expr b) => Apply(Op.Or, a, b);

    public static Expr operator !(Expr a) => Apply(Op.Not, a);

    public static Expr Equal(Expr a, Expr b) => Apply(Op.Equal, a, b);

    public static Expr Pow(Expr a, Expr b) => Apply(Op.Power, a, b);

    public static Expr Exp(Expr a) => Apply(Op.Exp, a);

    public static Expr Log(Expr a) => Apply(Op.Log, a);

    public static Expr Sqrt(Expr a) => Apply(Op.Sqrt, a);

    public static Expr Abs(Expr a) => Apply(Op.Abs, a);

    public static Expr Floor(Expr a) => Apply(Op.Floor, a);

    public static Expr Min(Expr a, Expr b) => Apply(Op.Min, a, b);

    public static Expr Max(Expr a, Expr b) => Apply(Op.Max, a, b);

    public static Expr If(Expr condition, Expr then, Expr otherwise) => Apply(Op.If, condition, then, otherwise);

    public static Expr New(string route, Expr rate) => rate == Zero ? Zero : Intern(Op.New, 0, route, [rate]);

    /// <summary>Long sums are split in halves, which keeps the graph shallow.</summary>
    public static Expr Sum(IEnumerable<Expr> terms)
    {
        Expr[] all = [.. terms];

        // A sum over many cells takes every other term first. It then shares no node by chance with the sum of two
        // neighbours, which would make those cells differ from the rest.
        return Sum(all, stride: all.Length > 64 ? 2 : 1);
    }

    /// <summary>
    /// A lag as it was written, around a whole expression whose parameters a scenario may yet make depend on time.
    /// </summary>
    public static Expr WrittenLag(Expr value, Expr delay) => Intern(Op.Lag, 0, "", [value, delay]);

    /// <summary>The value that an expression had <paramref name="delay"/> ago, in terms of lagged states.</summary>
    public static Expr Lag(Expr value, Expr delay) =>
        value.Rewrite(node =>
            node.Op switch
            {
                Op.State => Apply(Op.Lag, node, delay),
                Op.Lag => Lag(node.A, node.B + delay),
                Op.Time => node - delay,
                _ => null,
            }
        );

    public static Expr Apply(Op op, params ReadOnlySpan<Expr> operands)
    {
        var (a, b, c) = (operands[0], operands[Math.Min(1, operands.Length - 1)], operands[^1]);
        return op < Op.Lag && a.IsConstant && b.IsConstant && c.IsConstant
            ? Interpreter.Apply(op, a.Value, b.Value, c.Value)
            : Identity(op, a, b, c) ?? Intern(op, 0, "", operands);
    }

    /// <summary>The same operation on other operands.</summary>
    public Expr With(ReadOnlySpan<Expr> operands) => Op == Op.New ? New(Name, operands[0]) : Apply(Op, operands);

    private static Expr Sum(ReadOnlySpan<Expr> terms, int stride)
    {
        if (terms.Length > 16)
        {
            return Sum(terms[..(terms.Length / 2)], stride) + Sum(terms[(terms.Length / 2)..], stride);
        }

        var sum = Zero;
        for (var first = 0; first < stride; first++)
        {
            for (var i = first; i < terms.Length; i += stride)
            {
                sum += terms[i];
            }
        }

        return sum;
    }

    private static Expr? Identity(Op op, Expr a, Expr b, Expr c) =>
        op switch
        {
            Op.Add when a == Zero => b,
            Op.Add or Op.Subtract or Op.Lag when b == Zero => a,
            Op.Add when b.Op == Op.Negate => a - b.A,
            Op.Subtract when a == b => Zero,
            Op.Subtract when a == Zero => -b,
            Op.Subtract when b.Op == Op.Negate => a + b.A,
            Op.Multiply when a == Zero || b == Zero => Zero,
            Op.Multiply when a == One => b,
            Op.Multiply or Op.Divide or Op.Power when b == One => a,
            Op.Multiply when a is { IsConstant: true, Value: -1 } => -b,
            Op.Multiply when b is { IsConstant: true, Value: -1 } => -a,
            Op.Divide when a == Zero => Zero,
            Op.Negate when a.Op == Op.Negate => a.A,
            Op.Power when b == Zero => One,
            Op.And when a == Zero || b == Zero => Zero,
            Op.And when a == One && b.IsCondition => b,
            Op.And when b == One && a.IsCondition => a,
            Op.If when a.IsConstant => a.Value != 0 ? b : c,
            Op.If when b == c => b,
            Op.Lag when a.Op != Op.State => Lag(a, b),
            Op.Total or Op.Cumulative when a == Zero => Zero,
            _ => null,
        };
}
