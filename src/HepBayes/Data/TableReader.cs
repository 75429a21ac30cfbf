using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>Reads a table as people save it: bytes to cells, cells to a table, its rows to periods and numbers.</summary>
internal static class TableReader
{
    /// <exception cref="InputException">The file cannot be read in exactly one way.</exception>
    public static DatedTable Read(byte[] content, TableRequest request)
    {
        var reading = new Reading(request);
        var (table, all, chosen) = Open(content, reading);
        var entries = table.Entries(chosen, reading).ToList();
        var values = new ValueReader(all, entries, reading);
        var (labels, sundayWeeks) = TimeColumn.Read(entries, table.AllTimes(all, reading), values, reading);
        var (times, groups) = GroupByTime(labels, entries);
        var window = new Window(request, times[0], sundayWeeks);
        var periods = Periods.Of(times, Array.ConvertAll(groups, group => group[0].Row), reading);

        var (rows, later) = (new List<DatedRow>(), new List<DatedRow>());
        for (var i = 0; i < times.Length; i++)
        {
            if (!window.IsBefore(times[i]))
            {
                var (label, fitted) = (times[i].ToString(), !window.IsAfter(times[i]));
                var parts = Repeats.Resolve(groups[i], times[i], table, reading);
                var sum = parts.Select(part => values.Read(part, label, fitted)).Aggregate(Add);
                (fitted ? rows : later).Add(
                    new(label, periods[i].At, periods[i].Begin, periods[i].End, sum, reading.PlaceOf(parts[0].Row))
                );
            }
        }

        reading.ThrowIfFailed();
        if (rows.Count == 0)
        {
            throw new InputException(
                ErrorCode.NoRows,
                (request.From ?? request.To)!.Place,
                $"No row of {reading.File} lies between from and to.",
                $"Its times run from {times[0]} to {times[^1]}."
            );
        }

        NoteCoverage(rows, times.Length - rows.Count - later.Count, later.Count, reading);
        return new(rows, later, reading.Notes);
    }

    /// <summary>The distinct values of a column in the rows that pass <c>where</c>, in the file's order, without totals.</summary>
    public static IReadOnlyList<string> Groups(byte[] content, TableRequest request, Word column)
    {
        var reading = new Reading(request);
        var (table, _, rows) = Open(content, reading);
        var index = table.KeyColumn(column, reading);
        RowFilter.FillGroupsDown(rows, index, column, reading);
        return
        [
            .. rows.Where(row => row[index].Text.Length > 0 && !CellText.IsTotal(row[index].Text))
                .GroupBy(row => CellText.Key(row[index].Text))
                .SelectMany(alike =>
                    alike
                        .Select(row => row[index].Text)
                        .Distinct()
                        .Take(Spellings.NameDifferentGroups(table, [.. alike], index, reading) ? int.MaxValue : 1)
                ),
        ];
    }

    /// <summary>The distinct times of the rows from <c>from</c> to <c>to</c>, in order. Their values are not judged.</summary>
    public static List<TimeLabel> Times(byte[] content, TableRequest request)
    {
        var reading = new Reading(request);
        var (table, all, chosen) = Open(content, reading);
        var entries = table.Entries(chosen, reading).ToList();
        var (labels, sundayWeeks) = TimeColumn.Read(entries, table.AllTimes(all, reading), new(all, entries, reading), reading);
        var window = new Window(request, labels[0], sundayWeeks);
        return [.. GroupByTime(labels, entries).Times.Where(time => !window.IsBefore(time) && !window.IsAfter(time))];
    }

    private static (Table Table, List<SheetRow> All, List<SheetRow> Chosen) Open(byte[] content, Reading reading)
    {
        var table = TableFinder.Find(TableFile.Read(content, reading), reading);
        var all = table.DataRows(reading);
        reading.ThrowIfFailed();
        return all.Count > 0
            ? (table, all, RowFilter.Apply(table, all, reading))
            : throw reading.Fail(
                ErrorCode.NoRows,
                table.Header.Row,
                "There are no rows of data under this header.",
                "Add a row for each period, with its time and numbers."
            );
    }

    private static (TimeLabel[] Times, List<Entry>[] Groups) GroupByTime(TimeLabel[] labels, List<Entry> entries)
    {
        var (times, groups) = (new List<TimeLabel>(), new List<List<Entry>>());
        var order = Enumerable.Range(0, labels.Length).ToArray();
        Array.Sort(order, (a, b) => labels[a].Order == labels[b].Order ? a - b : labels[a].Order.CompareTo(labels[b].Order));
        foreach (var i in order)
        {
            if (times.Count == 0 || times[^1].Order != labels[i].Order)
            {
                times.Add(labels[i]);
                groups.Add(new(1));
            }

            groups[^1].Add(entries[i]);
        }

        return ([.. times], [.. groups]);
    }

    private static double[] Add(double[] sum, double[] values) => [.. sum.Select((part, column) => part + values[column])];

    private static void NoteCoverage(List<DatedRow> rows, int earlier, int later, Reading reading)
    {
        reading.Note(
            $"Rows used: {rows.Count}, from {rows[0].Label} to {rows[^1].Label}."
                + (earlier > 0 ? $" Before `from`: {earlier}." : "")
                + (later > 0 ? $" After `to`: {later}." : "")
        );
        var beforeGaps = rows.Where((row, i) => i + 1 < rows.Count && row.End != rows[i + 1].Begin).Select(row => row.Label);
        if (CellText.List(beforeGaps) is { Length: > 0 } gaps)
        {
            reading.Note($"No row covers the time just after {gaps}.");
        }

        for (var column = 0; column < reading.Request.Columns.Count; column++)
        {
            if (CellText.List(rows.Where(row => double.IsNaN(row.Values[column])).Select(row => row.Label)) is { Length: > 0 } missing)
            {
                reading.Note(
                    $"{reading.Request.Columns[column].Text} is missing for {missing}. "
                        + "If blanks and dashes mean none, add `blank zero`."
                );
            }
        }
    }
}
