using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

/// <summary>The tokens of one statement, read from left to right. What is not as expected throws.</summary>
internal sealed class TokenStream(List<Token> tokens)
{
    private readonly Token end = new(
        TokenKind.End,
        "",
        tokens[^1].Place with
        {
            Column = tokens[^1].Place.Column + tokens[^1].Place.Length,
            Length = 1,
        }
    );
    private int at;

    /// <summary>A correct statement of the kind being read, for the remedy.</summary>
    public string Example { get; set; } = "";

    /// <summary>How many tokens have been taken. Setting it back reads them again.</summary>
    public int Position
    {
        get => at;
        set => at = value;
    }

    public Token Next => Peek(0);

    public bool AtEnd => at >= tokens.Count;

    public Token Peek(int ahead) => at + ahead < tokens.Count ? tokens[at + ahead] : end;

    public Token Take() => AtEnd ? end : tokens[at++];

    /// <summary>What has been taken since a position, without its spaces.</summary>
    public string TextFrom(int first) => string.Concat(tokens[first..at].Select(token => token.Text));

    public bool Accept(string text)
    {
        var found = Next.Is(text);
        at += found ? 1 : 0;
        return found;
    }

    public void Expect(string text)
    {
        if (!Accept(text))
        {
            throw Unexpected($"'{text}'");
        }
    }

    public void ExpectEnd()
    {
        if (!AtEnd)
        {
            var product = Next.Is("(") || Next.Kind == TokenKind.Name;
            throw Unexpected(
                "the end of the statement",
                Next.Is(",") ? "Write numbers with a decimal point and no separators. "
                    : product ? "A product needs its *. "
                    : ""
            );
        }
    }

    public Word Name() => Next.Kind == TokenKind.Name ? Take().Word : throw Unexpected("a name");

    public Word? OptionalText() => Next.Kind == TokenKind.Text ? Take().Word : null;

    /// <summary>
    /// Quoted text, or tokens with no space between them, such as <c>2012-W05</c> or <c>unknown-carrier</c>.
    /// </summary>
    public Word Label(string what)
    {
        if (OptionalText() is { } quoted)
        {
            return quoted;
        }

        var first = IsLabelPart(Next) ? Take() : throw Unexpected(what);
        var (text, last) = (new System.Text.StringBuilder(first.Text), first);
        while (IsLabelPart(Next) && last.Touches(Next))
        {
            text.Append((last = Take()).Text);
        }

        return new(
            text.ToString(),
            first.Place with
            {
                Length = last.Place.Column + last.Place.Length - first.Place.Column,
            }
        );
    }

    public List<T> List<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (Accept(","))
        {
            items.Add(item());
        }

        return items;
    }

    public InputException Unexpected(string wanted, string hint = "") =>
        new(
            ErrorCode.BadSyntax,
            Next.Place,
            $"Expected {wanted}, but {(AtEnd ? "the line ends" : $"found '{Next.Text}'")}.",
            $"{hint}For example: {Example}"
        );

    private static bool IsLabelPart(Token token) =>
        token.Kind is TokenKind.Name or TokenKind.Number || token.Is("-") || token.Is("/");
}
