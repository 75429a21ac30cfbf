using System.Runtime.ExceptionServices;

namespace HepBayes.Solving;

internal static class Batches
{
    private const int Size = 64;

    /// <summary>Shares items out in runs among threads, each with a worker of its own. Zero threads means all cores.</summary>
    public static void Run<TWorker>(int count, int threads, Func<TWorker> create, Action<TWorker, int, int> work)
    {
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads > 0 ? threads : Environment.ProcessorCount,
        };
        try
        {
            Parallel.For(
                0,
                (count + Size - 1) / Size,
                options,
                create,
                (batch, _, worker) =>
                {
                    work(worker, batch * Size, Math.Min(Size, count - (batch * Size)));
                    return worker;
                },
                _ => { }
            );
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }
}
