using System.Globalization;
using System.Text;

namespace HepBayes.Data.Times;

/// <summary>The choices that a date's own text leaves open.</summary>
/// <param name="Order">dmy, mdy or ymd, for dates that do not begin with a four-digit year.</param>
/// <param name="Year">The year of labels that have none.</param>
/// <param name="Part">What a bare number, or one that follows a year, counts.</param>
internal readonly record struct DateStyle(string? Order = null, bool SundayWeeks = false, int? Year = null, Grain Part = Grain.Month);

/// <summary>
/// A calendar label cut into parts. <see cref="Shape"/> has a letter for each: Y a four-digit year, n a short number,
/// M a month's name, W and Q a numbered week and quarter. It is empty for text that is no label.
/// </summary>
internal sealed record DateText(string Shape, int[] Parts)
{
    private const int LongestLabel = 48;

    /// <summary>English, German, French, Spanish and Portuguese, as <see cref="CellText.Key"/> spells them.</summary>
    private const string MonthNames =
        " JANUARY JANUAR JANVIER ENERO JANEIRO| FEBRUARY FEBRUAR FEVRIER FEBRERO FEVEREIRO| MARCH MARZ MRZ MARS MARZO MARCO|"
        + " APRIL AVRIL ABRIL| MAY MAI MAYO MAIO| JUNE JUNI JUIN JUNIO JUNHO| JULY JULI JUILLET JULIO JULHO| AUGUST AOUT AGOSTO|"
        + " SEPTEMBER SEPTEMBRE SEPTIEMBRE SETEMBRO| OCTOBER OKTOBER OCTOBRE OCTUBRE OUTUBRO| NOVEMBER NOVEMBRE NOVIEMBRE NOVEMBRO|"
        + " DECEMBER DEZEMBER DECEMBRE DICIEMBRE DEZEMBRO";

    private static DateText None => new("", []);

    public static DateText Split(string text)
    {
        if (text.Length > LongestLabel)
        {
            return None;
        }

        text = WithoutClock(text);
        var (shape, parts, marker) = (new StringBuilder(), new List<int>(), 'n');
        for (int at = 0, end; at < text.Length; at = end)
        {
            end = EndOfToken(text, at);
            if (char.IsAsciiDigit(text[at]) && end - at is 1 or 2 or 4)
            {
                shape.Append(end - at == 4 ? 'Y' : marker);
                parts.Add(int.Parse(text.AsSpan(at, end - at), CultureInfo.InvariantCulture));
                marker = end - at == 4 ? marker : 'n';
            }
            else if (char.IsLetter(text[at]))
            {
                if (!TakeWord(CellText.Key(text[at..end]), shape, parts, ref marker))
                {
                    return None;
                }
            }
            else if (text[at] is not (' ' or '-' or '/' or '.' or ',' or '_' or '\'' or '*' or '†'))
            {
                return None;
            }
        }

        return marker == 'n' ? new(shape.ToString(), [.. parts]) : None;
    }

