namespace HepBayes.Numerics;

/// <summary>
/// The one parallel loop. It shares numbered jobs among a fixed number of workers, of whom the caller is the first. A
/// job's exception is thrown as it is, once the jobs in hand have ended. A job's result must not depend on its worker.
/// </summary>
/// <param name="threads">Zero means one for each core.</param>
/// <param name="cancellation">Is looked at before each job, and throws.</param>
internal sealed class WorkerPool(int threads, CancellationToken cancellation = default)
{
    /// <summary>Fills the widest lanes several times over, and still leaves batches to share out.</summary>
    private const int BatchSize = 64;

    public int Size { get; } = threads > 0 ? threads : Environment.ProcessorCount;

    /// <summary>For jobs so long that they should look at it themselves.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>Calls <paramref name="work"/> once for each job. Each should be worth handing to a thread.</summary>
    public void For(int jobs, Action<int> work) => For(jobs, (_, job) => work(job));

    /// <summary>Calls <paramref name="work"/> with (worker, job), for callers with buffers for each worker.</summary>
    public void For(int jobs, Action<int, int> work)
    {
        var taken = -1;
        var hasFailed = false;
        void Serve(int worker)
        {
            try
            {
                for (var job = Next(); job < jobs && !Volatile.Read(ref hasFailed); job = Next())
                {
                    cancellation.ThrowIfCancellationRequested();
                    work(worker, job);
                }
            }
            catch
            {
                Volatile.Write(ref hasFailed, true);
                throw;
            }
        }

        int Next() => Interlocked.Increment(ref taken);

        var others = new Task[Math.Max(0, Math.Min(Size, jobs) - 1)];
        for (var i = 0; i < others.Length; i++)
        {
            var worker = i + 1;
            others[i] = Task.Run(() => Serve(worker), CancellationToken.None);
        }

        try
        {
            Serve(0);
        }
        finally
        {
            Task.WhenAll(others).GetAwaiter().GetResult();
        }
    }

    /// <summary>For many tiny items: each worker takes one run of neighbours.</summary>
    public void ForEachItem(int count, Action<int> work) => For(Size, part =>
        {
            var end = (long)count * (part + 1) / Size;
            for (var i = (int)((long)count * part / Size); i < end; i++)
            {
                work(i);
            }
        });

    /// <summary>Calls <paramref name="work"/> with (first item, count) for each batch.</summary>
    public void ForBatches(int count, Action<int, int> work) =>
        ForBatches(count, () => work, (own, first, size) => own(first, size));

    /// <summary>
    /// Calls <paramref name="work"/> with (the worker's own state, first item, count) for each batch.
    /// </summary>
    public void ForBatches<TState>(int count, Func<TState> create, Action<TState, int, int> work)
    {
        var states = new TState?[Size];
        var isCreated = new bool[Size];
        For((count + BatchSize - 1) / BatchSize, (worker, batch) =>
        {
            if (!isCreated[worker])
            {
                states[worker] = create();
                isCreated[worker] = true;
            }

            var first = batch * BatchSize;
            work(states[worker]!, first, Math.Min(BatchSize, count - first));
        });
    }
}
