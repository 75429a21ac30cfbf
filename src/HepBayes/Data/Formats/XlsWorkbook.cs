using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace HepBayes.Data.Formats;

/// <summary>Reads the cells of xls workbooks. Formulas give their saved values.</summary>
internal static class XlsWorkbook
{
    public static void Read(byte[] content, SheetBuilder builder, Reading reading)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reading.Describe("Read as an xls workbook.");
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(content));
            var errors = XlsErrors.Find(content);
            for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
            {
                ReadSheet(reader, errors, builder);
            }
        }
        catch (InvalidPasswordException)
        {
            throw TableFile.Unreadable(reading, "is protected by a password");
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library reports damage with whichever exception its parsing happens to meet.
            throw TableFile.Unreadable(reading, "looks like an xls workbook, but is damaged or incomplete");
        }
    }

    private static void ReadSheet(IExcelDataReader reader, Dictionary<CellAddress, Cell> errors, SheetBuilder builder)
    {
        var sheet = builder.Sheets.Count;
        builder.Begin(reader.Name ?? "", hidden: reader.VisibleState is "hidden" or "veryhidden");
        builder.CheckWidth(reader.FieldCount);
        builder.CheckSpan(reader.RowCount, reader.FieldCount);
        var merges = reader.MergeCells ?? [];
        for (var row = 0; reader.Read(); row++)
        {
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var error = errors.Count == 0 ? null : errors.GetValueOrDefault(new(sheet, row, column));
                builder.Put(row + 1, column, error ?? CellAt(reader, column));
            }
        }

        builder.EndRow();
        foreach (var range in merges)
        {
            builder.MergeDown(range.FromRow + 1, range.ToRow + 1, range.FromColumn);
        }
    }

    private static Cell CellAt(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => Cell.Blank,
            string text => Cell.Of(text),
            double number => Cell.Of(number),
            int number => Cell.Of(number),
            DateTime date => Cell.Of(DateOnly.FromDateTime(date)),
            var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
        };
}
