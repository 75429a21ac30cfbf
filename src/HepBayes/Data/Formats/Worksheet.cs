using System.Globalization;

namespace HepBayes.Data.Formats;

/// <summary>
/// A cell's cleaned text. A workbook's numbers are marked, since their point is never a thousands separator.
/// </summary>
/// <remarks>
/// A class, like the reader's other small types: LINQ over a struct must be compiled afresh at each start-up.
/// </remarks>
internal sealed record Cell(string Text, bool IsNumber = false)
{
    public static Cell Blank { get; } = new("");

    /// <summary>A formula whose workbook was saved without computing it.</summary>
    public static Cell Uncomputed { get; } = new("#UNCOMPUTED!");

    /// <summary>Whether a workbook holds it as a date, not as text.</summary>
    public bool IsDate { get; private init; }

    public bool IsBlank => Text.Length == 0;

    /// <summary>
    /// An error of a spreadsheet, such as #REF!, #N/A or Err:502, in any language and also in saved text.
    /// </summary>
    public bool IsError =>
        (Text is ['#', _, .., '!' or '?'] && !Text.Contains(' '))
        || Text is "#N/A" or "#NV" or "#N/D" or "#N/B" or "#Н/Д" or ['E', 'r', 'r', ':', _, _, _]
        || (Text is ['#', '#', '#', ..] && !Text.AsSpan().ContainsAnyExcept('#'));

    public static Cell Error(string? text) => Of(text ?? "") is { IsError: true } cell ? cell : new("#VALUE!");

    public static Cell Of(DateOnly date) => new(TimeText.Text(date)) { IsDate = true };

    public static Cell OfIsoDate(string text) =>
        DateOnly.TryParseExact(text.Split('T')[0], "O", out var date) ? Of(date) : Of(text);

    public static Cell Of(string text) => text.Length == 0 ? Blank : new(CellText.Clean(text));

    /// <summary>
    /// Fifteen digits, as a spreadsheet shows them, so that a count computed by a formula stays whole.
    /// </summary>
    public static Cell Of(double number) => new(number.ToString("G15", CultureInfo.InvariantCulture), IsNumber: true);
}

/// <summary>A row that is not empty.</summary>
/// <param name="Line">The line or row number that the user's editor shows.</param>
/// <param name="AfterGap">Whether an empty row comes just before it.</param>
internal sealed record SheetRow(int Line, Cell[] Cells, bool AfterGap)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Blank;

    public int Filled => Cells.Count(cell => !cell.IsBlank);

    public IEnumerable<string> Texts => Cells.Select(cell => cell.Text);

    /// <summary>A copy with one cell replaced.</summary>
    public SheetRow With(int column, Cell cell)
    {
        var cells = Enumerable.Range(0, Math.Max(column + 1, Cells.Length)).Select(i => i == column ? cell : this[i]);
        return this with { Cells = [.. cells] };
    }

    public string Join(char? delimiter) =>
        string.Join(delimiter is null or '\t' ? " | " : $"{delimiter}", Texts.Take(70));
}

/// <summary>The cells of a text file, which has no name, or of one sheet of a workbook.</summary>
internal sealed record Worksheet(string? Name, List<SheetRow> Rows, bool Hidden = false);

/// <summary>Gathers the rows of a file's sheets, and holds them to <see cref="TableLimits"/>.</summary>
internal sealed class SheetBuilder(string file)
{
    private static readonly Comparer<SheetRow> ByLine = Comparer<SheetRow>.Create((a, b) => a.Line - b.Line);
    private readonly List<Cell> openRow = [];
    private int openLine;
    private int rows;
    private long cells;
    private bool afterGap;

    public List<Worksheet> Sheets { get; } = [];

    public void Begin(string? name, bool hidden = false) => Sheets.Add(new(name, [], hidden));

    /// <summary>Places a cell of a workbook. Rows come in order, and <see cref="EndRow"/> follows the last.</summary>
    public void Put(int line, int column, Cell cell)
    {
        if (cell.IsBlank)
        {
            return;
        }

        if (line != openLine)
        {
            EndRow();
            openLine = line;
        }

        CheckWidth(column + 1L);
        CheckSpan(line, column);
        while (openRow.Count <= column)
        {
            openRow.Add(Cell.Blank);
        }

        openRow[column] = cell;
    }

    public void EndRow()
    {
        if (openRow.Count > 0)
        {
            afterGap = openLine > 1 + (Sheets[^1].Rows is [.., var last] ? last.Line : 0);
            Add(openLine, [.. openRow]);
            openRow.Clear();
        }
    }

    /// <summary>
    /// A label merged down several rows belongs to each. A number does so only in the first column, as a year.
    /// </summary>
    public void MergeDown(int firstLine, int lastLine, int column)
    {
        EndRow();
        var sheet = Sheets[^1].Rows;
        var first = sheet.BinarySearch(new(firstLine, [], false), ByLine);
        if (first < 0 || sheet[first][column] is not { IsBlank: false } cell || (cell.IsNumber && column > 0))
        {
            return;
        }

        for (var index = first + 1; index < sheet.Count && sheet[index].Line <= lastLine; index++)
        {
            CountCells(Math.Max(1, column + 1 - sheet[index].Cells.Length));
            sheet[index] = sheet[index].With(column, cell);
        }
    }

    public void CheckSpan(int lines, int columns)
    {
        if ((long)lines * columns > TableLimits.SpannedCells)
        {
            throw TableLimits.Exceeded(file, TableLimits.SpannedCells, "cells in use, counting the empty ones between");
        }
    }

    public void CheckWidth(long columns)
    {
        if (columns > TableLimits.Columns)
        {
            throw TableLimits.Exceeded(file, TableLimits.Columns, "columns");
        }
    }

    public void Add(int line, Cell[] row)
    {
        CheckWidth(row.Length);
        if (line > TableLimits.SpannedRows)
        {
            throw TableLimits.Exceeded(file, TableLimits.SpannedRows, "rows, counting the empty ones");
        }

        if (Array.TrueForAll(row, cell => cell.IsBlank))
        {
            afterGap = true;
            return;
        }

        if (++rows > TableLimits.Rows)
        {
            throw TableLimits.Exceeded(file, TableLimits.Rows, "rows");
        }

        CountCells(row.Length);
        Sheets[^1].Rows.Add(new(line, row, afterGap));
        afterGap = false;
    }

    private void CountCells(int more)
    {
        if ((cells += more) > TableLimits.Cells)
        {
            throw TableLimits.Exceeded(file, TableLimits.Cells, "cells");
        }
    }
}
