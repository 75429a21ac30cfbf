using System.Text;
using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>Reads the cells of an OpenDocument spreadsheet, in which equal rows and cells are written once.</summary>
internal sealed class OpenDocument(XmlReader xml, SheetBuilder builder, Reading reading)
{
    private readonly HashSet<string?> hiddenStyles = [];
    private readonly HashSet<string?> raisedStyles = [];

    public void Read()
    {
        reading.Describe("Read as an OpenDocument spreadsheet.");
        var style = "";
        foreach (var name in xml.Elements())
        {
            switch (name)
            {
                case "style":
                    style = xml.Attribute("name");
                    break;
                case "table-properties" when xml.Attribute("display") == "false":
                    hiddenStyles.Add(style);
                    break;
                case "text-properties" when IsRaised(xml.Attribute("text-position")):
                    raisedStyles.Add(style);
                    break;
                case "null-date" when xml.Attribute("date-value") is ['1', '9', '0', '4', ..]:
                    reading.CountDaysFrom1904();
                    break;
                case "table":
                    builder.Begin(xml.Attribute("name") ?? "", hiddenStyles.Contains(xml.Attribute("style-name")));
                    ReadSheet();
                    break;
            }
        }
    }

    /// <summary>A position is "super", "sub", or a percentage above the line.</summary>
    private static bool IsRaised(string? position) => position is ['s', 'u', 'p', ..] or [>= '1' and <= '9', ..];

    private void ReadSheet()
    {
        var (line, merges) = (1, new List<(int Line, int Rows, int Column)>());
        foreach (var _ in xml.Elements().Where(name => name == "table-row"))
        {
            var copies = Math.Max(1, xml.Count("number-rows-repeated"));
            var cells = ReadRow(line, merges);
            for (var copy = 0; copy < copies && cells.Count > 0; copy++)
            {
                cells.ForEach(placed => builder.Put(line + copy, placed.Column, placed.Cell));
            }

            line = checked(line + copies);
        }

        builder.EndRow();
        merges.ForEach(merge => builder.MergeDown(merge.Line, merge.Line + merge.Rows - 1, merge.Column));
    }

    private List<(int Column, Cell Cell)> ReadRow(int line, List<(int Line, int Rows, int Column)> merges)
    {
        var (cells, column) = (new List<(int, Cell)>(), 0);
        foreach (var name in xml.Elements().Where(name => name is "table-cell" or "covered-table-cell"))
        {
            var copies = Math.Max(1, xml.Count("number-columns-repeated"));
            if (xml.Count("number-rows-spanned") is > 1 and var rows)
            {
                merges.Add((line, rows, column));
            }

            if (ReadCell() is { IsBlank: false } cell && name == "table-cell")
            {
                builder.CheckWidth((long)column + copies);
                cells.AddRange(Enumerable.Range(column, copies).Select(at => (at, cell)));
            }

            column = checked(column + copies);
        }

        return cells;
    }

    private Cell ReadCell()
    {
        // LibreOffice marks an error in a second value-type, after the standard one.
        var (type, value, date) = (xml.Attribute("value-type"), xml.Attribute("value"), xml.Attribute("date-value"));
        var isFormula = xml.Attribute("formula") is not null;
        var text = ReadText();
        return type switch
        {
            "error" => Cell.Error(text),
            "float" or "percentage" or "currency" when XmlWalk.Number(value) is { } number => Cell.Of(number),
            "date" when date is not null => Cell.OfIsoDate(date),
            null when isFormula && text is null => Cell.Uncomputed,
            _ => Cell.Of(text ?? ""),
        };
    }

    /// <summary>The paragraphs of a cell, without its comments and drawings; null if it has none.</summary>
    private string? ReadText()
    {
        var (text, depth) = (new StringBuilder(), xml.Depth);
        var open = !xml.IsEmptyElement;
        while (open && xml.Next(depth))
        {
            if (xml.NodeType != XmlNodeType.Element)
            {
                text.Append(xml.Depth > depth + 1 ? xml.Value : "");
            }
            else if (xml.LocalName is "p" or "s" or "tab" or "line-break")
            {
                text.Append(' ');
            }
            else if (xml.Depth == depth + 1)
            {
                xml.InnerText();
            }
            else if (xml.LocalName == "span" && raisedStyles.Contains(xml.Attribute("style-name")))
            {
                text.Append(Footnotes.Raised(xml.InnerText()));
            }
        }

        return text.Length == 0 ? null : text.ToString();
    }
}
