using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// Keeps a process that serves one folder from reading or writing outside it. The library asks here before it opens a
/// study, a table or a run folder. Until a process is confined, everything is allowed and nothing is looked up.
/// </summary>
internal static class FileBoundary
{
    /// <summary>The folder's real path, with a separator at its end.</summary>
    private static string? root;

    public static void ConfineProcessTo(string folder) => root = WithSeparator(Links.Resolve(folder)!);

    public static bool Allows(string path)
    {
        try
        {
            return root is null
                || (Links.Resolve(path) is { } real && WithSeparator(real).StartsWith(root, StringComparison.Ordinal));
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>The refusal is the same whether or not anything is there, and never names a link's target.</summary>
    public static void Require(string path, Place? place = null)
    {
        if (!Allows(path))
        {
            throw new InputException(
                ErrorCode.OutsideFolder,
                place ?? new(path),
                $"'{path}' leads outside the folder that is being served.",
                "Copy the file into the folder, or serve a folder that holds both."
            );
        }
    }

    /// <summary>For a folder whose files are about to be opened by name: it, and every link under it.</summary>
    public static void RequireTree(string folder)
    {
        if (root is not null)
        {
            RequireTree(folder, []);
        }
    }

    private static void RequireTree(string path, HashSet<string> seen)
    {
        Require(path);
        if (!Directory.Exists(path) || !seen.Add(Links.Resolve(path)!))
        {
            return;
        }

        foreach (var entry in new DirectoryInfo(path).EnumerateFileSystemInfos())
        {
            if (entry is DirectoryInfo || entry.LinkTarget is not null)
            {
                RequireTree(Path.Combine(path, entry.Name), seen);
            }
        }
    }

    private static string WithSeparator(string path) =>
        Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;
}
