using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

/// <summary>One of the items between square brackets.</summary>
internal abstract record Selector(Place Place);

/// <summary>
/// A level, as in <c>female</c> or <c>age = 0</c>. A lone word may also be a group, which stands for all its levels.
/// </summary>
internal sealed record LevelSelector(Word? Group, Word Level, bool IsQuoted) : Selector(Level.Place);

/// <summary>A condition on groups, such as <c>20 &lt;= age &lt; 35</c>.</summary>
internal sealed record RangeSelector(ExprSyntax Condition) : Selector(Condition.Place);

/// <summary><c>age in band</c>: the range that a column of the data gives.</summary>
internal sealed record BandSelector(Word Group, Word Column) : Selector(Group.Place);

/// <summary>A name on the left of a statement, with the brackets after it: <c>C</c> or <c>C[age = 0]</c>.</summary>
internal sealed record Reference(Word Name, IReadOnlyList<Selector>? Selectors)
{
    public string Text => Name.Text;

    public Place Place => Name.Place;
}

/// <summary>Reads what stands between square brackets.</summary>
internal sealed class SelectorParser(TokenStream tokens, ExpressionParser expressions)
{
    /// <summary>Null if no bracket comes next.</summary>
    public List<Selector>? Optional()
    {
        if (!tokens.Accept("["))
        {
            return null;
        }

        var selectors = tokens.Next.Is("]") ? [] : tokens.List(Selector);
        tokens.Expect("]");
        return selectors;
    }

    /// <summary>A group's name, which may be <c>from age</c>.</summary>
    public Word GroupName()
    {
        var name = tokens.Name();
        return name.Text == "from" && tokens.Next.Kind == TokenKind.Name
            ? name with
            {
                Text = Group.FromName(tokens.Name().Text),
            }
            : name;
    }

    /// <summary>
    /// Quoted text, or all that stands before the next comma or bracket, such as <c>Inner Mongolia</c>.
    /// </summary>
    public Word Level()
    {
        if (tokens.OptionalText() is { } quoted)
        {
            return quoted;
        }

        var first = EndsItem(tokens.Next) ? throw tokens.Unexpected("a level") : tokens.Take();
        var (text, last) = (new System.Text.StringBuilder(first.Text), first);
        while (!EndsItem(tokens.Next))
        {
            text.Append(last.Touches(tokens.Next) ? "" : " ");
            last = tokens.Take();
            text.Append(last.Text);
        }

        var length =
            last.Place.Line == first.Place.Line ? last.Place.Column + last.Place.Length - first.Place.Column : 1;
        return new(text.ToString(), first.Place with { Length = length });
    }

    private static bool EndsItem(Token token) => token.Kind == TokenKind.End || token.Is(",") || token.Is("]");

    private Selector Selector()
    {
        var afterGroup = tokens.Peek(tokens.Next.Is("from") && tokens.Peek(1).Kind == TokenKind.Name ? 2 : 1);
        if (tokens.Next.Kind == TokenKind.Name && (afterGroup.Is("=") || afterGroup.Is("in")))
        {
            var group = GroupName();
            return tokens.Take().Is("=")
                ? new LevelSelector(group, Level(), true)
                : new BandSelector(group, tokens.Label("a column"));
        }

        var isQuoted = tokens.Next.Kind == TokenKind.Text;
        return HasComparison()
            ? new RangeSelector(expressions.Expression())
            : new LevelSelector(null, Level(), isQuoted);
    }

    /// <summary>A sign that opens the item, as in <c>&lt;5</c>, is part of a band's name.</summary>
    private bool HasComparison()
    {
        var depth = tokens.Next.Is("(") ? 1 : 0;
        for (var ahead = 1; tokens.Peek(ahead) is { Kind: not TokenKind.End } token; ahead++)
        {
            if (depth == 0 && EndsItem(token))
            {
                break;
            }

            if (token is { Kind: TokenKind.Sign, Text: "<" or "<=" or ">" or ">=" or "==" or "!=" })
            {
                return true;
            }

            depth += token.Opens ? 1 : 0;
            depth -= token.Closes ? 1 : 0;
        }

        return false;
    }
}
