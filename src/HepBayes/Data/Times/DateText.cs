namespace HepBayes.Data.Times;

/// <summary>The choices that a date's own text leaves open.</summary>
/// <param name="Order">dmy, mdy or ymd, for dates that do not begin with a four-digit year.</param>
/// <param name="Year">The year of labels that have none.</param>
/// <param name="Part">What a bare number, or one that follows a year, counts.</param>
internal readonly record struct DateStyle(
    string? Order = null,
    WeekKind Weeks = WeekKind.Iso,
    int? Year = null,
    Grain Part = Grain.Month
);

/// <summary>
/// A calendar label cut into parts. <see cref="Shape"/> has a letter for each: Y a four-digit year, n a short number,
/// M a month's name, W and Q a numbered week and quarter. It is empty for text that is no label.
/// </summary>
internal sealed record DateText(string Shape, int[] Parts)
{
    /// <summary>A leap year with a week 53 in every calendar, in which any part of a year exists.</summary>
    private const int SampleYear = 2020;

    /// <summary>The year of a label whose own parts have none.</summary>
    public int? Year { get; init; }

    /// <summary>The months from New Year to the beginning of a fiscal year and its first quarter.</summary>
    public int MonthsLate { get; init; }

    /// <summary>Whether a word such as FY says that the year is no calendar year.</summary>
    public bool IsFiscal { get; init; }

    public bool IsRoman { get; init; }

    /// <summary>The era that the year was converted from.</summary>
    public string? Era { get; init; }

    public static DateText Split(string text) => DateScanner.Scan(text);

    /// <summary>Where in a year this part of one lies.</summary>
    public TimeLabel? InSampleYear(DateStyle style) =>
        (this with { Year = SampleYear }).ToLabel(style with { Weeks = WeekKind.Iso });

    /// <summary>
    /// The month, week, quarter or day beside a year, with the year set apart. Null for other shapes.
    /// </summary>
    public DateText? WithoutYear() =>
        Shape switch
        {
            "Y" or "Yn" or "YM" or "YW" or "YQ" or "YMn" or "YnM" => this with
            {
                Shape = Shape[1..],
                Parts = Parts[1..],
                Year = Parts[0],
            },
            "MY" or "WY" or "QY" => this with { Shape = Shape[..1], Parts = Parts[..1], Year = Parts[1] },
            _ => null,
        };

    /// <summary>
    /// What stands beside two years in a row, such as 2007/08, with the first of them set apart. Null without them.
    /// </summary>
    public DateText? WithoutSpan()
    {
        var at = Shape.IndexOf('Y');
        var isSpan =
            at >= 0
            && at + 1 < Parts.Length
            && Parts[at + 1] == (Shape[at + 1] == 'Y' ? Parts[at] + 1 : (Parts[at] + 1) % 100)
            && Shape[at + 1] is 'Y' or 'n';
        return isSpan && Shape.Remove(at, 2) is "" or "M" or "W" or "Q" or "Mn"
            ? this with
            {
                Shape = Shape.Remove(at, 2),
                Parts = [.. Parts[..at], .. Parts[(at + 2)..]],
                Year = Parts[at],
            }
            : null;
    }

    /// <summary>Null if the parts are no date, or need a choice that the style does not make.</summary>
    public TimeLabel? ToLabel(DateStyle style)
    {
        var p = Parts;
        return (Shape, Year ?? style.Year) switch
        {
            ("", { } year) when Year is not null => TimeLabel.OfMonths(Grain.Year, year, MonthsLate),
            ("YMM", _) when p[2] == p[1] + 2 => TimeLabel.OfMonths(Grain.Quarter, p[0], p[1] - 1),
            ("MMY", _) when p[1] == p[0] + 2 => TimeLabel.OfMonths(Grain.Quarter, p[2], p[0] - 1),
            ("Qn", _) => Within(FullYear(p[1]), Grain.Quarter, p[0], style),
            ("nQ", _) => Within(FullYear(p[0]), Grain.Quarter, p[1], style),
            ("Y", _) => TimeLabel.Of(Grain.Year, p[0]),
            ("Yn", _) => Within(p[0], style.Part, p[1], style),
            ("nY", _) => Within(p[1], style.Part, p[0], style),
            ("YM" or "YW" or "YQ", _) => Within(p[0], GrainOf(Shape[1]), p[1], style),
            ("MY" or "WY" or "QY", _) => Within(p[1], GrainOf(Shape[0]), p[0], style),
            ("YWn", _) when p[2] is >= 1 and <= 7 && TimeLabel.OfWeek(p[0], p[1], style.Weeks) is { } week =>
                new TimeLabel(Grain.Day, 0, week.Start.AddDays(p[2] - 1)),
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
            ("nn", { } year) when style.Order is not null => style.Order == "dmy"
                ? Day(year, p[1], p[0])
                : Day(year, p[0], p[1]),
            ("Mn", null) when style.Order is not null => TimeLabel.Of(Grain.Month, FullYear(p[1]), p[0]),
            ("nM", null) when style.Order is not null => TimeLabel.Of(Grain.Month, FullYear(p[0]), p[1]),
            _ => null,
        };
    }

    private static TimeLabel? Day(int year, int month, int day) => TimeLabel.Of(Grain.Day, year, month, day);

    public static int FullYear(int year) =>
        year >= 100 ? year
        : year < 50 ? 2000 + year
        : 1900 + year;

    private static Grain GrainOf(char part) =>
        part == 'W' ? Grain.Week
        : part == 'Q' ? Grain.Quarter
        : Grain.Month;

    private TimeLabel? Within(int year, Grain grain, int number, DateStyle style) =>
        grain switch
        {
            Grain.Week => TimeLabel.OfWeek(year, number, style.Weeks),
            Grain.Quarter => number is >= 1 and <= 4
                ? TimeLabel.OfMonths(grain, year, MonthsLate + (3 * (number - 1)))
                : null,
            _ => TimeLabel.Of(Grain.Month, year, number),
        };
}
