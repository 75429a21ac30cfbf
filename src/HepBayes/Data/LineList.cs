using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>Counts a table that has a row for each case. A period without a row has no case.</summary>
internal static class LineList
{
    /// <summary>Fewer dates than this may share a day of the week or of the month by chance.</summary>
    private const int MinDatesOnGrid = 4;

    public static TimeSeries Count(byte[] content, Reading reading)
    {
        if (reading.Request.Columns is [_, var second, ..])
        {
            throw new InputException(
                ErrorCode.BadTableOption,
                second.Place,
                $"`repeats count` gives one series, but {CellText.Quote(second.Text)} is a second.",
                "Give each series its own data line, and choose its rows with `where`."
            );
        }

        // The whole file shows how long cases were being listed, also for a group that had none at first.
        var (table, all, chosen) = TableReader.Open(content, reading);
        var keys = new RowKeys(table, chosen, reading);
        var (entries, names) = (table.Entries(all, reading).ToList(), table.TimeNames(reading));
        var (labels, weeks) = TimeColumn.Read(entries, names, [], new(all, entries, reading), reading);
        var grain = GrainOf(labels, all[0], reading);
        var lines = chosen.Select(row => row.Line).ToHashSet();
        var cases = entries
            .Zip(labels)
            .Where(pair => lines.Contains(pair.First.Row.Line))
            .ToLookup(pair => Holding(pair.Second, grain, weeks).Order, pair => pair.First.Row);

        var window = new Window(reading.Request, labels[0], weeks);
        var ends = labels.Concat(EndsAskedFor(window)).Select(label => Holding(label, grain, weeks)).ToList();
        var times = Between(ends.MinBy(label => label.Order)!, ends.MaxBy(label => label.Order)!, reading);
        var rows = Array.ConvertAll(times, time => cases[time.Order].FirstOrDefault() ?? table.Header.Row);
        var labelled = chosen.DistinctBy(keys.Identity).ToList();
        IEnumerable<RowValues> ValuesAt(int i)
        {
            var counts = cases[times[i].Order].CountBy(keys.Identity).ToDictionary();
            return labelled.Select(row => new RowValues(
                [counts.GetValueOrDefault(keys.Identity(row))],
                keys.Names.Count == 0 ? rows[i] : row
            )
            {
                Keys = keys.Of(row),
            });
        }

        var empty = times.Count(time => !cases.Contains(time.Order));
        reading.Note(
            $"Each row was counted as one case, {chosen.Count} in all. Periods with no row, which count 0: {empty}."
        );
        return new(times, rows, names, window, ValuesAt, () => { }) { KeyColumns = keys.Names };
    }

    private static Grain GrainOf(TimeLabel[] labels, SheetRow example, Reading reading)
    {
        var own = labels[0].Grain;
        var stated = Enum.TryParse<Grain>(reading.Options.Period, ignoreCase: true, out var grain);
        if (own == Grain.Number ? !labels.All(label => double.IsInteger(label.Number)) : stated && grain < own)
        {
            throw reading.Fail(
                ErrorCode.BadTableOption,
                example,
                $"Cases at times such as {labels[0]} cannot be counted by {reading.Options.Period ?? "whole periods"}.",
                "Give dates or whole numbers, and a `period` that is no shorter than theirs."
            );
        }

        var days = labels.Select(label => label.Start).Distinct().ToList();
        var onGrid = days.TrueForAll(day => day.Day == 1) || days.TrueForAll(day => day.DayOfWeek == days[0].DayOfWeek);
        if (own == Grain.Day && !stated && days.Count >= MinDatesOnGrid && onGrid)
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                example,
                "The dates all fall on one day of the week or month, so each may stand for a longer period.",
                "Add `period week`, `period month` or `period day` to the data line."
            );
        }

        return stated && own != Grain.Number ? grain : own;
    }

    /// <summary>
    /// A whole year in <c>from</c> or <c>to</c> only chooses rows: it does not say that listing went on all year.
    /// </summary>
    private static IEnumerable<TimeLabel> EndsAskedFor(Window window)
    {
        static bool IsExact(TimeLabel bound) =>
            bound.Grain == Grain.Number ? double.IsInteger(bound.Number) : bound.Grain != Grain.Year;
        static TimeLabel Day(DateOnly date) => new(Grain.Day, 0, date);
        if (window.From is { } from && IsExact(from))
        {
            yield return from.Grain == Grain.Number ? from : Day(from.Start);
        }

        if (window.To is { } to && IsExact(to))
        {
            yield return to.Grain == Grain.Number ? to : Day(to.End.Date!.Value.AddDays(-1));
        }
    }

    /// <summary>The period of a grain that holds a label.</summary>
    private static TimeLabel Holding(TimeLabel label, Grain grain, WeekKind weeks)
    {
        var day = label.Grain == Grain.Week ? label.Midweek : label.Start;
        var intoWeek = ((int)day.DayOfWeek + (weeks == WeekKind.Iso ? 6 : 0)) % 7;
        return grain switch
        {
            _ when grain == label.Grain => label,
            Grain.Number => TimeLabel.Of(day.Year),
            Grain.Week => new(grain, 0, day.AddDays(-intoWeek)),
            Grain.Month => TimeLabel.Of(grain, day.Year, day.Month)!,
            Grain.Quarter => TimeLabel.Of(grain, day.Year, day.Month - ((day.Month - 1) % 3))!,
            _ => TimeLabel.Of(grain, day.Year)!,
        };
    }

    private static TimeLabel[] Between(TimeLabel first, TimeLabel last, Reading reading)
    {
        var times = new List<TimeLabel>();
        for (var time = first; time.Order <= last.Order; time = After(time))
        {
            times.Add(
                times.Count < TableLimits.Rows
                    ? time
                    : throw TableLimits.Exceeded(reading.File, TableLimits.Rows, "periods")
            );
        }

        return [.. times];
    }

    private static TimeLabel After(TimeLabel time) =>
        time.End.Date is { } next ? time with { Start = next } : TimeLabel.Of(time.Number + 1);
}
