using HepBayes.Data.Formats;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>A table whose times run across its header. A row is one series, named by the cells before the times.</summary>
internal sealed class WideTable(Sheet sheet, Header header, string title, int[] times) : Table(sheet, header, title)
{
    private IEnumerable<Cell> TimeCells => times.Select(column => Header.Row[column]);

    public static List<WideTable> FindAll(Sheet sheet, TableRequest request)
    {
        var tables = new List<WideTable>();
        var name = CellText.Key(request.TimeColumns[0].Text);
        WideTable? open = null;
        for (var index = 0; index < sheet.Rows.Count && request.TimeColumns.Count == 1 && tables.Count < MostTables; index++)
        {
            var row = sheet.Rows[index];
            var title = TitleAbove(sheet, index);
            if (TimesAcross(row, name) is { } times && (open is null || open.IsEndedBy(row, times, title)))
            {
                tables.Add(open = new(sheet, new(row), title, times));
            }
            else if (!row[0].IsBlank && row[0] == open?.Header.Row[0] && !TimeColumn.IsTime(row[0]))
            {
                open = null;
            }
            else
            {
                open?.Rows.Add(row);
            }
        }

        return tables;
    }

    public override List<SheetRow> DataRows(Reading reading)
    {
        reading.Note($"The times run across row {Header.Row.Line}, from {Header.Row[times[0]].Text} to {Header.Row[times[^1]].Text}.");
        var data = new List<SheetRow>();
        foreach (var row in Rows)
        {
            var named = row.Cells.Take(times[0]).Any(cell => !cell.IsBlank && !TimeColumn.IsCalendar(cell)) || Rows.Count == 1;
            var filled = row.Cells.Length > times[^1] || times.Count(column => Numbers.IsNumber(row[column])) > (named ? 0 : 1);
            if (filled && row.Filled > 1 && row[0].Text is not ['#', ..])
            {
                CheckWidth(row, reading);
                data.Add(row);
            }
            else
            {
                reading.Skip(row, "notes, with no numbers under the times");
            }
        }

        return data;
    }

    public override IEnumerable<Entry> Entries(List<SheetRow> rows, Reading reading)
    {
        var wanted = reading.Request.Columns;
        var named = wanted.Select(name => RowsNamed(rows, name)).ToList();
        if (wanted.Count > 1 && named.FindIndex(found => found.Count != 1) is >= 0 and var lost)
        {
            throw new InputException(
                ErrorCode.ColumnNotFound,
                wanted[lost].Place,
                $"The times of {reading.File} run across, and {named[lost].Count} rows are named {CellText.Quote(wanted[lost].Text)}.",
                "Each series needs one row with its name. Narrow the rows with `where`, or give each series its own data line."
            );
        }

        List<SheetRow[]> series =
            wanted.Count > 1
                ?
                [
                    [.. named.Select(found => found[0])],
                ]
                : [.. (named is [{ Count: > 0 } matching] ? matching : rows).Select(row => new[] { row })];
        if ((long)series.Count * times.Length > TableLimits.Rows)
        {
            throw TableLimits.Exceeded(reading.File, TableLimits.Rows, "values in the rows chosen");
        }

        if (series is [[var only]] && wanted.Count == 1)
        {
            reading.Note($"{wanted[0].Text} is row {only.Line}.");
        }

        return series.SelectMany(set =>
            times.Select(column => new Entry(set[0], [Header.Row[column]], [.. set.Take(wanted.Count).Select(row => row[column])]))
        );
    }

    public override IEnumerable<Cell> AllTimes(List<SheetRow> rows, Reading reading) => TimeCells;

    /// <summary>A column of row names often has no header, and then answers to any name.</summary>
    public override int KeyColumn(Word name, Reading reading) =>
        !Header.Has(name) && Header.Labels.Take(times[0]).All(label => label.Length == 0) && times[0] > 0
            ? times[0] - 1
            : base.KeyColumn(name, reading);

    /// <summary>The columns of a row that could be a header: years in order, calendar labels, or any times after the time's name.</summary>
    private static int[]? TimesAcross(SheetRow row, string name)
    {
        var first = Array.FindIndex(row.Cells, TimeColumn.IsTime);
        if (first < 0 || row.Cells.Length - first < 2)
        {
            return null;
        }

        var named = first > 0 && CellText.Key(row[first - 1].Text) == name;
        if (!named && !TimeColumn.IsCalendar(row[first]))
        {
            return null;
        }

        int[] columns = [.. Enumerable.Range(first, row.Cells.Length - first).Where(column => TimeColumn.IsTime(row[column]))];
        var steps = Steps(row, columns);
        var ordered = steps.All(step => step > 0) || steps.All(step => step < 0);
        return
            columns.Length > (first == 0 && steps is not [1 or -1] ? 2 : 1)
            && (named || (ordered && columns.All(column => TimeColumn.IsCalendar(row[column]))))
            ? columns
            : null;
    }

    /// <summary>The differences between neighbouring numbers. Empty for dates.</summary>
    private static double[] Steps(SheetRow row, int[] columns)
    {
        var numbers = columns.Select(column => Numbers.Parse(row[column], '.')).OfType<double>().ToArray();
        return [.. numbers.Skip(1).Select((number, i) => number - numbers[i])];
    }

    /// <summary>Counts near 2000 look like years, so a later header needs more proof than the first.</summary>
    private bool IsEndedBy(SheetRow row, int[] columns, string titleAbove)
    {
        var steps = Steps(row, columns);
        var corner = columns[0] == 0 ? "" : row[columns[0] - 1].Text;
        var apart = row.AfterGap || titleAbove.Length > 0 || corner.Length == 0 || Header.Labels.Contains(corner);
        return steps.Length == 0
            || columns.Select(column => row[column]).SequenceEqual(TimeCells)
            || (apart && 2 * steps.Count(step => Math.Abs(step) == 1) > steps.Length);
    }

    private List<SheetRow> RowsNamed(List<SheetRow> rows, Word name)
    {
        var key = CellText.Key(name.Text);
        return rows.FindAll(row => row.Texts.Take(times[0]).Any(text => Header.IsNamed(CellText.Key(text), key)));
    }
}
