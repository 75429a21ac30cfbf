using System.Globalization;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Syntax;

/// <summary>
/// Reads expressions by recursive descent. A power binds tighter than a leading minus, and groups to the right.
/// </summary>
internal sealed class ExpressionParser(TokenStream tokens)
{
    private readonly List<DateLiteral> literals = [];
    private bool readsDates;
    private int depth;

    public SelectorParser Selectors => new(tokens, this);

    /// <summary>
    /// A date is one operand and a subtraction is not, so a whole expression with a date in it is read both ways.
    /// </summary>
    public ExprSyntax Expression()
    {
        if (depth > 0)
        {
            return Disjunction();
        }

        var start = tokens.Position;
        literals.Clear();
        readsDates = true;
        var withDates = Disjunction();
        if (literals.Count == 0)
        {
            return withDates;
        }

        tokens.Position = start;
        readsDates = false;
        return new DatedTerm(withDates, Disjunction(), [.. literals]);
    }

    public CallSyntax Call()
    {
        var name = tokens.Name();
        tokens.Expect("(");
        var arguments = tokens.Next.Is(")") ? [] : tokens.List(Expression);
        var over = name.Text == "sum" && tokens.Accept("over") ? tokens.List(Selectors.GroupName) : null;
        tokens.Expect(")");
        return new(name.Text, arguments, name.Place) { Over = over };
    }

    public double SignedNumber() => (tokens.Accept("-") ? -1 : 1) * Number().Value;

    private static OperatorSyntax Apply(Op op, Place place, params ExprSyntax[] operands) => new(op, operands, place);

    private ExprSyntax Disjunction() => Nested(() => Chain(() => Chain(Negation, "and", Op.And), "or", Op.Or));

    private ExprSyntax Nested(Func<ExprSyntax> read)
    {
        if (++depth > ModelLimits.Brackets)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                tokens.Next.Place,
                $"This expression nests more than {ModelLimits.Brackets} deep.",
                "Name its parts with let."
            );
        }

        var term = read();
        depth--;
        return term;
    }

    private ExprSyntax Chain(Func<ExprSyntax> operand, string word, Op op)
    {
        var left = operand();
        while (tokens.Accept(word))
        {
            left = Apply(op, left.Place, left, operand());
        }

        return left;
    }

    private ExprSyntax Negation()
    {
        var (place, after) = (tokens.Next.Place, tokens.Peek(1));
        return (after.Kind is TokenKind.Name or TokenKind.Number || after.Is("(")) && tokens.Accept("not")
            ? Apply(Op.Not, place, Nested(Negation))
            : Comparison();
    }

    /// <summary><c>a &lt; b &lt; c</c> means that both comparisons hold.</summary>
    private ExprSyntax Comparison()
    {
        var left = Sum();
        ExprSyntax? all = null;
        while (tokens.Next is { Kind: TokenKind.Sign, Text: "<" or "<=" or ">" or ">=" or "==" or "!=" })
        {
            var (sign, right) = (tokens.Take().Text, Sum());
            var op =
                sign is "<" or ">" ? Op.Less
                : sign is "<=" or ">=" ? Op.LessOrEqual
                : Op.Equal;
            var one = sign[0] == '>' ? Apply(op, left.Place, right, left) : Apply(op, left.Place, left, right);
            one = sign == "!=" ? Apply(Op.Not, left.Place, one) : one;
            (all, left) = (all is null ? one : Apply(Op.And, all.Place, all, one), right);
        }

        return all ?? left;
    }

    private ExprSyntax Sum()
    {
        List<ExprSyntax> terms = [Product()];
        while (tokens.Next.Is("+") || tokens.Next.Is("-"))
        {
            var sign = tokens.Take();
            terms.Add(sign.Is("-") ? Apply(Op.Negate, sign.Place, Product()) : Product());
        }

        return terms.Count == 1 ? terms[0] : new OperatorSyntax(Op.Add, terms, terms[0].Place);
    }

    private ExprSyntax Product()
    {
        var left = Signed();
        while (tokens.Next.Is("*") || tokens.Next.Is("/"))
        {
            left = Apply(tokens.Take().Is("*") ? Op.Multiply : Op.Divide, left.Place, left, Signed());
        }

        return left;
    }

    private ExprSyntax Signed()
    {
        if (tokens.Next.Is("-") || tokens.Next.Is("+"))
        {
            var sign = tokens.Take();
            return sign.Is("-") ? Apply(Op.Negate, sign.Place, Nested(Signed)) : Nested(Signed);
        }

        var operand = Operand();
        return tokens.Accept("^") ? Apply(Op.Power, operand.Place, operand, Nested(Signed)) : operand;
    }

    /// <summary>The initial value of a cell is <c>S(0)[female]</c> or <c>S[female](0)</c>.</summary>
    private ExprSyntax Operand()
    {
        var operand = Atom();
        while (Selectors.Optional() is { } selectors)
        {
            if (operand is NameSyntax state && tokens.Next.Is("(") && tokens.Peek(1).Text == "0")
            {
                tokens.Position += 2;
                tokens.Expect(")");
                operand = new CallSyntax(state.Name, [new NumberSyntax(0, state.Place)], state.Place);
            }

            operand = new SelectSyntax(operand, selectors);
        }

        return operand;
    }

    private ExprSyntax Atom()
    {
        if (tokens.Accept("("))
        {
            var inner = Expression();
            tokens.Expect(")");
            return inner;
        }

        return tokens.Next.Kind switch
        {
            TokenKind.Number => DateOrNumber(),
            TokenKind.Name when tokens.Peek(1).Is("(") => Call(),
            TokenKind.Name when IsFromSide() && Selectors.GroupName() is var side => new NameSyntax(
                side.Text,
                false,
                side.Place
            ),
            TokenKind.Name or TokenKind.Text when tokens.Take() is var name => new NameSyntax(
                name.Text,
                name.Kind == TokenKind.Text,
                name.Place
            ),
            _ => throw tokens.Unexpected("a number, a name or '('", tokens.Next.Is("[") ? "Use round brackets. " : ""),
        };
    }

    /// <summary><c>from age</c>, and not a parameter named from before a word that joins two operands.</summary>
    private bool IsFromSide() =>
        tokens.Next.Is("from") && tokens.Peek(1) is { Kind: TokenKind.Name, Text: not ("and" or "or" or "over") };

    private ExprSyntax DateOrNumber()
    {
        if (readsDates && DateLiteral.At(tokens) is { } literal)
        {
            literals.Add(literal);
            if (literal.Date is { } date)
            {
                tokens.Position += DateLiteral.Tokens;
                return new DateSyntax(date, literal.Place);
            }
        }

        return Number();
    }

    private NumberSyntax Number()
    {
        var token = tokens.Next.Kind == TokenKind.Number ? tokens.Take() : throw tokens.Unexpected("a number");
        var value = double.Parse(token.Text, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new(value, token.Place)
            : throw new InputException(
                ErrorCode.BadValue,
                token.Place,
                "This number is too large.",
                "Numbers go up to about 1e308."
            );
    }
}
