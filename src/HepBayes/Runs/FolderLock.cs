using HepBayes.Errors;

namespace HepBayes.Runs;

/// <summary>
/// An exclusive lock on a folder. It is the system's lock on an open file, so no crash leaves a stale one.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    public const string FileName = ".lock";

    private readonly string folder;
    private readonly string file;
    private readonly FileStream held;

    public FolderLock(string folder)
    {
        this.folder = folder;
        file = Path.Combine(folder, FileName);
        try
        {
            held = new(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (IsHeldElsewhere(error))
        {
            throw new InputException(
                ErrorCode.RunInUse,
                new(folder),
                "Another hepbayes is writing this folder.",
                $"Wait for it to finish, or choose another folder with {Setting.Folder}."
            );
        }
    }

    /// <summary>Releases the lock and deletes its file, and the folder too if nothing else is in it.</summary>
    public void Remove()
    {
        Dispose();
        File.Delete(file);
        if (!Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    public void Dispose() => held.Dispose();

    /// <summary>A sharing violation on Windows, and EWOULDBLOCK on Linux and on macOS.</summary>
    private static bool IsHeldElsewhere(IOException error) =>
        (error.HResult & 0xFFFF)
        == (
            OperatingSystem.IsWindows() ? 32
            : OperatingSystem.IsLinux() ? 11
            : 35
        );
}
