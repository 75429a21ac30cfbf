using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>What an expression may contain in some position, and how to name that position in a message.</summary>
internal sealed record Context(string What, Uses Allowed)
{
    public const Uses Dynamic = Uses.Parameter | Uses.State | Uses.Time | Uses.Lag | Uses.New;

    public static Context Anything { get; } = new("A definition", (Uses)(-1));

    public static Context Rate { get; } = new("A rate", Dynamic);

    /// <summary>Gives meaning to a name that the model does not declare, or to a quoted one.</summary>
    public Func<NameSyntax, Expr>? Column { get; init; }

    /// <summary>The time at which inputs are read, in an initial value of a model that has a start line.</summary>
    public Func<double>? InputsAt { get; init; }

    public BandOfRow? Band { get; init; }

    /// <summary>A name that has a meaning of its own here, as <c>each</c> has in a flow from several states.</summary>
    public LocalName? Local { get; init; }

    public static Context Fixed(string what) => new(what, Uses.Parameter);
}

internal sealed record LocalName(string Name, ExprArray Value);
