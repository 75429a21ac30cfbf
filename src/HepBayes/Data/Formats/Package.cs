using System.IO.Compression;
using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>A workbook that is a zip archive of parts: xlsx, xlsb or OpenDocument.</summary>
internal sealed class Package(ZipArchive archive)
{
    public static void Read(byte[] content, SheetBuilder builder, Reading reading)
    {
        try
        {
            // An entry is never unpacked beyond the length that it declares.
            using var archive = new ZipArchive(new MemoryStream(content));
            if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > TableLimits.UnpackedBytes)
            {
                throw TableLimits.Exceeded(reading.File, TableLimits.UnpackedBytes >> 20, "MB when unpacked");
            }

            new Package(archive).Read(builder, reading);
        }
        catch (Exception e) when (e is not InputException)
        {
            // Damage shows as whichever exception the unpacking or the parsing happens to meet.
            throw TableFile.Unreadable(reading, "looks like a workbook, but is damaged, incomplete or encrypted");
        }
    }

    /// <summary>The first part with this file name, in any folder.</summary>
    public ZipArchiveEntry? Named(string name) =>
        archive.Entries.FirstOrDefault(entry => Is(PathOf(entry).Split('/')[^1], name));

    public static XmlReader Xml(ZipArchiveEntry part) => XmlReader.Create(part.Open(), XmlWalk.Settings);

    /// <summary>The parts that a workbook refers to, by the ids that it gives them.</summary>
    public Dictionary<string, ZipArchiveEntry> PartsOf(ZipArchiveEntry workbook)
    {
        var (parts, path) = (new Dictionary<string, ZipArchiveEntry>(), PathOf(workbook));
        var folder = path[..(path.LastIndexOf('/') + 1)];
        using var xml = Xml(Named(path[folder.Length..] + ".rels") ?? throw new InvalidDataException());
        foreach (var _ in xml.Elements().Where(name => name == "Relationship"))
        {
            var target = xml.Attribute("Target")!.Replace('\\', '/');
            target =
                target.StartsWith('/') || target.StartsWith("../", StringComparison.Ordinal)
                    ? target.TrimStart('.', '/')
                    : folder + target.TrimStart('.', '/');
            if (archive.Entries.FirstOrDefault(entry => Is(PathOf(entry), target)) is { } part)
            {
                parts[xml.Attribute("Id")!] = part;
            }
        }

        return parts;
    }

    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    private static bool Is(string path, string name) => path.Equals(name, StringComparison.OrdinalIgnoreCase);

    private void Read(SheetBuilder builder, Reading reading)
    {
        if (Named("workbook.xml") is { } xlsx)
        {
            new XlsxWorkbook(builder, reading).Read(this, xlsx);
        }
        else if (Named("workbook.bin") is { } xlsb)
        {
            new XlsbWorkbook(builder, reading).Read(this, xlsb);
        }
        else if (archive.GetEntry("content.xml") is { } ods)
        {
            using var xml = Xml(ods);
            new OpenDocument(xml, builder, reading).Read();
        }
        else
        {
            throw TableFile.Unreadable(reading, "is a zip archive, not a workbook");
        }
    }
}
