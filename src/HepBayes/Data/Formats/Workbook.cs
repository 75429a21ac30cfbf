using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace HepBayes.Data.Formats;

/// <summary>Reads the cells of xlsx and xls workbooks. Formulas give their saved values; an error such as #DIV/0! is blank.</summary>
internal static class Workbook
{
    public static void ReadPacked(byte[] content, SheetBuilder builder, Reading reading) =>
        Read(
            "xlsx",
            builder,
            reading,
            () =>
            {
                // An entry is never unpacked beyond the length that it declares.
                using var archive = new ZipArchive(new MemoryStream(content));
                if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > TableLimits.UnpackedBytes)
                {
                    throw TableLimits.Exceeded(reading.File, TableLimits.UnpackedBytes >> 20, "MB when unpacked");
                }

                return archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase))
                    ? ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content))
                    : throw TableFile.Unreadable(reading, "is a zip archive or an OpenDocument file, not an Excel workbook");
            }
        );

    public static void ReadBinary(byte[] content, SheetBuilder builder, Reading reading) =>
        Read("xls", builder, reading, () => ExcelReaderFactory.CreateReader(new MemoryStream(content)));

    private static void Read(string format, SheetBuilder builder, Reading reading, Func<IExcelDataReader> open)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reading.Note($"Read as an {format} workbook.");
        try
        {
            using var reader = open();
            var spanned = 0L;
            for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
            {
                builder.CheckWidth(reader.FieldCount);
                if ((spanned += (long)reader.RowCount * Math.Max(reader.FieldCount, 10)) > TableLimits.SpannedCells)
                {
                    throw TableLimits.Exceeded(reading.File, TableLimits.SpannedCells, "cells in use, counting the empty ones between");
                }

                ReadSheet(reader, builder);
            }
        }
        catch (InvalidPasswordException)
        {
            throw TableFile.Unreadable(reading, "is protected by a password");
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library reports damage with whichever exception its parsing happens to meet.
            throw TableFile.Unreadable(reading, $"looks like an {format} workbook, but is damaged or incomplete");
        }
    }

    private static void ReadSheet(IExcelDataReader reader, SheetBuilder builder)
    {
        builder.Begin(reader.Name ?? "", hidden: reader.VisibleState is "hidden" or "veryhidden");
        var merges = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var (cells, mergedUntil) = (Enumerable.Repeat(Cell.Blank, reader.FieldCount).ToArray(), new int[reader.FieldCount]);
        for (var line = 1; reader.Read(); line++)
        {
            var width = 0;
            for (var column = 0; column < cells.Length; column++)
            {
                // A label merged down several rows belongs to each of them. A number does so only in the first column, as a year.
                var keep = line <= mergedUntil[column] && (!cells[column].IsNumber || column == 0);
                cells[column] = keep ? cells[column] : CellAt(reader, column);
                width = cells[column].IsBlank ? width : column + 1;
            }

            foreach (var range in merges[line - 1].Where(range => range.FromColumn < cells.Length))
            {
                mergedUntil[range.FromColumn] = range.ToRow + 1;
            }

            builder.Add(line, cells[..width]);
        }
    }

    private static Cell CellAt(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => Cell.Blank,
            string text => Cell.Of(text),
            double number => Cell.Of(number),
            int number => Cell.Of(number),
            DateTime date => new(Moments.Text(DateOnly.FromDateTime(date))),
            var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
        };
}
