using System.Globalization;

namespace HepBayes.Data.Formats;

/// <summary>A cell's cleaned text. A workbook's numbers are marked, since their point is never a thousands separator.</summary>
/// <remarks>A class, like the reader's other small types: LINQ over a struct must be compiled afresh at each start-up.</remarks>
internal sealed record Cell(string Text, bool IsNumber = false)
{
    public static Cell Blank { get; } = new("");

    public bool IsBlank => Text.Length == 0;

    public static Cell Of(string text) => text.Length == 0 ? Blank : new(CellText.Clean(text));

    /// <summary>Fifteen digits, as a spreadsheet shows them, so that a count computed by a formula stays whole.</summary>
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

    public string Join(char? delimiter) => string.Join(delimiter is null or '\t' ? " | " : $"{delimiter}", Texts.Take(70));
}

/// <summary>The cells of a text file, which has no name, or of one sheet of a workbook.</summary>
internal sealed record Sheet(string? Name, List<SheetRow> Rows, bool Hidden = false);

/// <summary>Gathers the rows of a file's sheets, and holds them to <see cref="TableLimits"/>.</summary>
internal sealed class SheetBuilder(string file)
{
    private int rows;
    private long cells;
    private bool afterGap;

    public List<Sheet> Sheets { get; } = [];

    public void Begin(string? name, bool hidden = false) => Sheets.Add(new(name, [], hidden));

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

        if ((cells += row.Length) > TableLimits.Cells)
        {
            throw TableLimits.Exceeded(file, TableLimits.Cells, "cells");
        }

        Sheets[^1].Rows.Add(new(line, row, afterGap));
        afterGap = false;
    }
}
