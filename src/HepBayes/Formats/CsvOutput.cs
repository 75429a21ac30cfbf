using System.Buffers;
using System.Globalization;
using System.Text;

namespace HepBayes.Formats;

/// <summary>Text or a number; both convert to it implicitly. A null of either kind is missing.</summary>
internal readonly record struct CsvCell(string? Text, double Number)
{
    public static implicit operator CsvCell(string? text) => new(text, double.NaN);

    public static implicit operator CsvCell(double number) => new(null, number);

    public static implicit operator CsvCell(double? number) => new(null, number ?? double.NaN);
}

/// <summary>
/// Writes CSV that R, pandas and spreadsheets all read: numbers in the shortest form that reads back exactly, NaN as
/// NA, and text that can never run as a formula. Creating one writes the header.
/// </summary>
internal sealed class CsvOutput
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");
    private readonly TextWriter writer;
    private bool rowStarted;

    /// <summary>Goes on with a table whose header is written elsewhere.</summary>
    public CsvOutput(TextWriter writer) => this.writer = writer;

    public CsvOutput(TextWriter writer, IEnumerable<string> header)
        : this(writer)
    {
        foreach (var name in header)
        {
            Add(name);
        }

        EndRow();
    }

    public static void Write(TextWriter writer, IEnumerable<string> header, IEnumerable<CsvCell[]> rows)
    {
        var csv = new CsvOutput(writer, header);
        foreach (var row in rows)
        {
            csv.Row(row);
        }
    }

    public void Row(params ReadOnlySpan<CsvCell> cells)
    {
        foreach (var cell in cells)
        {
            Add(cell);
        }

        EndRow();
    }

    /// <summary>Adds one cell to the row that <see cref="EndRow"/> will end.</summary>
    public void Add(CsvCell cell)
    {
        if (rowStarted)
        {
            writer.Write(',');
        }

        rowStarted = true;
        if (cell.Text is { } text)
        {
            writer.Write(Escape(text));
        }
        else if (double.IsFinite(cell.Number))
        {
            Span<char> digits = stackalloc char[32];
            cell.Number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
            writer.Write(digits[..length]);
        }
        else
        {
            writer.Write(
                double.IsNaN(cell.Number) ? "NA"
                : cell.Number > 0 ? "Inf"
                : "-Inf"
            );
        }
    }

    public void EndRow()
    {
        writer.Write('\n');
        rowStarted = false;
    }

    /// <summary>
    /// An apostrophe goes before whatever could start a formula: at the start of the text, and after a semicolon, tab
    /// or line break, where a spreadsheet set to another delimiter would begin a cell.
    /// </summary>
    private static string Escape(string text)
    {
        if (
            double.TryParse(
                text,
                NumberStyles.Float & ~NumberStyles.AllowLeadingWhite & ~NumberStyles.AllowTrailingWhite,
                CultureInfo.InvariantCulture,
                out var number
            ) && double.IsFinite(number)
        )
        {
            return text;
        }

        var safe = new StringBuilder(text.Length + 1);
        var cellStart = 0;
        foreach (var c in text)
        {
            if (cellStart >= 0 && c is '=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠')
            {
                safe.Insert(cellStart, '\'');
            }

            safe.Append(c);
            cellStart =
                c is ';' or '\t' or '\r' or '\n' ? safe.Length
                : char.IsWhiteSpace(c) || char.IsControl(c) || c == '"' ? cellStart
                : -1;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe.ToString();
    }
}
