using System.Globalization;
using System.Text;

namespace HepBayes.Data.Times;

/// <summary>Cuts the text of a calendar label into the parts of a <see cref="DateText"/>.</summary>
internal sealed class DateScanner
{
    private const int MaxLength = 48;

    /// <summary>
    /// English, German, French, Spanish, Portuguese, Italian, Dutch and Russian, as keys. A beginning is enough.
    /// </summary>
    private static readonly string[] Months =
    [
        " JANUARY JANUAR JANVIER ENERO JANEIRO GENNAIO JANUARI ЯНВАРЬ ЯНВАРЯ",
        " FEBRUARY FEBRUAR FEVRIER FEBRERO FEVEREIRO FEBBRAIO FEBRUARI ФЕВРАЛЬ ФЕВРАЛЯ",
        " MARCH MARZ MRZ MARS MARZO MARCO MAART MRT МАРТА",
        " APRIL AVRIL ABRIL APRILE АПРЕЛЬ АПРЕЛЯ",
        " MAY MAI MAYO MAIO MAGGIO MEI MAJ МАЙ МАЯ",
        " JUNE JUNI JUIN JUNIO JUNHO GIUGNO ИЮНЬ ИЮНЯ",
        " JULY JULI JUILLET JULIO JULHO LUGLIO ИЮЛЬ ИЮЛЯ",
        " AUGUST AOUT AGOSTO AUGUSTUS АВГУСТА",
        " SEPTEMBER SEPTEMBRE SEPTIEMBRE SETEMBRO SETIEMBRE SETTEMBRE СЕНТЯБРЬ СЕНТЯБРЯ",
        " OCTOBER OKTOBER OCTOBRE OCTUBRE OUTUBRO OTTOBRE ОКТЯБРЬ ОКТЯБРЯ",
        " NOVEMBER NOVEMBRE NOVIEMBRE NOVEMBRO НОЯБРЬ НОЯБРЯ",
        " DECEMBER DEZEMBER DECEMBRE DICIEMBRE DEZEMBRO DICEMBRE ДЕКАБРЬ ДЕКАБРЯ",
    ];

