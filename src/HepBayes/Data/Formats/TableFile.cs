using HepBayes.Errors;

namespace HepBayes.Data.Formats;

/// <summary>
/// Tells a file's format from its content, since agencies name XML and text files .xls, and reads its cells.
/// </summary>
internal static class TableFile
{
    public static List<Worksheet> Read(byte[] content, Reading reading)
    {
        if (content.Length > TableLimits.FileBytes)
        {
            throw TableLimits.Exceeded(reading.File, TableLimits.FileBytes >> 20, "MB");
        }

        var builder = new SheetBuilder(reading.File);
        switch (content)
        {
            case [(byte)'P', (byte)'K', 3, 4, ..]:
                Package.Read(content, builder, reading);
                break;
            case [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x09, 0 or 2 or 4 or 8, 4 or 6 or 8 or 16, 0, ..]:
                XlsWorkbook.Read(content, builder, reading);
                break;
            case [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..]:
                throw Unreadable(reading, "is a PDF document");
            case [0x1F, 0x8B, ..]:
                throw Unreadable(reading, "is compressed with gzip");
            default:
                ReadText(content, builder, reading);
                break;
        }

        return builder.Sheets.Exists(sheet => sheet.Rows.Count > 0)
            ? builder.Sheets
            : throw new InputException(
                ErrorCode.NoRows,
                new Place(reading.File),
                "The file is empty.",
                "Save a table with a header row, and a row for each period."
            );
    }

    public static InputException Unreadable(Reading reading, string why) =>
        new(
            ErrorCode.UnreadableFile,
            new Place(reading.File),
            $"The file {why}.",
            "Save the table as CSV or xlsx, and name that file."
        );

    private static void ReadText(byte[] content, SheetBuilder builder, Reading reading)
    {
        var (text, encoding) = TableEncoding.Decode(content, reading);
        var start = text.AsSpan(0, Math.Min(text.Length, 4096)).TrimStart();
        if (
            start is ['<', ..]
            && (start.Contains("<html", StringComparison.OrdinalIgnoreCase) || start.StartsWith("<table"))
        )
        {
            throw Unreadable(reading, "is a web page");
        }

        if (start.StartsWith("<?xml") || start.StartsWith("<Workbook"))
        {
            XmlSpreadsheet.Read(text, builder, reading);
        }
        else
        {
            DelimitedText.Read(text, encoding, builder, reading);
        }
    }
}