    /// <summary>Null if the parts are no date, or need a choice that the style does not make.</summary>
    public TimeLabel? ToLabel(DateStyle style)
    {
        var p = Parts;
        return (Shape, style.Year) switch
        {
            ("Y", _) => TimeLabel.Of(Grain.Year, p[0]),
            ("Yn", _) => Within(p[0], style.Part, p[1], style),
            ("nY", _) => Within(p[1], style.Part, p[0], style),
            ("YM" or "YW" or "YQ", _) => Within(p[0], GrainOf(Shape[1]), p[1], style),
            ("MY" or "WY" or "QY", _) => Within(p[1], GrainOf(Shape[0]), p[0], style),
            ("YWn", _) when p[2] is >= 1 and <= 7 && TimeLabel.OfWeek(p[0], p[1], style.SundayWeeks) is { } week => new TimeLabel(
                Grain.Day,
                0,
                week.Start.AddDays(p[2] - 1)
            ),
            ("Ynn" or "YMn", _) => Day(p[0], p[1], p[2]),
            ("nMY", _) => Day(p[2], p[1], p[0]),
            ("MnY", _) => Day(p[2], p[0], p[1]),
            ("Mnn", _) => Day(FullYear(p[2]), p[0], p[1]),
            ("nMn", _) => style.Order == "ymd" ? Day(FullYear(p[0]), p[1], p[2]) : Day(FullYear(p[2]), p[1], p[0]),
            ("nnY" or "nnn", _) when style.Order == "dmy" => Day(FullYear(p[2]), p[1], p[0]),
            ("nnY" or "nnn", _) when style.Order == "mdy" => Day(FullYear(p[2]), p[0], p[1]),
            ("nnn", _) when style.Order == "ymd" => Day(FullYear(p[0]), p[1], p[2]),
            ("n", { } year) => Within(year, style.Part, p[0], style),
            ("M" or "W" or "Q", { } year) => Within(year, GrainOf(Shape[0]), p[0], style),
            ("Mn", { } year) => Day(year, p[0], p[1]),
            ("nM", { } year) => Day(year, p[1], p[0]),
            ("nn", { } year) when style.Order is not null => style.Order == "dmy" ? Day(year, p[1], p[0]) : Day(year, p[0], p[1]),
            ("Mn", null) when style.Order is not null => TimeLabel.Of(Grain.Month, FullYear(p[1]), p[0]),
            ("nM", null) when style.Order is not null => TimeLabel.Of(Grain.Month, FullYear(p[0]), p[1]),
            _ => null,
        };
    }

    private static TimeLabel? Day(int year, int month, int day) => TimeLabel.Of(Grain.Day, year, month, day);

    private static int FullYear(int year) =>
        year >= 100 ? year
        : year < 50 ? 2000 + year
        : 1900 + year;

    private static Grain GrainOf(char part) =>
        part == 'W' ? Grain.Week
        : part == 'Q' ? Grain.Quarter
        : Grain.Month;

    private static TimeLabel? Within(int year, Grain grain, int number, DateStyle style) =>
        grain switch
        {
            Grain.Week => TimeLabel.OfWeek(year, number, style.SundayWeeks),
            Grain.Quarter => TimeLabel.Of(Grain.Quarter, year, (3 * number) - 2),
            _ => TimeLabel.Of(Grain.Month, year, number),
        };

    /// <summary>Drops a time of day, and its zone, from the end of a date.</summary>
    private static string WithoutClock(string text)
    {
        var colon = text.IndexOf(':');
        var cut = colon < 0 ? -1 : text.AsSpan(0, colon).LastIndexOfAny(' ', 'T');
        return cut >= 6 && char.IsAsciiDigit(text[colon - 1]) ? text[..cut] : text;
    }

    private static int EndOfToken(string text, int start)
    {
        var end = start + 1;
        while (
            end < text.Length
            && (char.IsAsciiDigit(text[start]) ? char.IsAsciiDigit(text[end]) : char.IsLetter(text[start]) && char.IsLetter(text[end]))
        )
        {
            end++;
        }

        return end;
    }

    private static bool TakeWord(string word, StringBuilder shape, List<int> parts, ref char marker)
    {
        switch (word)
        {
            case "W" or "WK" or "WEEK" or "KW" or "EW" or "SE" or "Q":
                marker = word == "Q" ? 'Q' : 'W';
                return true;
            case "周" or "季度" or "月" or "月份" when shape.Length > 0 && shape[^1] == 'n':
                shape[^1] =
                    word == "周" ? 'W'
                    : word == "季度" ? 'Q'
                    : 'M';
                return true;
            case "年" or "年度" or "年第" or "第" or "日" or "号" or "M" or "ST" or "ND" or "RD" or "TH" or "OF" or "DE":
            case "MON" or "TUE" or "WED" or "THU" or "FRI" or "SAT" or "SUN":
            case "MONDAY" or "TUESDAY" or "WEDNESDAY" or "THURSDAY" or "FRIDAY" or "SATURDAY" or "SUNDAY":
                return true;
        }

        var found = word.Length < 3 || word == "JUI" ? -1 : MonthNames.IndexOf(" " + word, StringComparison.Ordinal);
        if (found >= 0)
        {
            shape.Append('M');
            parts.Add(MonthNames.AsSpan(0, found).Count('|') + 1);
        }

        return found >= 0;
    }
}
