using System.Text;
using System.Text.RegularExpressions;

namespace HepBayes.Runs;

/// <summary>
/// Replaces a file in one step: a reader, or a run that was killed, sees the old content or the new, never a part.
/// </summary>
internal static partial class AtomicFile
{
    private const string PartialPrefix = ".partial-";

    /// <summary>
    /// Writes beside the file, forces the bytes to disk, then renames. If anything fails, the old file is untouched and
    /// the exception passes on. The stream can read and seek, and <paramref name="write"/> may close it.
    /// </summary>
    public static void Write(string path, Action<Stream> write) => Commit(WritePartial(path, write), path);

    /// <summary>
    /// As <see cref="Write"/>, but returns once the bytes are written. The task does the rest, which waits for the
    /// disk.
    /// </summary>
    public static Task Begin(string path, Action<Stream> write)
    {
        var partial = WritePartial(path, write);
        return Task.Factory.StartNew(
            () => Commit(partial, path),
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));

    /// <summary>UTF-8 without a mark, and lines that end in a line feed on every system.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>A new path in a folder, for a file or folder that is still being written.</summary>
    public static string PartialIn(string folder) => Path.Combine(folder, PartialPrefix + Path.GetRandomFileName());

    public static bool IsPartial(string path) => PartialName().IsMatch(Path.GetFileName(path));

    /// <summary>
    /// Deletes the partial files that a killed process left. Call it only while no one else writes to the folder.
    /// </summary>
    public static void RemoveLeftovers(string folder)
    {
        foreach (
            var partial in Directory
                .GetFileSystemEntries(folder, PartialPrefix + "*", FileTree.Everything)
                .Where(IsPartial)
        )
        {
            if (Directory.Exists(partial))
            {
                Directory.Delete(partial, recursive: true);
            }
            else
            {
                Patience.Delete(partial);
            }
        }
    }

    [GeneratedRegex(@"^\.partial-[a-z0-5]{8}\.[a-z0-5]{3}$")]
    private static partial Regex PartialName();

    private static string WritePartial(string path, Action<Stream> write)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        var partial = PartialIn(folder);
        try
        {
            using var stream = new FileStream(
                partial,
                FileMode.CreateNew,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16
            );
            write(stream);
            return partial;
        }
        catch
        {
            File.Delete(partial);
            throw;
        }
    }

    private static void Commit(string partial, string path)
    {
        try
        {
            using (var written = Patience.Retry(() => File.OpenHandle(partial, FileMode.Open, FileAccess.Write)))
            {
                RandomAccess.FlushToDisk(written);
            }

            Patience.Move(partial, path);
        }
        finally
        {
            Patience.Delete(partial);
        }
    }
}
