using System.Globalization;

namespace HepBayes.Data.Times;

internal enum Grain
{
    Number,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

/// <summary>The ways in which weeks are numbered.</summary>
internal enum WeekKind
{
    /// <summary>From Monday. Week 1 holds 4 January.</summary>
    Iso,

    /// <summary>From Sunday. Week 1 holds 4 January.</summary>
    Mmwr,

    /// <summary>From Sunday. Week 1 holds 1 January, as in Hong Kong.</summary>
    Jan1,
}

/// <summary>
/// What a time cell says by itself: a plain number, or the day, week, month, quarter or year that begins at a date.
/// </summary>
internal sealed record TimeLabel(Grain Grain, double Number, DateOnly Start)
{
    /// <summary>For a fiscal year, or a week of another calendar, whose usual name would mean other days.</summary>
    public bool IsNamedByDate { get; private init; }

    /// <summary>Orders labels of one grain.</summary>
    public double Order => Grain == Grain.Number ? Number : Start.DayNumber;

    public string GrainName => Grain.ToString().ToLowerInvariant();

    public Moment Begin => Grain == Grain.Number ? new(Number) : Moment.Of(Start);

    public Moment End =>
        Grain switch
        {
            Grain.Number => new(Number),
            Grain.Day or Grain.Week => Moment.Of(Start.AddDays(Grain == Grain.Day ? 1 : 7)),
            _ => Moment.Of(
                Start.AddMonths(
                    Grain == Grain.Month ? 1
                    : Grain == Grain.Quarter ? 3
                    : 12
                )
            ),
        };

    /// <summary>The fourth day of a week, which decides the year and month that the week belongs to.</summary>
    public DateOnly Midweek => Start.AddDays(3);

    public static TimeLabel Of(double number) => new(Grain.Number, number, default);

    public static bool IsYear(double number) => number is >= 1800 and <= 2200 && double.IsInteger(number);

    /// <summary>Null if the calendar has no such date.</summary>
    public static TimeLabel? Of(Grain grain, int year, int month = 1, int day = 1) =>
        year is >= 1000 and <= 2999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new TimeLabel(grain, 0, new DateOnly(year, month, day))
            : null;

    /// <summary>
    /// Week 1 holds 4 January, both for ISO weeks (from Monday) and for MMWR epidemiological weeks (from Sunday).
    /// Null if the year has no such week.
    /// </summary>
    public static TimeLabel? OfWeek(int year, int week, bool fromSunday)
    {
        if (Of(Grain.Week, year, 1, 4) is not { Start: var fourth } || week is < 1 or > 53)
        {
            return null;
        }

        var daysIntoWeek = ((int)fourth.DayOfWeek + (fromSunday ? 0 : 6)) % 7;
        var label = new TimeLabel(Grain.Week, 0, fourth.AddDays((7 * (week - 1)) - daysIntoWeek));
        return label.Midweek.Year == year ? label : null;
    }

    public static TimeLabel? OfWeek(int year, int week, WeekKind kind)
    {
        if (kind != WeekKind.Jan1)
        {
            return OfWeek(year, week, fromSunday: kind == WeekKind.Mmwr);
        }

        var start = Of(Grain.Week, year)?.Start is { } first
            ? first.AddDays((7 * (week - 1)) - (int)first.DayOfWeek)
            : default;
        return start.AddDays(6).Year == year ? new(Grain.Week, 0, start) { IsNamedByDate = true } : null;
    }

    /// <summary>A year or a quarter that begins some months after the New Year of <paramref name="year"/>.</summary>
    public static TimeLabel? OfMonths(Grain grain, int year, int monthsLater) =>
        Of(grain, year + (monthsLater / 12), 1 + (monthsLater % 12)) is { } label
            ? label with
            {
                IsNamedByDate = monthsLater % (grain == Grain.Year ? 12 : 3) != 0,
            }
            : null;

    /// <summary>One spelling for each period, however the file wrote it.</summary>
    public override string ToString() =>
        Grain switch
        {
            Grain.Number => Number.ToString(CultureInfo.InvariantCulture),
            _ when Grain == Grain.Day || IsNamedByDate => TimeText.Text(Start),
            Grain.Week => FormattableString.Invariant($"{Midweek.Year}-W{((Midweek.DayOfYear - 1) / 7) + 1:00}"),
            Grain.Month => TimeText.Text(Start)[..7],
            Grain.Quarter => FormattableString.Invariant($"{Start.Year}-Q{(Start.Month + 2) / 3}"),
            _ => TimeText.Text(Start)[..4],
        };
}
