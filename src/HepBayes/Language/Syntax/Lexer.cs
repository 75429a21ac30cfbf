using System.Globalization;
using System.Text;
using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

internal enum TokenKind
{
    Name,
    Number,
    Text,
    Sign,
    End,
}

internal sealed record Token(TokenKind Kind, string Text, Place Place)
{
    public Word Word => new(Text, Place);

    public bool Is(string text) => Kind is TokenKind.Name or TokenKind.Sign && Text == text;

    public bool Opens => Is("(") || Is("[");

    public bool Closes => Is(")") || Is("]");

    public bool Touches(Token next) =>
        next.Place.Line == Place.Line && next.Place.Column == Place.Column + Place.Length;
}

/// <summary>
/// Splits one line into tokens. Typographic and full-width characters count as the plain ones they stand for.
/// </summary>
internal static class Lexer
{
    private const string Singles = "+-*/^()[]=<>,:~'";
    private const string Quotes = "\"“”„＂″";

    public static List<Token> Read(string line, string file, int number)
    {
        var tokens = new List<Token>();
        var plain = string.Create(line.Length, line, static (span, original) =>
        {
            for (var i = 0; i < span.Length; i++)
            {
                span[i] = Plain(original[i]);
            }
        });
        var at = 0;
        while (at < plain.Length && plain[at] != '#')
        {
            if (char.IsWhiteSpace(plain[at]))
            {
                at++;
                continue;
            }

            var start = at;
            var (kind, text) = Quotes.Contains(line[at])
                ? (TokenKind.Text, Quoted(line, ref at))
                : Unquoted(plain, ref at);
            var place = new Place(file, number, start + 1, at - start, line);
            tokens.Add(new(kind, text ?? throw Refusal(kind, line[start], place), place));
            RequireFew(tokens);
        }

        return tokens;
    }

    public static void RequireFew(List<Token> tokens)
    {
        if (tokens.Count > ModelLimits.Tokens)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                tokens[0].Place,
                $"This statement has more than {ModelLimits.Tokens} names, numbers and signs.",
                "Break it up with let."
            );
        }
    }

    private static InputException Refusal(TokenKind kind, char c, Place place) =>
        kind == TokenKind.Text
            ? new(ErrorCode.BadSyntax, place, "This quotation is never closed.", "Add a closing double quote.")
            : new(
                ErrorCode.BadSyntax,
                place,
                $"The character {(char.IsControl(c) ? "" : $"'{c}' ")}(U+{(int)c:X4}) has no meaning here.",
                c switch
                {
                    '{' or '}' => "Use round brackets.",
                    '%' => "Write a percentage as a fraction, or start a comment with #.",
                    '&' or '|' or '!' => "Write and, or, not.",
                    ';' => "Write one statement a line, with no semicolon.",
                    '²' or '³' => "Write a power as x^2.",
                    _ => "Remove it, or put a name that contains it in double quotes.",
                }
            );

    private static (TokenKind, string?) Unquoted(string line, ref int at)
    {
        var start = at;
        if (char.IsAsciiDigit(line[at]) || (line[at] == '.' && DigitAt(line, at + 1)))
        {
            at = NumberEnd(line, at);
            return (TokenKind.Number, line[start..at]);
        }

        if (char.IsLetter(line, at) || line[at] == '_')
        {
            while (at < line.Length && IsNamePart(line, at))
            {
                at += char.IsSurrogatePair(line, at) ? 2 : 1;
            }

            return (TokenKind.Name, WithoutLigatures(line[start..at]));
        }

        if (at + 1 < line.Length && line.Substring(at, 2) is "->" or "<=" or ">=" or "==" or "!=" or "**")
        {
            at += 2;
            return (TokenKind.Sign, line[start..at] is "**" ? "^" : line[start..at]);
        }

        return (
            TokenKind.Sign,
            line[at++] switch
            {
                '→' => "->",
                '≤' => "<=",
                '≥' => ">=",
                '≠' => "!=",
                var c => Singles.Contains(c) ? c.ToString() : null,
            }
        );
    }

    private static int NumberEnd(string line, int at)
    {
        at = DigitsEnd(line, at);
        at = at < line.Length && line[at] == '.' ? DigitsEnd(line, at + 1) : at;
        if (at + 1 < line.Length && line[at] is 'e' or 'E')
        {
            var digits = line[at + 1] is '+' or '-' ? at + 2 : at + 1;
            at = DigitAt(line, digits) ? DigitsEnd(line, digits) : at;
        }

        return at;
    }

    private static bool DigitAt(string line, int at) => at < line.Length && char.IsAsciiDigit(line[at]);

    private static int DigitsEnd(string line, int at) =>
        line.AsSpan(at).IndexOfAnyExceptInRange('0', '9') is >= 0 and var length ? at + length : line.Length;

    private static bool IsNamePart(string line, int at) =>
        char.IsLetterOrDigit(line, at)
        || line[at] is '_' or (>= '₀' and <= '₉')
        || char.GetUnicodeCategory(line, at) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>A doubled quote stands for one. Text opened with a plain quote may hold typographic ones.</summary>
    private static string? Quoted(string line, ref int at)
    {
        var closers = line[at] == '"' && line.IndexOf('"', at + 1) >= 0 ? "\"" : Quotes;
        var text = new StringBuilder();
        for (at++; at < line.Length; at++)
        {
            if (closers.Contains(line[at]) && (++at == line.Length || line[at] != line[at - 1]))
            {
                return text.ToString();
            }

            text.Append(line[at]);
        }

        return null;
    }

    private static string WithoutLigatures(string name) =>
        name.AsSpan().ContainsAnyInRange('ﬀ', 'ﬄ')
            ? name.Replace("ﬀ", "ff").Replace("ﬁ", "fi").Replace("ﬂ", "fl").Replace("ﬃ", "ffi").Replace("ﬄ", "ffl")
            : name;

    private static char Plain(char c) =>
        c switch
        {
            < '\u001A' or (> '\u001A' and < '\u0080') => c,
            >= '！' and <= '～' => (char)(c - '！' + '!'),
            '−' or (>= '\u2010' and <= '\u2015') => '-',
            '×' or '·' or '⋅' or '∗' => '*',
            '÷' or '∕' or '⁄' => '/',
            '′' or '’' or '‘' or '´' => '\'',
            '∼' or '˜' or '〜' => '~',
            '、' => ',',
            'ˆ' => '^',
            '\u00B5' => '\u03BC',
            '\u001A'
            or '\uFEFF'
            or '\u00AD'
            or '\u2060'
            or (>= '\u200B' and <= '\u200F')
            or (>= '\u202A' and <= '\u202E') => ' ',
            _ => c,
        };
}
