using static System.Buffers.Binary.BinaryPrimitives;

namespace HepBayes.Data.Formats;

/// <summary>A cell's place in a workbook, counted from zero.</summary>
internal sealed record CellAddress(int Sheet, int Row, int Column);

/// <summary>
/// Finds the cells of an xls workbook that hold an error, which ExcelDataReader gives as empty ones. The layouts are
/// those of Microsoft's specifications MS-CFB and MS-XLS.
/// </summary>
internal static class XlsErrors
{
    private const int Formula = 0x06;
    private const int EndOfSheet = 0x0A;
    private const int Password = 0x2F;
    private const int SheetEntry = 0x85;
    private const int BooleanOrError = 0x205;
    private const int BeginOfSheet = 0x809;

    public static Dictionary<CellAddress, Cell> Find(byte[] content)
    {
        var stream = content is [0xD0, 0xCF, ..] ? new CompoundFile(content).Stream("Workbook", "Book") : [];
        var errors = new Dictionary<CellAddress, Cell>();
        var worksheets = Records(stream, 0)
            .TakeWhile(record => record.Type != Password)
            .Where(record => record is { Type: SheetEntry, Body: [_, _, _, _, _, 0, ..] });
        foreach (var (sheet, entry) in worksheets.Index())
        {
            foreach (var (type, body) in Records(stream, ReadInt32LittleEndian(entry.Body)))
            {
                byte? code = (type, body) switch
                {
                    (BooleanOrError, [_, _, _, _, _, _, var value, 1]) => value,
                    (Formula, [_, _, _, _, _, _, 2, _, var value, _, _, _, 0xFF, 0xFF, ..]) => value,
                    _ => null,
                };
                if (code is not null)
                {
                    var (row, column) = (ReadUInt16LittleEndian(body), ReadUInt16LittleEndian(body.AsSpan(2)));
                    errors[new(sheet, row, column)] = ExcelValues.Error(code.Value);
                }
            }
        }

        return errors;
    }

    /// <summary>The records of the part that begins at a position, with those of the charts inside it.</summary>
    private static IEnumerable<(int Type, byte[] Body)> Records(byte[] stream, int at)
    {
        var depth = 0;
        while (at + 4 <= stream.Length)
        {
            var type = ReadUInt16LittleEndian(stream.AsSpan(at));
            var end = Math.Min(stream.Length, at + 4 + ReadUInt16LittleEndian(stream.AsSpan(at + 2)));
            depth += type == BeginOfSheet ? 1 : 0;
            if (type == EndOfSheet && --depth <= 0)
            {
                yield break;
            }

            yield return (type, stream[(at + 4)..end]);
            at = end;
        }
    }

    /// <summary>The container of an xls workbook: streams stored as chains of sectors.</summary>
    private sealed class CompoundFile(byte[] content)
    {
        private const int EntrySize = 128;
        private const int MiniSectorSize = 64;
        private readonly int sectorSize = 1 << content[30];

        /// <summary>The first stream with one of the names; empty if there is none.</summary>
        public byte[] Stream(params string[] names)
        {
            var sectors = content[sectorSize..];
            var table = AllocationTable(sectors);
            byte[] Read(int first) => Chain(sectors, sectorSize, table, first);
            var entries = Read(Number(content, 48)).Chunk(EntrySize).ToList();
            if (entries.Find(entry => names.Contains(NameOf(entry), StringComparer.OrdinalIgnoreCase)) is not { } found)
            {
                return [];
            }

            var (start, length) = (Number(found, 116), Number(found, 120));
            return length >= Number(content, 56)
                ? Read(start)
                : Chain(Read(Number(entries[0], 116)), MiniSectorSize, Read(Number(content, 60)), start);
        }

        private static int Number(byte[] bytes, int at) => ReadInt32LittleEndian(bytes.AsSpan(at));

        private static string NameOf(byte[] entry) =>
            System.Text.Encoding.Unicode.GetString(entry, 0, 64).Split('\0')[0];

        private static byte[] Chain(byte[] sectors, int size, byte[] table, int first)
        {
            var bytes = new List<byte>();
            for (var at = first; at >= 0 && bytes.Count < sectors.Length; at = Number(table, 4 * at))
            {
                bytes.AddRange(Sector(sectors, size, at));
            }

            return [.. bytes];
        }

        private static byte[] Sector(byte[] sectors, int size, int index) =>
            sectors[(index * size)..Math.Min(sectors.Length, (index + 1) * size)];

        /// <summary>The header lists the first sectors of the table, and a chain of its own lists the rest.</summary>
        private byte[] AllocationTable(byte[] sectors)
        {
            var list = content[76..512].ToList();
            var next = Number(content, 68);
            while (next >= 0 && list.Count < sectors.Length / MiniSectorSize)
            {
                var sector = Sector(sectors, sectorSize, next);
                list.AddRange(sector[..^4]);
                next = Number(sector, sector.Length - 4);
            }

            var indices = list.Chunk(4).Select(bytes => Number(bytes, 0)).Where(index => index >= 0).Distinct();
            return [.. indices.SelectMany(index => Sector(sectors, sectorSize, index))];
        }
    }
}