    private static readonly string[] Roman = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];
    private static readonly string[] Chinese =
    [
        "一",
        "二",
        "三",
        "四",
        "五",
        "六",
        "七",
        "八",
        "九",
        "十",
        "十一",
        "十二",
    ];

    private readonly StringBuilder shape = new();
    private readonly List<int> parts = [];
    private char marker = 'n';
    private string? era;
    private bool isFiscal;
    private bool isRoman;

    /// <summary>Set by a word that is too short to mean a time unless a year stands beside it.</summary>
    private bool needsYear;

    private static DateText None => new("", []);

    public static DateText Scan(string text) =>
        text.Length > MaxLength ? None : new DateScanner().Read(WithoutClock(text));

    /// <summary>Drops a time of day, and its zone, from the end of a date.</summary>
    private static string WithoutClock(string text)
    {
        var colon = text.IndexOf(':');
        var cut = colon < 0 ? -1 : text.AsSpan(0, colon).LastIndexOfAny(' ', 'T');
        return cut >= 6 && char.IsAsciiDigit(text[colon - 1]) ? text[..cut] : text;
    }

    /// <summary>Chinese and Japanese run their words together.</summary>
    private static string Spaced(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        for (var number = Chinese.Length; number > 0; number--)
        {
            foreach (var unit in (string[])["月", "季"])
            {
                text = text.Replace(Chinese[number - 1] + unit, $"{number}{unit}");
            }
        }

        return text.Replace("元年", "1年").Replace("第", " ");
    }

    private static int EndOfToken(string text, int start)
    {
        Func<char, bool> isAlike = char.IsAsciiDigit(text[start]) ? char.IsAsciiDigit : char.IsLetter;
        var end = start + 1;
        while (isAlike(text[start]) && end < text.Length && isAlike(text[end]))
        {
            end++;
        }

        return end;
    }

    private DateText Read(string text)
    {
        text = Spaced(text);
        for (int at = 0, end; at < text.Length; at = end)
        {
            end = EndOfToken(text, at);
            var isKnown =
                char.IsAsciiDigit(text[at]) ? TakeNumber(text[at..end], isLast: end == text.Length)
                : char.IsLetter(text[at]) ? TakeWord(CellText.Key(text[at..end]))
                : " -/.,_'*†°".Contains(text[at]);
            if (!isKnown)
            {
                return None;
            }
        }

        // A marker with no number after it belongs to the one before, as in 1Q2018 and "2018 3rd quarter".
        var whole = marker == 'n' || Mark(shape.ToString().LastIndexOf('n'), marker);
        var found = shape.ToString();
        return whole && (!needsYear || found.Contains('Y'))
            ? new(found, [.. parts])
            {
                Era = era,
                IsFiscal = isFiscal,
                IsRoman = isRoman,
            }
            : None;
    }

    private bool TakeNumber(string digits, bool isLast)
    {
        if (digits.Length > 4)
        {
            return false;
        }

        var number = int.Parse(digits, CultureInfo.InvariantCulture);
        if (digits.Length == 3 && parts.Count == 0 && !isLast && Eras.IsRecentInTaiwan(number))
        {
            era ??= Eras.Taiwan;
        }

        if (era is not null && parts.Count == 0 && digits.Length < 4)
        {
            return Add('Y', number + Eras.Offset(era)!.Value);
        }

        if (digits.Length == 4)
        {
            return Add('Y', number);
        }

        // In 1Q18 the quarter comes first, and in 18Q1 the year.
        var isYear = marker == 'Q' && digits.Length == 2 && number > 4 && Mark(shape.Length - 1, 'Q');
        Add(isYear ? 'n' : marker, number);
        marker = 'n';
        return digits.Length < 3;
    }

    private bool TakeWord(string word)
    {
        switch (word)
        {
            case "W" or "WK" or "WEEK" or "KW" or "EW" or "SE" or "WOCHE" or "SEMANA" or "SEMAINE":
                marker = 'W';
                return true;
            case "Q"
            or "QTR"
            or "QUARTER"
            or "QUARTAL"
            or "TRIMESTRE"
            or "TRIM"
            or "KWARTAAL"
            or "KVARTAL"
            or "КВАРТАЛ"
            or "КВ":
                marker = 'Q';
                return true;
            case "T" or "K":
                (marker, needsYear) = ('Q', true);
                return true;
            case "TO":
                return needsYear = true;
            case "周" or "週" or "주" or "주차":
                return Mark(shape.Length - 1, 'W');
            case "季" or "季度" or "四半期" or "분기":
                return Mark(shape.Length - 1, 'Q');
            case "月" or "月份" or "월":
                return Mark(shape.Length - 1, 'M');
            case "FY"
            or "SY"
            or "AY"
            or "FISCAL"
            or "FINANCIAL"
            or "SCHOOL"
            or "SEASON"
            or "SAISON"
            or "学年"
            or "财年":
                return isFiscal = true;
            case "年"
            or "年度"
            or "日"
            or "号"
            or "년"
            or "일"
            or "Г"
            or "YEAR"
            or "M"
            or "ST"
            or "ND"
            or "RD"
            or "TH"
            or "OF"
            or "DE":
            case "ER" or "EME" or "º":
            case "MON" or "TUE" or "WED" or "THU" or "FRI" or "SAT" or "SUN":
            case "MONDAY" or "TUESDAY" or "WEDNESDAY" or "THURSDAY" or "FRIDAY" or "SATURDAY" or "SUNDAY":
                return true;
        }

        if (Eras.Offset(word) is not null)
        {
            era = word;
            return true;
        }

        if (Array.IndexOf(Roman, word) is >= 0 and var numeral)
        {
            (isRoman, needsYear) = (true, true);
            return Add('n', numeral + 1);
        }

        var month =
            word.Length < 3 || word == "JUI"
                ? -1
                : Array.FindIndex(Months, names => names.Contains(" " + word, StringComparison.Ordinal));
        return month >= 0 && Add('M', month + 1);
    }

    private bool Add(char kind, int number)
    {
        shape.Append(kind);
        parts.Add(number);
        return true;
    }

    /// <summary>Says what a short number that was already taken counts.</summary>
    private bool Mark(int index, char kind)
    {
        var isNumber = index >= 0 && shape[index] == 'n';
        if (isNumber)
        {
            shape[index] = kind;
        }

        return isNumber;
    }
}
