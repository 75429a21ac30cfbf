using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// Reads a table's cells as numbers, with the decimal mark that the table proves or the data line gives.
/// </summary>
internal sealed class ValueReader
{
    private readonly Reading reading;
    private readonly Lazy<char?> tableMark;
    private readonly char?[] marks;
    private readonly ValueMarks annotations;

    public ValueReader(List<SheetRow> rows, List<Entry> entries, Reading reading)
    {
        this.reading = reading;

        annotations = new(entries, reading);
        var columns = reading
            .Request.ColumnsInFile.Select(
                (_, column) => entries.ConvertAll(entry => annotations.Bare(Unsigned(entry, column)))
            )
            .ToList();
        var counts = columns.Where(
            (_, column) => reading.Request.Counts.Contains(reading.Request.Columns[column].Text)
        );

        // A first cell such as 2011.01 or 1.2 is a month or a heading, and proves nothing.
        tableMark = new(() =>
            Numbers.ProvenMark(rows.SelectMany(row => row.Cells.Skip(1)))
            ?? MarkOfCounts([.. counts.SelectMany(cells => cells)])
            ?? (reading.Delimiter == ',' ? '.' : null)
        );
        marks = [.. columns.Select(MarkOf)];
    }

    /// <summary>The decimal mark of a column, or null if a cell depends on it and nothing settles it.</summary>
    public char? MarkOf(IEnumerable<Cell> column) =>
        reading.Options.Decimal
        ?? Numbers.ProvenMark(column)
        ?? (column.Any(Numbers.IsAmbiguous) ? tableMark.Value : '.');

    public InputException Ambiguous(SheetRow row, Cell cell, string column) =>
        reading.Fail(
            ErrorCode.AmbiguousNumber,
            row,
            $"In column {column}, {cell.Text} could have decimals or thousands, "
                + "and no other number in the table tells which.",
            $"Add `decimal point` to the data line to read it as {Cell.Of(Numbers.Parse(cell, '.')!.Value).Text}, "
                + $"or `decimal comma` to read it as {Cell.Of(Numbers.Parse(cell, ',')!.Value).Text}."
        );

    /// <summary>The number in a cell, or NaN, without judging it.</summary>
    public double Peek(Entry entry, int column) =>
        Numbers.Parse(annotations.Bare(entry.Values[column]), marks[column] ?? '.') ?? double.NaN;

    /// <param name="fitted">
    /// False after <c>to</c>, where a bad cell is only noted, since no estimate depends on it.
    /// </param>
    public double[] Read(Entry entry, string label, bool fitted)
    {
        var values = new double[marks.Length];
        for (var column = 0; column < values.Length; column++)
        {
            values[column] = Read(entry, column, label, fitted);
        }

        return values;
    }

    /// <summary>For each value, whether it is only a bound. Empty if none is.</summary>
    public Censoring[] CensoringOf(Entry entry)
    {
        var signs = marks.Select((_, column) => Bound(entry, column)?.Sign ?? Censoring.None).ToArray();
        return Array.TrueForAll(signs, sign => sign == Censoring.None) ? [] : signs;
    }

    /// <summary>Tells of the marks and errors in the cells that were read.</summary>
    public void Finish() => annotations.Tell();

    /// <summary>A cell that the data line declares missing stays so.</summary>
    private (Censoring Sign, Cell Number)? Bound(Entry entry, int column) =>
        CensoredCell.Split(entry.Values[column]) is { } bound
        && reading.Request.Censorable.Contains(reading.Request.Columns[column].Text)
        && annotations.Bare(entry.Values[column]) == entry.Values[column]
            ? bound
            : null;

    private Cell Unsigned(Entry entry, int column) => Bound(entry, column)?.Number ?? entry.Values[column];

    private char? MarkOfCounts(List<Cell> cells)
    {
        var mark = Numbers.MarkOfCounts(cells);
        if (mark is not null)
        {
            var example = cells.Find(Numbers.IsAmbiguous)!;
            Action<string> tell = mark == ',' && reading.Delimiter == ',' ? reading.Warn : reading.Note;
            tell(
                $"{example.Text} was read as {Cell.Of(Numbers.Parse(example, mark.Value)!.Value).Text}, "
                    + "since a count is whole."
            );
        }

        return mark;
    }

    private static string NameOf(char? mark) => mark == ',' ? "comma" : "point";

    private double Read(Entry entry, int column, string label, bool fitted)
    {
        var (name, mark) = (reading.Request.Columns[column].Text, marks[column]);
        if (!fitted && Bound(entry, column) is not null)
        {
            reading.Skip(entry.Row, $"after `to`, and {name} is not a number, so it counts as missing");
            return double.NaN;
        }

        var cell = annotations.Take(Unsigned(entry, column), entry.Row, name);
        if (CellText.IsMissing(cell.Text))
        {
            var isZero = reading.Options.BlankIsZero && cell.Text is "" or "-";
            if (isZero)
            {
                reading.Note($"In {name}, blanks and dashes were read as 0.");
            }

            return isZero ? 0 : double.NaN;
        }

        if (mark is null && Numbers.IsAmbiguous(cell))
        {
            throw Ambiguous(entry.Row, cell, name);
        }

        if (!cell.IsNumber && (cell.Text.Contains(',') || (mark == ',' && cell.Text.Contains('.'))))
        {
            reading.Note($"In {name}, the decimal mark is a {NameOf(mark)}, and the other mark separates thousands.");
        }

        if (Numbers.Parse(cell, mark ?? '.') is { } number)
        {
            return number;
        }

        if (fitted)
        {
            reading.Report(
                ErrorCode.CellNotNumber,
                entry.Row,
                $"In row {entry.Row.Line}, column {name}, {CellText.Quote(cell.Text)} (for {label}) is not a number.",
                Numbers.IsNumber(cell)
                    ? $"The column's decimal mark is a {NameOf(mark)}. Write all its numbers that way."
                    : annotations.Remedy
            );
        }
        else
        {
            reading.Skip(entry.Row, $"after `to`, and {name} is not a number, so it counts as missing");
        }

        return double.NaN;
    }
}
