using HepBayes.Symbolic;

namespace HepBayes.Language.Syntax;

/// <summary>Reads when a pulse happens. The rest of its line is a flow's.</summary>
internal sealed class PulseParser(TokenStream tokens, ExpressionParser expressions)
{
    /// <summary>Whether the name is left out, as in <c>pulse at 2009</c> but not <c>pulse at at 2009</c>.</summary>
    public bool IsUnnamed => IsKeyword(tokens.Next) && !IsKeyword(tokens.Peek(1));

    /// <summary>The sum of its impulses, from <c>at 2009, 2011</c> or <c>every 2 from 2010 to 2020</c>.</summary>
    public ExprSyntax Times()
    {
        var place = tokens.Next.Place;
        var never = new NumberSyntax(double.PositiveInfinity, place);
        if (tokens.Accept("at"))
        {
            return new OperatorSyntax(
                Op.Add,
                tokens.List(() => Impulse(expressions.Expression(), never, never)),
                place
            );
        }

        var interval = tokens.Accept("every") ? expressions.Expression() : throw tokens.Unexpected("'at' or 'every'");
        tokens.Expect("from");
        var first = expressions.Expression();
        return Impulse(first, interval, tokens.Accept("to") ? expressions.Expression() : never);
    }

    private static bool IsKeyword(Token token) => token.Is("at") || token.Is("every");

    private static ExprSyntax Impulse(ExprSyntax first, ExprSyntax interval, ExprSyntax last) =>
        new OperatorSyntax(Op.Impulse, [first, interval, last], first.Place);
}
