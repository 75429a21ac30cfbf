using System.Globalization;
using System.Text.RegularExpressions;
using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

/// <summary>Numbers joined by - or / with no space between, which look like a date.</summary>
/// <param name="Date">
/// Null unless it is a valid YYYY-MM-DD from <see cref="FirstYear"/> to <see cref="LastYear"/>.
/// </param>
internal sealed partial record DateLiteral(string Text, DateOnly? Date, Place Place)
{
    public const int FirstYear = 1800;
    public const int LastYear = 2200;

    /// <summary>The tokens of a whole date: three numbers and two signs.</summary>
    public const int Tokens = 5;

    /// <summary>What begins at the next token, or null if that looks like no date.</summary>
    public static DateLiteral? At(TokenStream tokens)
    {
        var (first, last, text) = (tokens.Next, tokens.Next, tokens.Next.Text);
        for (var at = 1; at < Tokens; at += 2)
        {
            var (sign, number) = (tokens.Peek(at), tokens.Peek(at + 1));
            var isJoined = last.Touches(sign) && sign.Touches(number);
            if (!isJoined || !(sign.Is("-") || sign.Is("/")) || number.Kind != TokenKind.Number)
            {
                break;
            }

            (last, text) = (number, text + sign.Text + number.Text);
        }

        if (!LooksLikeDate().IsMatch(text))
        {
            return null;
        }

        var isDate = DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out var date);
        var place = first.Place with { Length = last.Place.Column + last.Place.Length - first.Place.Column };
        return new(text, isDate && date.Year is >= FirstYear and <= LastYear ? date : null, place);
    }

    [GeneratedRegex(
        """
            ^( \d{4} ([-/]) \d\d? \2 \d\d?                # year first
             | \d\d? ([-/]) \d\d? \3 (1[89]|2[0-2])\d\d   # year last
             | (1[89]|2[0-2])\d\d - (0[1-9]|1[0-2])       # a year and its month
             )$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex LooksLikeDate();
}
