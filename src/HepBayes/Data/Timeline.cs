using System.Globalization;
using HepBayes.Errors;

namespace HepBayes.Data;

internal enum TimeUnit
{
    Days,
    Weeks,
    Months,
    Years,
}

/// <summary>
/// Converts between the calendar and a model's time. In years a date is its decimal year; in other units it counts from
/// the origin. Months and years have their true lengths.
/// </summary>
internal sealed class Timeline(TimeUnit? unit, Moment origin)
{
    public TimeUnit? Unit => unit;

    public double ToTime(Moment m, Place place)
    {
        if (m.Date is not { } date)
        {
            return m.Number;
        }

        if (unit is null)
        {
            throw new InputException(
                ErrorCode.DateWithoutUnit,
                place,
                $"{TimeText.Text(date)} is a date, but the model has no time unit.",
                "Add a line with the unit of the model's rates: "
                    + "`time in days`, `time in weeks`, `time in months` or `time in years`."
            );
        }

        if (unit == TimeUnit.Years)
        {
            return DecimalYear(date);
        }

        var start = origin.Date
            ?? throw new InputException(
                ErrorCode.DateWithoutOrigin,
                place,
                $"{TimeText.Text(date)} is a date, but the start is the plain number {Plain(origin.Number)}.",
                $"Give the start as a date, such as `start {TimeText.Text(date)}`, "
                    + "or leave it out to start at the first row."
            );
        return unit == TimeUnit.Months
            ? MonthsBetween(start, date)
            : (date.DayNumber - start.DayNumber) / (unit == TimeUnit.Weeks ? 7.0 : 1);
    }

    /// <summary>
    /// A time as people write it: the day that holds it (or the month, at the start of one) if the origin is a date,
    /// else the number.
    /// </summary>
    public string Label(double time)
    {
        if (ToDate(time) is not { } date)
        {
            return Plain(time);
        }

        var wholeMonth = unit == TimeUnit.Months && date.Day == 1 && origin.Date?.Day == 1;
        return wholeMonth ? TimeText.Text(date)[..7] : TimeText.Text(date);
    }

    /// <summary>The day that holds a time, or null if the origin is no date or the time is off the calendar.</summary>
    public DateOnly? ToDate(double time)
    {
        if (origin.Date is not { } start || unit is null || !(Math.Abs(time) < 1e7))
        {
            return null;
        }

        var whole = (int)Math.Floor(time);
        var day = unit switch
        {
            TimeUnit.Days => start.DayNumber + time,
            TimeUnit.Weeks => start.DayNumber + (7 * time),
            TimeUnit.Months when start.Year + (time / 12) is > 2 and < 9998 => double.Lerp(
                start.AddMonths(whole).DayNumber,
                start.AddMonths(whole + 1).DayNumber,
                time - whole
            ),
            TimeUnit.Years when whole is >= 1 and < 9999 => double.Lerp(
                new DateOnly(whole, 1, 1).DayNumber,
                new DateOnly(whole + 1, 1, 1).DayNumber,
                time - whole
            ),
            _ => double.NaN,
        };
        const double RoundOff = 1e-6;
        return day >= 0 && day < DateOnly.MaxValue.DayNumber ? DateOnly.FromDayNumber((int)(day + RoundOff)) : null;
    }

    public static double DecimalYear(DateOnly date) =>
        date.Year + ((date.DayOfYear - 1.0) / (DateTime.IsLeapYear(date.Year) ? 366 : 365));

    private static double MonthsBetween(DateOnly start, DateOnly date)
    {
        var months = ((date.Year - start.Year) * 12) + date.Month - start.Month;
        if (start.AddMonths(months) > date)
        {
            months--;
        }

        var (begin, end) = (start.AddMonths(months).DayNumber, start.AddMonths(months + 1).DayNumber);
        return months + ((double)(date.DayNumber - begin) / (end - begin));
    }

    private static string Plain(double time) => time.ToString("G10", CultureInfo.InvariantCulture);
}
