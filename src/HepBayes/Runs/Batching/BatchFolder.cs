using HepBayes.Errors;

namespace HepBayes.Runs.Batching;

/// <summary>The folder that holds a batch's runs and its combined results.</summary>
internal static class BatchFolder
{
    public const string Marker = ".batch";

    /// <summary>
    /// A batch writes only to a vacant folder or to an earlier batch's, which it knows by a marker file.
    /// </summary>
    public static FolderLock Claim(string path)
    {
        var marker = Path.Combine(path, Marker);
        if (string.IsNullOrWhiteSpace(path) || !(File.Exists(marker) || new RunFolder(path).IsVacant))
        {
            throw new InputException(
                ErrorCode.FolderExists,
                new(path),
                "Something that is not a batch is already here.",
                $"Give {Setting.Folder} a new or empty folder."
            );
        }

        Directory.CreateDirectory(path);
        File.AppendAllBytes(marker, []);
        return new(path);
    }
}
