using System.Diagnostics;
using HepBayes.Sampling;

namespace HepBayes.Runs;

/// <summary>
/// A run's checkpoint.bin: the ESS that was being aimed at, twice, and then the sampler's state. The sampler waits only
/// while the bytes are handed to the system; they are forced to disk and renamed beside its further work.
/// </summary>
internal sealed class CheckpointFile(string path) : ICheckpointSink, IDisposable
{
    /// <summary>
    /// A large state on a slow disk is saved less often, so that saving takes at most this share of the time.
    /// </summary>
    private const double MaxShareOfTime = 0.03;

    private static readonly TimeSpan DefaultInterval = TimeSpan.FromSeconds(2);

    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private TimeSpan interval = DefaultInterval;
    private Task saving = Task.CompletedTask;

    /// <summary>The ESS that the sampler is now aiming at.</summary>
    public int Ess { get; set; }

    public void Offer(Action<Stream> write, bool isLast)
    {
        if (!isLast && (sinceSaved.Elapsed < interval || !saving.IsCompleted))
        {
            return;
        }

        // A checkpoint that could not be put in place, as when another program holds the file, is made up for by this
        // one.
        WaitQuietly();
        sinceSaved.Restart();
        saving = AtomicFile.Begin(path, stream =>
        {
            stream.Write([.. BitConverter.GetBytes(Ess), .. BitConverter.GetBytes(Ess)]);
            write(stream);
        });
        interval = TimeSpan.FromTicks(Math.Max(DefaultInterval.Ticks, (sinceSaved.Elapsed / MaxShareOfTime).Ticks));
    }

    /// <summary>
    /// The sampler's state, read whole so that the file can be replaced, and the ESS that it was saved under.
    /// </summary>
    /// <exception cref="InvalidDataException">There is no checkpoint, or it is damaged.</exception>
    public (Stream State, int Ess) Read()
    {
        const int Header = 2 * sizeof(int);
        Wait();
        var bytes = File.Exists(path)
            ? File.ReadAllBytes(path)
            : throw new InvalidDataException("There is no checkpoint.");
        return bytes.Length >= Header && BitConverter.ToInt32(bytes) == BitConverter.ToInt32(bytes, sizeof(int))
            ? (new MemoryStream(bytes, Header, bytes.Length - Header), BitConverter.ToInt32(bytes))
            : throw new InvalidDataException("The checkpoint is damaged.");
    }

    /// <summary>Returns once the latest checkpoint is on disk, or throws what kept it from there.</summary>
    public void Wait() => saving.GetAwaiter().GetResult();

    /// <summary>Nothing may still be writing when the folder's lock is released.</summary>
    public void Dispose() => WaitQuietly();

    private void WaitQuietly() =>
        saving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
