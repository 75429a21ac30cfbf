using HepBayes.Data.Formats;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>
/// The cells of one period, before they are read as a time and numbers. A wide table's row holds many.
/// </summary>
internal sealed record Entry(SheetRow Row, Cell[] Time, Cell[] Values);

/// <summary>One table of a sheet: its header and the rows under it.</summary>
internal abstract class Table(Worksheet sheet, Header header, string title)
{
    /// <summary>The search for headers in a sheet ends here.</summary>
    protected const int MaxTables = 1000;

    public Worksheet Sheet => sheet;

    public Header Header => header;

    /// <summary>The lone text just above the header, or empty.</summary>
    public string Title => title;

    public List<SheetRow> Rows { get; } = [];

    /// <summary>The rows that hold data, without notes and footers.</summary>
    public abstract List<SheetRow> DataRows(Reading reading);

    public abstract IEnumerable<Entry> Entries(List<SheetRow> rows, Reading reading);

    /// <summary>
    /// The time cells of the whole table. Rows that <c>where</c> leaves out still show how dates are written.
    /// </summary>
    public abstract IEnumerable<Cell> AllTimes(List<SheetRow> rows, Reading reading);

    public abstract TimeNames TimeNames(Reading reading);

    /// <summary>
    /// The columns that may name a row's group: those that hold neither its time nor the numbers asked for.
    /// </summary>
    public abstract IEnumerable<int> LabelColumns(Reading reading);

    public virtual int KeyColumn(Word name, Reading reading) => header.Find(name, reading);

    public override string ToString() =>
        (sheet.Name is null ? "" : $"sheet {CellText.Quote(sheet.Name)}, ")
        + $"row {header.Row.Line}"
        + (title.Length == 0 ? "" : $", {CellText.Quote(title)}");

    protected static string TitleAbove(Worksheet sheet, int index) =>
        index > 0
        && sheet.Rows[index - 1].Filled == 1
        && Array.Find(sheet.Rows[index - 1].Cells, cell => !cell.IsBlank) is { } lone
        && !Numbers.IsNumber(lone)
            ? lone.Text
            : "";

    /// <summary>A delimiter inside an unquoted cell shifts the cells after it into the wrong columns.</summary>
    protected void CheckWidth(SheetRow row, Reading reading)
    {
        if (reading.Delimiter is not null && Array.FindLastIndex(row.Cells, cell => !cell.IsBlank) >= header.Width)
        {
            reading.Report(
                ErrorCode.BrokenRow,
                row,
                $"Row {row.Line} has {row.Cells.Length} cells, but the header has {header.Width}.",
                "Put quotes around a cell that holds the delimiter, such as \"1,234\", "
                    + "or name every column in the header."
            );
        }
    }
}
