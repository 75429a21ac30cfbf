using System.Text.RegularExpressions;

namespace HepBayes.Data;

/// <summary>The marks that agencies attach to times, names and numbers: 2019*, 2021p, Cases [note 1], 17 (e).</summary>
internal static partial class Footnotes
{
    private const int MaxLength = 200;
    private const string RaisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    private const string Symbol = @"[*†‡§¶#^※⁰¹²³⁴-⁹⁽⁾ᵃ-ᵛʰ-ʸᶜᶠ①-⑳]";

    /// <summary>Provisional, revised and estimated, in the languages of the larger agencies.</summary>
    private const string Status =
        @"(?:(?:provis|provvis|prelim|prélim|vorl[äa]e?ufig|voorlopig|foreløb|foreløp|wstępn|предвар|revis|révis|estim"
        + @"|geschätzt|final|definit|définit|unconfirmed)\p{L}*\.?(?: data| figures)?|prov\.?|prel\.?|vorl\.?"
        + @"|rev\.?|est\.?"
        + @"|(?:暫定|暂定|速報|速报|初步|概数|推計|잠정)\p{L}{0,2})";

    private const string Bracketed = @"[(\[] ?(?:" + Status + @"|(?:notes?|nota|注) ?[\d, ]*|" + Symbol + @"+) ?[)\]]";
    private const string OfName = Symbol + "+|" + Bracketed + @"|\[(?:[a-z]{1,2}|\d{1,2})\]";

    /// <summary>
    /// Flags such as p for provisional. The letters k, m, g, h, l and t are left out, since they are units.
    /// </summary>
    private const string Flag = "[abcdefinprsuvz]{1,2}";

    private const string OfNumber =
        OfName
        + "|"
        + Status
        + @"|[(\[](?:[a-z]{1,2}|\d{1,2})(?:, ?\w{1,2})*[)\]]|(?<= )\w\)|(?<= )\d/"
        + @"|(?<=\d ?)(?!st|nd|rd|de)"
        + Flag
        + @"\)?";

    /// <summary>A raised run of a workbook's text, in a form that stays apart from the digits before it.</summary>
    public static string Raised(string text) =>
        string.Concat(text.Select(c => char.IsAsciiDigit(c) ? RaisedDigits[c - '0'] : c));

    /// <summary>A group's name without marks. Letters and digits in round brackets are part of a name.</summary>
    public static string OffName(string text) => Without(NameMarks(), text);

    /// <summary>A number, a time or a column's name without marks.</summary>
    public static string OffNumber(string text) => Without(NumberMarks(), text);

    /// <summary>Whether a text is nothing but marks.</summary>
    public static bool IsMark(string text) => text.Length < MaxLength && OnlyMarks().IsMatch(text);

    private static string Without(Regex marks, string text) =>
        text.Length < MaxLength && marks.Replace(text, "") is { Length: > 0 } rest ? rest : text;

    [GeneratedRegex("(?: *(?>" + OfName + "))+$", RegexOptions.IgnoreCase)]
    private static partial Regex NameMarks();

    [GeneratedRegex(
        @"^(?:[*†‡]+|" + Status + "|" + Bracketed + @"|\(?[pre]\)? ?(?=\d{3}))[ :]*|(?:[ ,-]*(?>" + OfNumber + "))+$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumberMarks();

    [GeneratedRegex(
        @"^(?:[,-]?(?>" + OfName + "|" + Status + @"|\w\)|\d/|\([^()]*\)|\[[^\]]*\]|:))+$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OnlyMarks();
}
