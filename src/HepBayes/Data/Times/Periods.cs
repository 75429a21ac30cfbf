using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

internal sealed record CalendarPeriod(Moment At, Moment Begin, Moment End);

/// <summary>
/// Gives each label the period that it covers. A row keeps its length when the rows beside it are missing.
/// </summary>
internal static class Periods
{
    /// <param name="labels">Distinct, in order, and of one grain.</param>
    /// <param name="rows">The row of each label, for messages.</param>
    public static CalendarPeriod[] Of(TimeLabel[] labels, SheetRow[] rows, TimeNames names, Reading reading)
    {
        var (stated, ending) = (reading.Options.Period, reading.Request.Ending);
        var namedEnding = !ending && labels[0].Grain == Grain.Day && names.SayEnding && !reading.IsLegacy;
        if (stated == "between")
        {
            return Between(labels, ending || (namedEnding && NoteEnding(names, reading)), reading);
        }

        if (labels[0].Grain == Grain.Number)
        {
            return OfNumbers(Array.ConvertAll(labels, label => label.Number), rows, reading);
        }

        var dates = Array.ConvertAll(labels, label => label.Start);
        var loneWeek = namedEnding && dates.Length == 1 && names.Part == Grain.Week;
        var length = stated
            ?? (
                loneWeek ? "week"
                : labels[0].Grain == Grain.Day ? null
                : labels[0].GrainName
            );
        var (days, months) = LengthOf(length) ?? Spacing(dates, rows, reading);
        Action<string> tell = length is null ? reading.Note : reading.Describe;
        tell($"Each row covers {(months > 0 ? Count(months, "month") : Count(days, "day"))}.");
        var monthEnds = months > 0 && labels[0].Grain == Grain.Day && dates.All(IsMonthEnd);
        if (monthEnds && !ending)
        {
            reading.Note("The dates are ends of months, so each row runs up to its date.");
        }
        else if (namedEnding && days != 1)
        {
            ending = NoteEnding(names, reading);
        }
        else if (length is null && days == 7 && !ending)
        {
            reading.Note($"Each week begins on its date, a {dates[0].DayOfWeek}. If it ends there, add `ending`.");
        }

        var periods = Array.ConvertAll(labels, label =>
        {
            // "Week ending Saturday" includes the Saturday, but a month that ends on the 1st is the month before.
            var end =
                !ending && !monthEnds ? label.Start.AddMonths(months).AddDays(days)
                : label is { Grain: Grain.Day, Start.Day: 1 } && months > 0 ? label.Start
                : label.End.Date!.Value;
            var begin = ending || monthEnds ? end.AddMonths(-months).AddDays(-days) : label.Start;
            return new CalendarPeriod(Moment.Of(ending ? end : label.Start), Moment.Of(begin), Moment.Of(end));
        });
        for (var i = 1; i < periods.Length && stated is not null; i++)
        {
            if (periods[i].Begin.Date < periods[i - 1].End.Date)
            {
                throw reading.Fail(
                    ErrorCode.RepeatedPeriod,
                    rows[i],
                    $"With `period {stated}`, {labels[i]} overlaps {labels[i - 1]}.",
                    "Choose a shorter period, or `period between` to run each row to the next."
                );
            }
        }

        return periods;
    }

    private static bool NoteEnding(TimeNames names, Reading reading)
    {
        reading.Note($"Each row runs up to and including its date, as {CellText.Quote(names.Labels[0])} says.");
        return true;
    }

    private static (int Days, int Months)? LengthOf(string? name) =>
        name switch
        {
            "day" => (1, 0),
            "week" => (7, 0),
            "month" => (0, 1),
            "quarter" => (0, 3),
            "year" => (0, 12),
            _ => null,
        };

    private static string Count(int count, string unit) => count == 1 ? $"one {unit}" : $"{count} {unit}s";

    private static bool IsMonthEnd(DateOnly date) => date.AddDays(1).Day == 1;

    private static int[] Gaps(IEnumerable<int> values) =>
        [.. values.Zip(values.Skip(1), (before, after) => after - before)];

