using System.IO.Compression;
using System.Text;

namespace HepBayes.Data.Formats;

/// <summary>Reads the cells of an xlsb workbook. The records are those of Microsoft's specification MS-XLSB.</summary>
internal sealed class XlsbWorkbook(SheetBuilder builder, Reading reading)
{
    /// <summary>
    /// A cell that follows its neighbour may leave out its column. Its record's number is then this much higher.
    /// </summary>
    private const int ShortCellOffset = 11;

    private readonly ExcelValues values = new(reading);

    private enum Record
    {
        Row = 0,
        Blank = 1,
        PackedNumber = 2,
        Error = 3,
        Boolean = 4,
        Number = 5,
        Text = 6,
        SharedText = 7,
        TextFormula = 8,
        NumberFormula = 9,
        BooleanFormula = 10,
        ErrorFormula = 11,
        SharedTextItem = 19,
        Format = 44,
        Style = 47,
        RichText = 62,
        Properties = 153,
        Sheet = 156,
        Merge = 176,
        BeginCellStyles = 617,
        EndCellStyles = 618,
    }

    public void Read(Package package, ZipArchiveEntry workbook)
    {
        reading.Describe("Read as an xlsb workbook.");
        ReadStyles(package.Named("styles.bin"));
        foreach (
            var (_, body) in Records(package.Named("sharedStrings.bin")).Where(r => r.Type == Record.SharedTextItem)
        )
        {
            values.SharedTexts.Add(RichText(body));
        }

        var parts = package.PartsOf(workbook);
        foreach (var (type, body) in Records(workbook))
        {
            if (type == Record.Properties && (body.ReadByte() & 1) == 1)
            {
                reading.CountDaysFrom1904();
            }
            else if (type == Record.Sheet)
            {
                var (state, _, id, name) = (body.ReadInt32(), body.ReadInt32(), Text(body), Text(body));
                builder.Begin(name, hidden: state != 0);
                ReadSheet(id.Length == 0 ? null : parts[id]);
            }
        }
    }

    private static IEnumerable<(Record Type, BinaryReader Body)> Records(ZipArchiveEntry? part)
    {
        using var bytes = new MemoryStream();
        using (var packed = part?.Open())
        {
            packed?.CopyTo(bytes);
        }

        using var reader = new BinaryReader(bytes);
        bytes.Position = 0;
        while (bytes.Position < bytes.Length)
        {
            var (type, length) = (reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
            var end = bytes.Position + length;
            if (length < 0 || end > bytes.Length)
            {
                throw new EndOfStreamException();
            }

            yield return ((Record)type, reader);
            bytes.Position = bytes.Position <= end ? end : throw new EndOfStreamException();
        }
    }

    private static string Text(BinaryReader body)
    {
        var length = Math.Clamp(body.ReadInt32(), 0, short.MaxValue);
        return Encoding.Unicode.GetString(body.ReadBytes(2 * length));
    }

    private static Cell RichText(BinaryReader body)
    {
        body.ReadByte();
        return Cell.Of(Text(body));
    }

    /// <summary>Thirty bits that are a whole number or the top of a double, and a bit that divides by 100.</summary>
    private static double Unpack(int packed)
    {
        var number = (packed & 2) != 0 ? packed >> 2 : BitConverter.Int64BitsToDouble((long)(packed & ~3) << 32);
        return (packed & 1) != 0 ? number / 100 : number;
    }

    private void ReadStyles(ZipArchiveEntry? part)
    {
        var ofCells = false;
        foreach (var (type, body) in Records(part))
        {
            ofCells = type == Record.BeginCellStyles || (ofCells && type != Record.EndCellStyles);
            if (type == Record.Format)
            {
                values.AddFormat(body.ReadUInt16(), Text(body));
            }
            else if (type == Record.Style && ofCells)
            {
                var (_, format) = (body.ReadUInt16(), body.ReadUInt16());
                values.AddStyle(format);
            }
        }
    }

    private void ReadSheet(ZipArchiveEntry? part)
    {
        var (line, column) = (0, -1);
        foreach (var (type, body) in Records(part))
        {
            if (type == Record.Row)
            {
                (line, column) = (body.ReadInt32() + 1, -1);
            }
            else if (type is <= Record.ErrorFormula or Record.RichText)
            {
                column = body.ReadInt32();
                builder.Put(line, column, ReadCell(type, body));
            }
            else if (type < Record.SharedTextItem)
            {
                builder.Put(line, ++column, ReadCell(type - ShortCellOffset, body));
            }
            else if (type == Record.Merge)
            {
                builder.MergeDown(body.ReadInt32() + 1, body.ReadInt32() + 1, body.ReadInt32());
            }
        }

        builder.EndRow();
    }

    private Cell ReadCell(Record type, BinaryReader body)
    {
        var style = body.ReadInt32() & 0xFFFFFF;
        return type switch
        {
            Record.PackedNumber => values.Number(Unpack(body.ReadInt32()), style),
            Record.Number or Record.NumberFormula => values.Number(body.ReadDouble(), style),
            Record.Error or Record.ErrorFormula => ExcelValues.Error(body.ReadByte()),
            Record.Boolean or Record.BooleanFormula => new(body.ReadBoolean() ? "True" : "False"),
            Record.Text or Record.TextFormula => Cell.Of(Text(body)),
            Record.SharedText => values.SharedTexts[body.ReadInt32()],
            Record.RichText => RichText(body),
            _ => Cell.Blank,
        };
    }
}
