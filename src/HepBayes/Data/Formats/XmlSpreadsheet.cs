using System.Globalization;
using System.Text;
using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>Reads XML Spreadsheet 2003, in which rows and cells are numbered only where some are left out.</summary>
internal static class XmlSpreadsheet
{
    private const string Namespace = "urn:schemas-microsoft-com:office:spreadsheet";
    private const int DeepestElement = 64;

    public static void Read(string text, SheetBuilder builder, Reading reading)
    {
        reading.Note("Read as an XML Spreadsheet 2003 workbook.");
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false };
            using var xml = XmlReader.Create(new StringReader(text.TrimStart()), settings);
            var line = 0;
            while (Next(xml, -1))
            {
                if (IsElement(xml, "Worksheet"))
                {
                    builder.Begin(Attribute(xml, "Name") ?? "");
                    line = 0;
                }
                else if (IsElement(xml, "Row") && builder.Sheets.Count > 0)
                {
                    var next = Math.Max(line + 1, Count(xml, "Index"));
                    if (next > line + 1)
                    {
                        builder.Add(line + 1, []);
                    }

                    builder.Add(line = next, ReadRow(xml, builder));
                }
            }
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

    private static Cell[] ReadRow(XmlReader xml, SheetBuilder builder)
    {
        var (cells, column, width, depth) = (new List<Cell>(), 0, 0, xml.Depth);
        for (var open = !xml.IsEmptyElement; open && Next(xml, depth);)
        {
            if (IsElement(xml, "Cell"))
            {
                column = Math.Max(width, Count(xml, "Index") - 1);
                builder.CheckWidth(width = column + 1 + Count(xml, "MergeAcross"));
            }
            else if (IsElement(xml, "Data") && xml.Depth == depth + 2 && cells.Count <= column)
            {
                cells.AddRange(Enumerable.Repeat(Cell.Blank, column - cells.Count));
                cells.Add(ReadData(xml));
            }
        }

        return [.. cells];
    }

    private static Cell ReadData(XmlReader xml)
    {
        var (type, depth, content) = (Attribute(xml, "Type"), xml.Depth, new StringBuilder());
        for (var open = !xml.IsEmptyElement; open && Next(xml, depth);)
        {
            content.Append(xml.Value);
        }

        var text = content.ToString();
        return type == "Number" && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? Cell.Of(number)
            : Cell.Of(type == "Boolean" ? (text == "1" ? "TRUE" : "FALSE") : text);
    }

    /// <summary>Moves to the next node; false on leaving the element at this depth.</summary>
    private static bool Next(XmlReader xml, int depth) =>
        xml.Read() && (xml.Depth <= DeepestElement ? xml.Depth > depth : throw new XmlException());

    private static bool IsElement(XmlReader xml, string name) => xml.NodeType == XmlNodeType.Element && xml.LocalName == name;

    private static string? Attribute(XmlReader xml, string name) => xml.GetAttribute(name, Namespace) ?? xml.GetAttribute(name);

    private static int Count(XmlReader xml, string name) =>
        int.TryParse(Attribute(xml, name), CultureInfo.InvariantCulture, out var count) ? Math.Clamp(count, 0, 1 << 24) : 0;
}
