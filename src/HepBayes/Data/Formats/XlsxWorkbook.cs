using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>
/// Reads the cells of an xlsx workbook (ECMA-376), Strict or not. ExcelDataReader does not serve here: it loses error
/// cells, and knows neither Strict Open XML nor LibreOffice's mark for 1904 dates.
/// </summary>
internal sealed partial class XlsxWorkbook(SheetBuilder builder, Reading reading)
{
    private readonly ExcelValues values = new(reading);

    public void Read(Package package, ZipArchiveEntry workbook)
    {
        reading.Describe("Read as an xlsx workbook.");
        ReadStyles(package.Named("styles.xml"));
        ReadSharedTexts(package.Named("sharedStrings.xml"));
        var parts = package.PartsOf(workbook);
        using var xml = Package.Xml(workbook);
        foreach (var name in xml.Elements())
        {
            if (name == "workbookPr" && xml.Attribute("date1904") is "1" or "true")
            {
                reading.CountDaysFrom1904();
            }
            else if (name == "sheet" && xml.Attribute("id") is { Length: > 0 } id)
            {
                builder.Begin(xml.Attribute("name") ?? "", hidden: xml.Attribute("state") is "hidden" or "veryHidden");
                ReadSheet(parts[id]);
            }
        }
    }

    /// <summary>The line, and the column from zero, of a reference such as B7.</summary>
    private static (int Line, int Column) Address(string reference)
    {
        var letters = reference.TakeWhile(char.IsAsciiLetter).ToList();
        var column = letters.Aggregate(0, (sum, letter) =>
            checked((26 * sum) + char.ToUpperInvariant(letter) - 'A' + 1)
        );
        return (int.Parse(reference.AsSpan(letters.Count), CultureInfo.InvariantCulture), column - 1);
    }

    /// <summary>
    /// A text without its pronunciation guide. A raised footnote mark must not become one more digit.
    /// </summary>
    private static Cell ReadText(XmlReader xml)
    {
        var (text, raised) = (new StringBuilder(), false);
        foreach (var name in xml.Elements())
        {
            switch (name)
            {
                case "r" or "vertAlign":
                    raised = xml.Attribute("val") == "superscript";
                    break;
                case "rPh":
                    xml.InnerText();
                    break;
                case "t":
                    var run = xml.InnerText();
                    text.Append(raised ? Footnotes.Raised(run) : run);
                    break;
            }
        }

        return Cell.Of(Escape().Replace(text.ToString(), code => $"{(char)Convert.ToInt32(code.Value[2..6], 16)}"));
    }

    [GeneratedRegex("_x[0-9A-F]{4}_")]
    private static partial Regex Escape();

    private void ReadStyles(ZipArchiveEntry? part)
    {
        using var xml = part is null ? null : Package.Xml(part);
        foreach (var list in xml?.Elements().Where(name => name is "numFmts" or "cellXfs") ?? [])
        {
            foreach (var _ in xml!.Elements().Where(name => name is "numFmt" or "xf"))
            {
                if (list == "numFmts")
                {
                    values.AddFormat(xml!.Count("numFmtId"), xml!.Attribute("formatCode") ?? "");
                }
                else
                {
                    values.AddStyle(xml!.Count("numFmtId"));
                }
            }
        }
    }

    private void ReadSharedTexts(ZipArchiveEntry? part)
    {
        if (part is not null)
        {
            using var xml = Package.Xml(part);
            values.SharedTexts.AddRange(xml.Elements().Where(name => name == "si").Select(_ => ReadText(xml)));
        }
    }

    private void ReadSheet(ZipArchiveEntry part)
    {
        using var xml = Package.Xml(part);
        var (line, column) = (0, -1);
        foreach (var name in xml.Elements())
        {
            if (name == "row")
            {
                (line, column) = (xml.Count("r") is > 0 and var stated ? stated : line + 1, -1);
            }
            else if (name == "c")
            {
                column = xml.GetAttribute("r") is { } reference ? Address(reference).Column : column + 1;
                builder.Put(line, column, ReadCell(xml));
            }
            else if (name == "mergeCell" && xml.Attribute("ref")?.Split(':') is [var first, var last])
            {
                builder.MergeDown(Address(first).Line, Address(last).Line, Address(first).Column);
            }
        }

        builder.EndRow();
    }

    private Cell ReadCell(XmlReader xml)
    {
        var (type, style) = (xml.GetAttribute("t"), xml.Count("s"));
        var (value, inline, isFormula) = ("", (Cell?)null, false);
        foreach (var name in xml.Elements())
        {
            isFormula |= name == "f";
            value = name == "v" ? xml.InnerText() : value;
            inline = name == "is" ? ReadText(xml) : inline;
        }

        return type switch
        {
            _ when inline is not null => inline,
            "str" or "inlineStr" => Cell.Of(value),
            "e" => Cell.Error(value),
            _ when value.Length == 0 => isFormula ? Cell.Uncomputed : Cell.Blank,
            "s" => values.SharedTexts[int.Parse(value, CultureInfo.InvariantCulture)],
            "b" => new(value is "1" or "true" ? "True" : "False"),
            "d" => Cell.OfIsoDate(value),
            _ => XmlWalk.Number(value) is { } number ? values.Number(number, style) : Cell.Of(value),
        };
    }
}
