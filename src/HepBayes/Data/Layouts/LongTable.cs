using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data.Layouts;

/// <summary>A table whose times run down a column.</summary>
internal sealed class LongTable(Sheet sheet, Header header, string title, int? unnamedTime = null) : Table(sheet, header, title)
{
    /// <summary>The tables whose header has the time columns, whether or not it has the other columns asked for.</summary>
    public static List<LongTable> FindAll(Sheet sheet, TableRequest request)
    {
        var (tables, key) = (new List<LongTable>(), CellText.Key(request.TimeColumns[0].Text));
        LongTable? open = null;
        for (var index = 0; index < sheet.Rows.Count && tables.Count < MostTables; index++)
        {
            var row = sheet.Rows[index];
            var column = ColumnNamed(row, key);
            if (column < 0 || (open is not null && row.Cells.Where((_, i) => i != column).Any(Numbers.IsNumber) && !HasAny(row, request)))
            {
                open?.Rows.Add(row);
                continue;
            }

            var title = TitleAbove(sheet, index);
            var header = HeaderAt(sheet, ref index, column, request);
            var repeatsHeader = open is not null && title.Length == 0 && header.Labels.SequenceEqual(open.Header.Labels);
            if (!repeatsHeader)
            {
                tables.Add(open = new(sheet, header, title));
            }
        }

        return tables;
    }

    /// <summary>The tables that have the observed columns beside an unnamed column of dates or years, as pandas saves an index.</summary>
    public static IEnumerable<LongTable> FindUnnamed(Sheet sheet, TableRequest request)
    {
        var key = request is { TimeColumns.Count: 1, Columns.Count: > 0 } ? CellText.Key(request.Columns[0].Text) : null;
        for (var index = 0; key is not null && index + 1 < sheet.Rows.Count; index++)
        {
            var (row, next) = (sheet.Rows[index], sheet.Rows[index + 1]);
            var column = Array.FindIndex(next.Cells, cell => !cell.IsBlank);
            if (row[column].IsBlank && ColumnNamed(row, key) >= 0 && TimeColumn.IsCalendar(next[column]))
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

        var end = EndOfTable(time, values);
        var last = LastDataRow(end, time);
        var data = new List<SheetRow>();
        for (var index = 0; index < Rows.Count; index++)
        {
            var row = Rows[index];
            var counted = Array.Exists(values, column => Numbers.IsNumber(row[column]));
            if (index >= end)
            {
                reading.Skip(row, "notes or another table, below this one");
            }
            else if (
                Array.Exists(times, column => CellText.IsTotal(row[column].Text))
                || (
                    !TimeColumn.IsTime(row[time])
                    && (row.Texts.Any(CellText.IsTotal) || (index == last + 1 && IsSum(row, time, values, data)))
                )
            )
            {
                reading.Skip(row, "totals");
            }
            else if (
                row[0].Text is ['#', not 'N', ..]
                || (index > last && last >= 0 && (!counted || IsProse(row[time].Text)))
                || (!counted && !TimeColumn.IsTime(row[time]) && values.Length > 0)
            )
            {
                reading.Skip(row, "notes, with no time or no number");
            }
            else
            {
                CheckWidth(row, reading);
                data.Add(row);
            }
        }

        FillYearsDown(data, times);
        return data;
    }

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
        Array.FindIndex(
            row.Cells,
            cell =>
                !cell.IsBlank
                && (!char.IsAsciiDigit(cell.Text[0]) || key is [>= '0' and <= '9', ..])
                && Header.IsNamed(CellText.Key(cell.Text).TrimStart('#'), key)
        );

    private static bool HasAny(SheetRow row, TableRequest request) =>
        request.Columns.Any(name => ColumnNamed(row, CellText.Key(name.Text)) >= 0);

    /// <summary>Takes in a second header row: one below that has no time and no numbers, or one above that has the missing names.</summary>
    private static Header HeaderAt(Sheet sheet, ref int index, int time, TableRequest request)
    {
        var row = sheet.Rows[index];
        if (
            index + 1 < sheet.Rows.Count
            && sheet.Rows[index + 1] is var below
            && (below[time].IsBlank || below[time] == row[time])
            && !below.Cells.Any(Numbers.IsNumber)
            && !below.Cells.SequenceEqual(row.Cells)
            && below[0].Text is not ['#', ..]
        )
        {
            index++;
            return new(row, below);
        }

        var single = new Header(row);
        return index > 0 && sheet.Rows[index - 1] is var above && above[time].IsBlank && !request.Columns.All(single.Has)
            ? new(above, row)
            : single;
    }

    /// <summary>Words, as in "Source: China CDC, 2021", rather than a time with a slip in it.</summary>
    private static bool IsProse(string text) =>
        text.Length > 0
        && !char.IsAsciiDigit(text[0])
        && (text.Contains(':') || !text.Any(char.IsAsciiDigit) || text.Count(c => c == ' ') > 1);

    private static bool IsSum(SheetRow row, int time, int[] values, List<SheetRow> above) =>
        row[time].IsBlank
        && above.Count > 1
        && values.Any(column =>
            ".,".Any(mark =>
                Numbers.Parse(row[column], mark) is { } total
                && Math.Abs(above.Sum(other => Numbers.Parse(other[column], mark) ?? 0) - total) <= 1e-9 * Math.Abs(total)
            )
        );

    /// <summary>Beside a column of months, a year is often written only where it changes.</summary>
    private static void FillYearsDown(List<SheetRow> rows, int[] times)
    {
        for (var index = 1; index < rows.Count && times.Length > 1; index++)
        {
            if (times[0] < rows[index].Cells.Length && rows[index][times[0]].IsBlank && !rows[index][times[1]].IsBlank)
            {
                rows[index].Cells[times[0]] = rows[index - 1][times[0]];
            }
        }
    }

    /// <summary>Where the header of some other table begins: names, not values, after data and a gap or title.</summary>
    private int EndOfTable(int time, int[] values)
    {
        bool IsName(Cell cell) => !CellText.IsMissing(cell.Text) && !TimeColumn.IsTime(cell) && !cell.Text.Contains(':');
        var first = Rows.FindIndex(row => TimeColumn.IsTime(row[time]));
        for (var index = first + 1; first >= 0 && index < Rows.Count; index++)
        {
            var row = Rows[index];
            if (
                (row.AfterGap || Rows[index - 1].Filled == 1)
                && row.Filled > 1
                && IsName(row[time])
                && !CellText.IsTotal(row[time].Text)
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

    /// <summary>A lone date under the table, unlike those in it, is the day on which it was printed.</summary>
    private int LastDataRow(int end, int time)
    {
        var shape = Rows.Find(row => TimeColumn.IsTime(row[time])) is { } first ? TimeColumn.ShapeOf(first[time]) : "";
        return end == 0
            ? -1
            : Rows.FindLastIndex(
                end - 1,
                row => TimeColumn.IsTime(row[time]) && (row.Filled > 1 || TimeColumn.ShapeOf(row[time]) == shape)
            );
    }

    private int[] TimeColumns(Reading reading) =>
        unnamedTime is { } column ? [column] : [.. reading.Request.TimeColumns.Select(name => Header.Find(name, reading))];

    private int[] ValueColumns(Reading reading) => [.. reading.Request.Columns.Select(name => Header.Find(name, reading))];
}
