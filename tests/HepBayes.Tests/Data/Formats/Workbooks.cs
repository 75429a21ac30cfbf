using System.IO.Compression;
using System.Text;

namespace HepBayes.Tests.Data.Formats;

/// <summary>Writes the smallest workbook of each format. A cell is a string, an int, a DateTime or null.</summary>
internal static class Workbooks
{
    private const string Schemas = "http://schemas.openxmlformats.org/";

    public static byte[] Xlsx(params object[][][] sheets) => Xlsx([.. sheets.Select(rows => SheetData(rows))]);

    /// <summary>Sheets S1, S2 and so on, from the XML inside each worksheet element.</summary>
    public static byte[] Xlsx(string[] sheets, CompressionLevel level = CompressionLevel.Fastest)
    {
        const string Main = $"xmlns='{Schemas}spreadsheetml/2006/main'";
        string Each(Func<int, string> element) => string.Concat(Enumerable.Range(1, sheets.Length).Select(element));
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name, level);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }

            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Schemas}officeDocument/2006/relationships'><sheets>"
                    + Each(i => $"<sheet name='S{i}' sheetId='{i}' r:id='r{i}'/>")
                    + "</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Schemas}package/2006/relationships'>"
                    + Each(i => $"<Relationship Id='r{i}' Target='worksheets/sheet{i}.xml'/>")
                    + "</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' "
                    + "applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            for (var i = 0; i < sheets.Length; i++)
            {
                Add($"xl/worksheets/sheet{i + 1}.xml", $"<worksheet {Main}>{sheets[i]}</worksheet>");
            }
        }

        return bytes.ToArray();
    }

    public static string SheetData(object[][] rows) =>
        "<sheetData>"
        + string.Concat(
            rows.Select(
                (row, r) =>
                    $"<row r='{r + 1}'>"
                    + string.Concat(
                        row.Select(
                            (cell, c) =>
                                $"<c r='{(char)('A' + c)}{r + 1}'"
                                + cell switch
                                {
                                    null => "/>",
                                    string text => $" t='inlineStr'><is><t>{text}</t></is></c>",
                                    DateTime date => $" s='1'><v>{date.ToOADate()}</v></c>",
                                    _ => $"><v>{cell}</v></c>",
                                }
                        )
                    )
                    + "</row>"
            )
        )
        + "</sheetData>";

    public static byte[] Xml(object[][] rows) =>
        Encoding.UTF8.GetBytes(
            "<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'"
                + " xmlns:ss='urn:schemas-microsoft-com:office:spreadsheet'>"
                + "<Worksheet ss:Name='S1'><Table>"
                + string.Concat(
                    rows.Select(row =>
                        "<Row>"
                        + string.Concat(
                            row.Select(
                                (cell, c) =>
                                    cell switch
                                    {
                                        null => "",
                                        DateTime date => $"<Cell ss:Index='{c + 1}'><Data "
                                            + $"ss:Type='DateTime'>{date:s}.000</Data></Cell>",
                                        _ => $"<Cell ss:Index='{c + 1}'><Data "
                                            + $"ss:Type='{(cell is string ? "String" : "Number")}'>"
                                            + $"{cell}</Data></Cell>",
                                    }
                            )
                        )
                        + "</Row>"
                    )
                )
                + "</Table></Worksheet></Workbook>"
        );

    /// <summary>The BIFF2 records BOF, LABEL, NUMBER and EOF. Dates are bare serials.</summary>
    public static byte[] Xls(object[][] rows)
    {
        static byte[] Record(byte id, byte[] body) => [id, 0, (byte)body.Length, 0, .. body];
        var cells = rows.SelectMany(
            (row, r) =>
                row.SelectMany(
                    (cell, c) =>
                    {
                        byte[] at = [(byte)r, 0, (byte)c, 0, 0, 0, 0];
                        return cell switch
                        {
                            null => [],
                            string text => Record(4, [.. at, (byte)text.Length, .. Encoding.ASCII.GetBytes(text)]),
                            _ => Record(
                                3,
                                [.. at, .. BitConverter.GetBytes(cell is DateTime date ? date.ToOADate() : (int)cell)]
                            ),
                        };
                    }
                )
        );
        return [.. Record(9, [2, 0, 0x10, 0]), .. cells, .. Record(10, [])];
    }
}
