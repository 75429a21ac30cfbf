using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HepBayes.Data;
using HepBayes.Runs;

namespace HepBayes.Workbench.Files;

/// <summary>A study's text as one page has it.</summary>
/// <param name="Base">The version of the file that it was made from, or null if there was no file.</param>
/// <param name="Editor">Tells pages apart.</param>
/// <param name="Time">When it was typed, in milliseconds.</param>
/// <param name="Seen">The time of the last draft that this page was shown, which it may therefore replace.</param>
internal sealed record Edit(string Path, string Text, string? Base, string Editor, long Time, long? Seen = null);

/// <summary>Edits that have not been saved. They lie in the served folder, so every later server finds them.</summary>
internal static class Drafts
{
    private const string Folder = ".workbench";

    public static IEnumerable<Edit> All =>
        FileBoundary.Allows(Folder) && Directory.Exists(Folder)
            ? Directory.GetFiles(Folder, "*.json").Where(FileBoundary.Allows).Select(Read).OfType<Edit>()
            : [];

    public static Edit? Of(string study) => FileBoundary.Allows(FileOf(study)) ? Read(FileOf(study)) : null;

    public static void Keep(Edit edit)
    {
        FileBoundary.Require(FileOf(edit.Path), new(Folder));
        AtomicFile.WriteText(FileOf(edit.Path), Wire.Write(edit));
    }

    public static void Remove(string study)
    {
        if (FileBoundary.Allows(FileOf(study)))
        {
            Patience.Delete(FileOf(study));
        }
    }

    private static string FileOf(string study) =>
        Path.Combine(Folder, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(study)), 0, 16) + ".json");

    private static Edit? Read(string file)
    {
        try
        {
            return File.Exists(file) ? Wire.Read<Edit>(File.ReadAllText(file)) : null;
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            return null;
        }
    }
}
