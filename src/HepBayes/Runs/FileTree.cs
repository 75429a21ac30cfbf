using HepBayes.Data;

namespace HepBayes.Runs;

/// <summary>Lists and compares paths, with care for links.</summary>
internal static class FileTree
{
    /// <summary>Lists hidden files too, and follows no link.</summary>
    public static EnumerationOptions Everything { get; } =
        new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };

    /// <summary>The files under a folder, named from it with forward slashes, in order.</summary>
    public static List<string> Names(string folder) =>
        Directory.Exists(folder)
            ?
            [
                .. Directory
                    .EnumerateFiles(folder, "*", Everything)
                    .Select(file => Path.GetRelativePath(folder, file).Replace(Path.DirectorySeparatorChar, '/'))
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    /// <summary>
    /// Whether two paths lead to one file. Letter case is ignored on every system, since any may mount a disk that
    /// ignores it.
    /// </summary>
    public static bool AreSame(string first, string second) =>
        string.Equals(Resolve(first).Normalize(), Resolve(second).Normalize(), StringComparison.OrdinalIgnoreCase)
        && Fingerprint.OfFile(Resolve(first)) == Fingerprint.OfFile(Resolve(second));

    /// <summary>Whether macOS or Windows left this beside the user's files, for their own use.</summary>
    public static bool IsSystemLitter(string path) =>
        Path.GetFileName(path) is ".DS_Store" or "Thumbs.db" or "desktop.ini" or ['.', '_', ..];

    public static void RemoveIfEmpty(string folder)
    {
        if (
            new DirectoryInfo(folder) is { Exists: true, LinkTarget: null }
            && !Directory.EnumerateFileSystemEntries(folder).Any()
        )
        {
            Patience.Retry(() => Directory.Delete(folder));
        }
    }

    private static string Resolve(string path) => Links.Resolve(path) ?? Path.GetFullPath(path);
}
