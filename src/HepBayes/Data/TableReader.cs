using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// Reads a table as people save it: bytes to cells, cells to a table, its rows to periods and numbers.
/// </summary>
internal static class TableReader
{
    /// <exception cref="InputException">The file cannot be read in exactly one way.</exception>
    public static DatedTable Read(byte[] content, TableRequest request) =>
        request.IsLegacy ? LegacyReading.Read(content, request) : ReadRows(content, request);

    /// <summary>One pass, by the rules that the request asks for.</summary>
    public static DatedTable ReadRows(byte[] content, TableRequest request)
    {
        var reading = new Reading(request);
        var series = reading.Options.Repeats == "count" ? LineList.Count(content, reading) : Gather(content, reading);
        var (times, window) = (series.Times, series.Window);
        var periods = Periods.Of(times, series.Rows, series.Names, reading);

        var (rows, later) = (new List<DatedRow>(), new List<DatedRow>());
        for (var i = 0; i < times.Length; i++)
        {
            if (!window.IsBefore(times[i]))
            {
                var (label, period) = ($"{times[i]}", periods[i]);
                var dated = series
                    .ValuesAt(i)
                    .Select(one => new DatedRow(
                        label,
                        period.At,
                        period.Begin,
                        period.End,
                        one.Values,
                        reading.PlaceOf(one.Row)
                    )
                    {
                        Keys = one.Keys,
                        Censoring = one.Censoring,
                    });
                (window.IsAfter(times[i]) ? later : rows).AddRange(dated);
            }
        }

        series.Finish();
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

        NoteCoverage(rows, times.Count(window.IsBefore), times.Count(window.IsAfter), reading);
        return new(rows, later, reading.Log) { KeyColumns = series.KeyColumns };
    }

    /// <summary>
    /// The distinct values of a column in the rows that pass <c>where</c>, in the file's order, without totals.
    /// </summary>
    public static IReadOnlyList<string> Groups(byte[] content, TableRequest request, Word column)
    {
        var reading = new Reading(request);
        var (table, _, rows) = Open(content, reading);
        var index = table.KeyColumn(column, reading);
        RowFilter.FillGroupsDown(rows, index, column, reading);
        return
        [
            .. rows.Where(row => row[index].Text.Length > 0 && !TotalNames.Has(row[index].Text))
                .GroupBy(row => Spellings.Key(row[index].Text))
                .SelectMany(alike =>
                    alike
                        .Select(row => row[index].Text)
                        .Distinct()
                        .Take(Spellings.NameDifferentGroups(table, [.. alike], index, reading) ? int.MaxValue : 1)
                ),
        ];
    }

    /// <summary>
    /// The distinct times of the rows from <c>from</c> to <c>to</c>, in order. Their values are not judged.
    /// </summary>
    public static List<TimeLabel> Times(byte[] content, TableRequest request)
    {
        var reading = new Reading(request);
        var series = reading.Options.Repeats == "count" ? LineList.Count(content, reading) : Gather(content, reading);
        return [.. series.Times.Where(series.Window.Contains)];
    }

    /// <summary>The table that has the columns asked for, its rows of data, and those that pass <c>where</c>.</summary>
    public static (Table Table, List<SheetRow> All, List<SheetRow> Chosen) Open(byte[] content, Reading reading)
    {
        var sheets = TableFile.Read(content, reading);
        ValueMarks.DropDeclaredFlags(sheets, reading);
        var table = TableFinder.Find(sheets, reading);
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

    private static TimeSeries Gather(byte[] content, Reading reading)
    {
        var (table, all, chosen) = Open(content, reading);
        var keys = new RowKeys(table, chosen, reading);
        var entries = YearSpans.ToFirstYears([.. table.Entries(chosen, reading)], reading);
        if (entries.Count == 0)
        {
            throw reading.Fail(
                ErrorCode.NoRows,
                chosen[0],
                "The rows chosen have no numbers.",
                "Check `where`, and the table's cells."
            );
        }

        var values = new ValueReader(all, entries, reading);
        var names = table.TimeNames(reading).WithWordsOf(entries[0].Time[0].Text);
        var (labels, weeks) = TimeColumn.Read(entries, names, table.AllTimes(all, reading), values, reading);
        NoteOrder(labels, reading);
        var (times, groups) = GroupByTime(labels, entries);
        var window = new Window(reading.Request, times[0], weeks);
        IEnumerable<List<Entry>> Apart(List<Entry> same) =>
            reading.Options.Repeats == "keep" ? same.Select(entry => new List<Entry> { entry })
            : keys.Names.Count == 0 ? [same]
            : same.GroupBy(entry => keys.Identity(entry.Row)).Select(alike => alike.ToList());
        var repeats = new Lazy<Repeats>(() =>
            new(table, [.. groups.Where((_, i) => !window.IsBefore(times[i])).SelectMany(Apart)], values, reading)
        );
        return new(
            times,
            Array.ConvertAll(groups, group => group[0].Row),
            names,
            window,
            i =>
                Apart(groups[i])
                    .Select(same =>
                        repeats.Value.Resolve(same, times[i], fitted: !window.IsAfter(times[i])) with
                        {
                            Keys = keys.Of(same[0].Row),
                        }
                    ),
            () =>
            {
                values.Finish();
                repeats.Value.Finish();
            }
        )
        {
            KeyColumns = keys.Names,
        };
    }

    private static void NoteOrder(TimeLabel[] labels, Reading reading)
    {
        var firstSeen = labels.DistinctBy(label => label.Order).ToList();
        var early = Enumerable
            .Range(1, firstSeen.Count - 1)
            .FirstOrDefault(i => firstSeen[i].Order < firstSeen[i - 1].Order);
        if (early > 0)
        {
            reading.Note(
                $"The rows were put in time order: the file has {firstSeen[early]} after {firstSeen[early - 1]}."
            );
        }
    }

    private static (TimeLabel[] Times, List<Entry>[] Groups) GroupByTime(TimeLabel[] labels, List<Entry> entries)
    {
        var (times, groups) = (new List<TimeLabel>(), new List<List<Entry>>());
        var order = Enumerable.Range(0, labels.Length).ToArray();
        Array.Sort(order, (a, b) =>
            labels[a].Order == labels[b].Order ? a - b : labels[a].Order.CompareTo(labels[b].Order)
        );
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

    private static void NoteCoverage(List<DatedRow> rows, int earlier, int later, Reading reading)
    {
        reading.Describe($"Rows used: {rows.Count}, from {rows[0].Label} to {rows[^1].Label}.");
        if (earlier + later > 0)
        {
            var of = reading.Request.IsInput ? "" : " of the fit";
            reading.Note($"Periods left out{of}: {earlier} before `from`, and {later} after `to`.");
        }

        var beforeGaps = rows.Where(
                (row, i) => i + 1 < rows.Count && row.End != rows[i + 1].Begin && row.At != rows[i + 1].At
            )
            .Select(row => row.Label);
        if (!reading.Request.IsInput && CellText.List(beforeGaps) is { Length: > 0 } gaps)
        {
            reading.Note($"No row covers the time just after {gaps}.");
        }

        for (var column = 0; column < reading.Request.Columns.Count; column++)
        {
            if (
                CellText.List(rows.Where(row => double.IsNaN(row.Values[column])).Select(row => row.Label)) is
                { Length: > 0 } missing
            )
            {
                reading.Note(
                    $"{reading.Request.Columns[column].Text} is missing for {missing}."
                        + (reading.Options.BlankIsZero ? "" : " If blanks and dashes mean none, add `blank zero`.")
                );
            }
        }
    }
}