    /// <summary>
    /// Dates that keep to a grid of months or weeks cover one step of it. Other dates cover their day.
    /// </summary>
    private static (int Days, int Months) Spacing(DateOnly[] dates, SheetRow[] rows, Reading reading)
    {
        var gaps = Gaps(dates.Select(date => date.DayNumber));
        if (gaps.Length == 0)
        {
            return (1, 0);
        }

        var dayOfMonth = dates.Max(date => date.Day);
        if (dates.All(date => date.Day == dayOfMonth || IsMonthEnd(date)))
        {
            var months = Gaps(dates.Select(date => (12 * date.Year) + date.Month));
            var step = months.Min();
            return (0, step is 3 or 6 or 12 && months.All(gap => gap % step == 0) ? step : 1);
        }

        var least = gaps.Min();
        if (gaps.All(gap => gap % 7 == 0))
        {
            return (least is 14 or 28 && gaps.Length > 2 && gaps.All(gap => gap % least == 0) ? least : 7, 0);
        }

        bool Mostly(int shortest, int longest) =>
            gaps.Length >= 4 && 4 * gaps.Count(gap => gap >= shortest && gap <= longest) >= 3 * gaps.Length;
        if (Mostly(6, 8) || Mostly(26, 35))
        {
            var odd = 1 + Math.Max(0, Array.FindIndex(gaps, gap => Mostly(6, 8) ? gap % 7 != 0 : gap is < 28 or > 31));
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                rows[odd],
                $"The dates are nearly a {(Mostly(6, 8) ? "week" : "month")} apart, "
                    + $"but {TimeText.Text(dates[odd])} is out of step.",
                "Correct it; or add `period between` to run each row to the next, "
                    + "or `period day` if each row is one day."
            );
        }

        UnevenRows.CheckDays(dates, gaps, rows, reading);
        return (1, 0);
    }

    private static CalendarPeriod[] OfNumbers(double[] times, SheetRow[] rows, Reading reading)
    {
        var step = times.Length == 1 ? 1 : Enumerable.Range(1, times.Length - 1).Min(i => times[i] - times[i - 1]);
        if (reading.Options.Period is { } stated)
        {
            step =
                reading.Request.Unit?.ToString().ToLowerInvariant() == stated + "s" && step >= 1
                    ? 1
                    : throw new InputException(
                        ErrorCode.BadTableOption,
                        reading.Request.File.Place,
                        $"`period {stated}` does not suit the plain times of {reading.File}.",
                        $"Leave it out. With plain times it needs `time in {stated}s`, and rows at least 1 apart."
                    );
        }
        else
        {
            UnevenRows.CheckNumbers(times, step, rows, reading);
        }

        var (direction, side) = reading.Request.Ending ? (-1, "ends") : (1, "begins");
        reading.Describe(
            $"Times are plain numbers. Each row {side} at its time and lasts {Cell.Of(Math.Round(step, 10)).Text}."
        );
        return
        [
            .. Enumerable
                .Range(0, times.Length)
                .Select(i =>
                {
                    // Rounding must not open a sliver between rows that meet.
                    var (time, next) = (times[i], i + direction);
                    var edge = time + (direction * step);
                    edge =
                        next >= 0 && next < times.Length && Math.Abs(times[next] - edge) < 1e-6 * step
                            ? times[next]
                            : edge;
                    return new CalendarPeriod(new(time), new(Math.Min(time, edge)), new(Math.Max(time, edge)));
                }),
        ];
    }

    /// <summary>Each row runs to the next, or with <c>ending</c> from the one before.</summary>
    private static CalendarPeriod[] Between(TimeLabel[] labels, bool ending, Reading reading)
    {
        if (labels.Length < 2)
        {
            throw new InputException(
                ErrorCode.BadTableOption,
                reading.Request.File.Place,
                "`period between` needs two rows.",
                "Leave it out."
            );
        }

        var at = Array.ConvertAll(labels, label => ending ? label.End : label.Begin);
        var outer = Beyond(ending ? [.. Enumerable.Reverse(at)] : at, reading);
        var edge = outer.Date is { } day ? TimeText.Text(day) : Cell.Of(outer.Number).Text;
        reading.Note(
            ending
                ? $"Each row runs from the one before. The first was taken to begin at {edge}."
                : $"Each row runs to the next. The last was taken to end at {edge}."
        );
        Moment[] edges = ending ? [outer, .. at] : [.. at, outer];
        return [.. at.Select((moment, i) => new CalendarPeriod(moment, edges[i], edges[i + 1]))];
    }

    /// <summary>
    /// The edge after the last: on the next reporting day if reports keep to days of the week, else one more gap.
    /// </summary>
    private static Moment Beyond(Moment[] edges, Reading reading)
    {
        if (edges[^1].Date is not { } last)
        {
            return new((2 * edges[^1].Number) - edges[^2].Number);
        }

        int[] days = [.. edges.Select(edge => edge.Date!.Value.DayNumber)];
        var gaps = Gaps(days);
        var weekBack = Array.FindIndex(days, day => Math.Abs(day - days[^1]) == 7);
        var perWeek = gaps.Length - weekBack;
        var isWeekly = !reading.IsLegacy && weekBack >= 0 && gaps.Skip(perWeek).SequenceEqual(gaps.SkipLast(perWeek));
        return Moment.Of(DateOnly.FromDayNumber(Math.Max(400, last.DayNumber + gaps[isWeekly ? weekBack : ^1])));
    }
}
