using System.Globalization;
using System.Text;

namespace HepBayes.Data;

/// <summary>What the text of a cell means, apart from how it happened to be typed.</summary>
internal static class CellText
{
    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝİı";
    private const string Unaccented = "AAAAAACEEEEIIIINOOOOOUUUUYII";

    /// <summary>
    /// The text without padding, invisible characters, full-width forms or a spreadsheet's "keep as text" marks.
    /// </summary>
    public static string Clean(string text)
    {
        if (!Ascii.IsValid(text))
        {
            var narrow = new StringBuilder(text.Length);
            foreach (var c in text)
            {
                narrow.Append(Narrow(c), char.GetUnicodeCategory(c) == UnicodeCategory.Format ? 0 : 1);
            }

            text = narrow.ToString();
        }

        text = text.Trim();
        return text switch
        {
            ['=', '"', .. var inner, '"'] => inner.Trim(),
            ['\'', .. var inner, '\''] => inner.Trim(),
            ['\'', >= '0' and <= '9', ..] => text[1..],
            _ => text,
        };
    }

    /// <summary>Equal for names that differ only in case, accents, spaces and underscores.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder(text.Length);
        foreach (var c in Clean(text).ToUpperInvariant())
        {
            if (!char.IsWhiteSpace(c) && c is not ('_' or (>= '\u0300' and <= '\u036F')))
            {
                key.Append(c > 127 && Accented.IndexOf(c) is >= 0 and var at ? Unaccented[at] : c);
            }
        }

        return key.ToString();
    }

    public static bool IsMissing(string text) =>
        text.Length == 0
        || (
            text.Length <= 6
            && !char.IsAsciiDigit(text[0])
            && text.ToUpperInvariant()
                is "NA"
                    or "N/A"
                    or "N.A."
                    or "#N/A"
                    or "<NA>"
                    or "NAN"
                    or "NULL"
                    or "NONE"
                    or "\\N"
                    or "-"
                    or "--"
                    or "."
                    or ".."
                    or "..."
                    or "…"
        );

    /// <summary>A user's text, cut short and made safe to show in a terminal.</summary>
    public static string Quote(string text)
    {
        const int Longest = 60;
        var shown = string.Concat(text.Take(Longest).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > Longest ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    /// <summary>The first few of some texts, quoted.</summary>
    public static string List(IEnumerable<string> texts)
    {
        const int MaxListed = 12;
        var first = texts.Where(text => text.Length > 0).Distinct().Take(MaxListed + 1).ToList();
        return string.Join(", ", first.Take(MaxListed).Select(Quote)) + (first.Count > MaxListed ? " and more" : "");
    }

    private static char Narrow(char c) =>
        c switch
        {
            >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
            '\u2212' or (>= '\u2010' and <= '\u2015') => '-',
            '\u2018' or '\u2019' => '\'',
            _ => char.IsWhiteSpace(c) ? ' ' : c,
        };
}
