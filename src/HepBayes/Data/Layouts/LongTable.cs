using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data.Layouts;

/// <summary>A table whose times run down a column.</summary>
internal sealed class LongTable(Worksheet sheet, Header header, string title, int? unnamedTime = null)
    : Table(sheet, header, title)
{
    private readonly List<SheetRow> repeatedHeaders = [];
    private bool hasCarriedYears;

    /// <summary>
    /// The tables whose header has the time columns, whether or not it has the other columns asked for.
    /// </summary>
    public static List<LongTable> FindAll(Worksheet sheet, TableRequest request)
    {
        var (tables, key) = (new List<LongTable>(), CellText.Key(request.TimeColumns[0].Text));
        LongTable? open = null;
        for (var index = 0; index < sheet.Rows.Count && tables.Count < MaxTables; index++)
        {
            var row = sheet.Rows[index];
            var column = ColumnNamed(row, key);
            if (
                column < 0
                || (
                    open is not null
                    && row.Cells.Where((_, i) => i != column).Any(Numbers.IsNumber)
                    && !HasAny(row, request)
                )
            )
            {
                open?.Rows.Add(row);
                continue;
            }

            var title = TitleAbove(sheet, index);
            var header = HeaderAt(sheet, ref index, column, request);
            var repeatsHeader =
                open is not null && title.Length == 0 && header.Labels.SequenceEqual(open.Header.Labels);
            if (repeatsHeader)
            {
                open!.repeatedHeaders.Add(row);
            }
            else
            {
                tables.Add(open = new(sheet, header, title));
            }
        }

        return tables;
    }

    /// <summary>
    /// The tables that have the observed columns beside an unnamed column of dates or years, as pandas saves an index.
    /// </summary>
    public static IEnumerable<LongTable> FindUnnamed(Worksheet sheet, TableRequest request)
    {
        var key = request is { TimeColumns.Count: 1, Columns.Count: > 0 }
            ? CellText.Key(request.Columns[0].Text)
            : null;
        for (var index = 0; key is not null && index + 1 < sheet.Rows.Count; index++)
        {
            var (row, next) = (sheet.Rows[index], sheet.Rows[index + 1]);
            var column = Array.FindIndex(next.Cells, cell => !cell.IsBlank);
            if (row[column].IsBlank && ColumnNamed(row, key) >= 0 && TimeCell.IsCalendar(next[column]))
            {
                var table = new LongTable(sheet, new(row), TitleAbove(sheet, index), column);
                table.Rows.AddRange(sheet.Rows.Skip(index + 1).TakeWhile(below => ColumnNamed(below, key) < 0));
                index += table.Rows.Count;
                yield return table;
            }
        }
    }

    public override List<SheetRow> DataRows(Reading reading)
    {
        var (times, values) = (TimeColumns(reading), ValueColumns(reading));
        var time = times[^1];
        if (unnamedTime is not null)
        {
            reading.Note($"The times are in column {time + 1}, which has no name.");
        }

        NoteLongerNames(reading);
        repeatedHeaders.ForEach(row => reading.Skip(row, "the header again"));
        var end = EndOfTable(time, values);
        Rows[end..].ForEach(row => reading.Skip(row, "notes or another table, below this one"));
        var rows = Rows[..end];
        if (reading.Options.Repeats != "count")
        {
            var finestFirst = times
                .Zip(TimeNames(reading).Roles)
                .OrderBy(pair => pair.Second)
                .Select(pair => pair.First)
                .ToArray();
            var blocks = new TimeBlocks(rows, values, [.. LabelColumns(reading)], reading);
            blocks.FillDown(finestFirst);
            hasCarriedYears = times.Length == 1 && reading.Options.Year is null && blocks.CarryYears(time);
            time = finestFirst[0];
        }

        var data = new RowKinds(rows, times, time, values, reading).Data();
        data.ForEach(row => CheckWidth(row, reading));
        return data;
    }

    public override TimeNames TimeNames(Reading reading) =>
        new(
            [
                .. reading.Request.TimeColumns.Select(name =>
                    unnamedTime is null ? Header.FullName(name, reading) : name.Text
                ),
            ],
            hasCarriedYears
        );

    public override IEnumerable<int> LabelColumns(Reading reading) =>
        Enumerable.Range(0, Header.Width).Except([.. TimeColumns(reading), .. ValueColumns(reading)]);

    public override IEnumerable<Entry> Entries(List<SheetRow> rows, Reading reading)
    {
        var (times, values) = (TimeColumns(reading), ValueColumns(reading));
        return rows.Select(row => new Entry(
            row,
            Array.ConvertAll(times, column => row[column]),
            Array.ConvertAll(values, column => row[column])
        ));
    }

    public override IEnumerable<Cell> AllTimes(List<SheetRow> rows, Reading reading) =>
        TimeColumns(reading) is [var time] ? rows.Select(row => row[time]) : [];

    private static int ColumnNamed(SheetRow row, string key) =>
        Array.FindIndex(row.Cells, cell =>
            !cell.IsBlank
            && (!char.IsAsciiDigit(cell.Text[0]) || key is [>= '0' and <= '9', ..])
            && Header.IsNamed(CellText.Key(cell.Text).TrimStart('#'), key)
        );

    private static bool HasAny(SheetRow row, TableRequest request) =>
        request.Columns.Any(name => ColumnNamed(row, CellText.Key(name.Text)) >= 0);

    /// <summary>
    /// Takes in a second header row: one below that has no time and no numbers, or one above that has the missing
    /// names.
    /// </summary>
    private static Header HeaderAt(Worksheet sheet, ref int index, int time, TableRequest request)
    {
        var row = sheet.Rows[index];
        if (
            index + 1 < sheet.Rows.Count
            && sheet.Rows[index + 1] is var below
            && (below[time].IsBlank || below[time] == row[time])
            && !below.Cells.Any(Numbers.IsNumber)
            && request.ColumnsInFile.Count == request.Columns.Count
            && !below.Cells.SequenceEqual(row.Cells)
            && below[0].Text is not ['#', ..]
        )
        {
            index++;
            return new(row, below);
        }

        var single = new Header(row);
        return
            index > 0
            && sheet.Rows[index - 1] is var above
            && above[time].IsBlank
            && !request.ColumnsInFile.All(single.Has)
            ? new(above, row)
            : single;
    }

    private void NoteLongerNames(Reading reading)
    {
        foreach (var name in reading.Request.ColumnsInFile)
        {
            if (Header.FullName(name, reading) is var full && CellText.Key(full) != CellText.Key(name.Text))
            {
                Action<string> tell =
                    Measures.IsRate(full) && !Measures.IsRate(name.Text) ? reading.Warn : reading.Note;
                tell($"{name.Text} was read from the column {CellText.Quote(full)}.");
            }
        }
    }

    /// <summary>
    /// Where the header of some other table begins: names, not values, after data and a gap or title.
    /// </summary>
    private int EndOfTable(int time, int[] values)
    {
        bool IsName(Cell cell) => !CellText.IsMissing(cell.Text) && !TimeCell.IsTime(cell) && !cell.Text.Contains(':');
        var first = Rows.FindIndex(row => TimeCell.IsTime(row[time]));
        for (var index = first + 1; first >= 0 && index < Rows.Count; index++)
        {
            var row = Rows[index];
            if (
                (row.AfterGap || Rows[index - 1].Filled == 1)
                && row.Filled > 1
                && IsName(row[time])
                && !TotalNames.Has(row[time].Text)
                && row[0].Text is not ['#', ..]
                && row.Cells.All(cell => cell.IsBlank || IsName(cell))
                && values.Any(column => IsName(row[column]))
            )
            {
                return index;
            }
        }

        return Rows.Count;
    }

    private int[] TimeColumns(Reading reading) =>
        unnamedTime is { } column
            ? [column]
            : [.. reading.Request.TimeColumns.Select(name => Header.Find(name, reading))];

    private int[] ValueColumns(Reading reading) =>
        [.. reading.Request.ColumnsInFile.Select(name => Header.Find(name, reading))];
}
