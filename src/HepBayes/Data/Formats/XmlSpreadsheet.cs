using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>Reads XML Spreadsheet 2003, in which rows and cells are numbered only where some are left out.</summary>
internal static class XmlSpreadsheet
{
    public static void Read(string text, SheetBuilder builder, Reading reading)
    {
        try
        {
            using var xml = XmlReader.Create(new StringReader(text.TrimStart()), XmlWalk.Settings);
            xml.MoveToContent();
            if (xml.LocalName == "document")
            {
                new OpenDocument(xml, builder, reading).Read();
            }
            else
            {
                ReadWorkbook(xml, builder, reading);
            }
        }
        catch (OverflowException)
        {
            throw TableLimits.Exceeded(reading.File, TableLimits.SpannedRows, "rows, counting the empty ones");
        }
        catch (XmlException e)
        {
            throw TableFile.Unreadable(reading, $"is XML that is damaged at line {e.LineNumber}, or is no spreadsheet");
        }

        if (builder.Sheets.Count == 0)
        {
            throw TableFile.Unreadable(reading, "is XML, but not an XML Spreadsheet 2003 workbook");
        }
    }

    private static void ReadWorkbook(XmlReader xml, SheetBuilder builder, Reading reading)
    {
        reading.Describe("Read as an XML Spreadsheet 2003 workbook.");
        var line = 0;
        foreach (var name in xml.Elements())
        {
            if (name == "Worksheet")
            {
                builder.Begin(xml.Attribute("Name") ?? "");
                line = 0;
            }
            else if (name == "Row" && builder.Sheets.Count > 0)
            {
                line = Math.Max(line + 1, xml.Count("Index"));
                ReadRow(xml, line, builder);
            }
        }
    }

    private static void ReadRow(XmlReader xml, int line, SheetBuilder builder)
    {
        var (column, width, depth) = (0, 0, xml.Depth);
        foreach (var name in xml.Elements())
        {
            if (name == "Cell")
            {
                column = Math.Max(width, xml.Count("Index") - 1);
                builder.CheckWidth(width = column + 1 + xml.Count("MergeAcross"));
            }
            else if (name == "Data" && xml.Depth == depth + 2)
            {
                builder.Put(line, column, ReadData(xml));
            }
        }

        builder.EndRow();
    }

    private static Cell ReadData(XmlReader xml) =>
        (xml.Attribute("Type"), xml.InnerText()) switch
        {
            ("Number", var text) when XmlWalk.Number(text) is { } number => Cell.Of(number),
            ("Boolean", var text) => new(text == "1" ? "TRUE" : "FALSE"),
            ("DateTime", var text) => Cell.OfIsoDate(text),
            ("Error", var text) => Cell.Error(text),
            (_, var text) => Cell.Of(text),
        };
}
