namespace HepBayes.Symbolic;

internal enum Op
{
    Constant,
    Parameter,
    State,
    Time,

    /// <summary>A value of the data row being observed.</summary>
    Column,

    /// <summary>A position in a compiled program's buffer.</summary>
    Slot,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Exp,
    Log,
    Sqrt,
    Abs,
    Min,
    Max,
    Sin,
    Cos,
    Tanh,
    Floor,

    /// <summary>The logistic function, 1 / (1 + exp(-x)).</summary>
    Expit,
    NormalCdf,

    /// <summary>The regularised incomplete gamma functions, of a shape and a value.</summary>
    GammaBelow,
    GammaAbove,

    /// <summary>The regularised incomplete beta function, of two shapes and a value.</summary>
    BetaBelow,

    /// <summary>
    /// The bits of a number, inverted and shifted right by three. For x of 0 or more that is 2^-638.875 x^(-1/8), or up
    /// to 7% above, in two instructions. Only step-size control uses it.
    /// </summary>
    RoughRoot,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    If,

    /// <summary>A state at an earlier time: the operands are the state and the delay.</summary>
    Lag,
    Total,
    Cumulative,

    /// <summary>
    /// A rate that moves one unit in an instant, at each of some times. The operands are the first time, the interval
    /// and the last time. Both of the latter may be infinite.
    /// </summary>
    Impulse,

    /// <summary>Marks its operand as new infections, by the route in the node's name.</summary>
    New,
}

/// <summary>What occurs anywhere inside an expression.</summary>
[Flags]
internal enum Uses
{
    Nothing = 0,
    Parameter = 1,
    State = 2,
    Time = 4,
    Column = 8,
    Slot = 16,
    Lag = 32,
    Integral = 64,
    New = 128,

    /// <summary>An impulse that no integral holds.</summary>
    Impulse = 256,
}
