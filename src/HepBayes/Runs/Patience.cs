using System.Diagnostics;

namespace HepBayes.Runs;

/// <summary>
/// Repeats a file operation that fails, since a virus scanner, an indexer or a spreadsheet may hold a file for a while.
/// </summary>
internal static class Patience
{
    /// <summary>
    /// A guess: longer than the scan of a large file, and short enough that a lasting failure is soon told.
    /// </summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    public static void Move(string from, string to) => Retry(() => File.Move(from, to, overwrite: true));

    public static void Delete(string path)
    {
        if (File.Exists(path))
        {
            Retry(() => File.Delete(path));
        }
    }

    public static FileStream OpenRead(string path) =>
        Retry(() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));

    public static void Retry(Action operation) =>
        Retry(() =>
        {
            operation();
            return true;
        });

    public static T Retry<T>(Func<T> operation)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return operation();
            }
            catch (Exception error) when (MayPass(error) && clock.Elapsed < MaxWait)
            {
                Thread.Sleep(Pause);
            }
        }
    }

    private static bool MayPass(Exception error) =>
        error
            is UnauthorizedAccessException
                or (IOException and not (FileNotFoundException or DirectoryNotFoundException or PathTooLongException));
}
