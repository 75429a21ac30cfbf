using System.Globalization;
using System.Security;
using System.Text;

namespace HepBayes.Reporting.Charts;

/// <summary>Makes users' text fit to stand in a drawing.</summary>
internal static class Markup
{
    /// <summary>The text without line breaks, broken surrogates or anything else that XML forbids.</summary>
    public static string XmlSafe(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (var character in text.EnumerateRunes())
        {
            clean.Append(Rune.IsControl(character) || character.Value is 0xFFFE or 0xFFFF ? " " : character.ToString());
        }

        return clean.ToString();
    }

    public static string Escape(string text) => SecurityElement.Escape(XmlSafe(text));

    /// <summary>At most so many characters, with an ellipsis in place of the middle.</summary>
    public static string Shorten(string text, int length) =>
        text.Length <= length
            ? text
            : string.Concat(text[..(length / 2)].TrimEnd(), "…", text[^((length - 1) / 2)..].TrimStart());

    /// <summary>The text if it fits, or else its longest shortening that does, of at most so many characters.</summary>
    public static string Fit(string text, int maxLength, Func<string, bool> fits)
    {
        var fitted = text;
        for (var length = maxLength; length > 0 && !fits(fitted); length--)
        {
            fitted = Shorten(text, length);
        }

        return fitted;
    }

    /// <summary>A coordinate, to a tenth of a pixel.</summary>
    public static string Number(double value) => Math.Round(value, 1).ToString(CultureInfo.InvariantCulture);
}
