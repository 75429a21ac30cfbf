namespace HepBayes.Sampling;

/// <summary>Shares numbered jobs among a fixed number of workers, of whom the caller is the first.</summary>
internal sealed class Crew(int size, Func<bool>? mustStop = null)
{
    public int Size => size;

    /// <summary>For long jobs that have changed nothing yet, and can be done again later.</summary>
    public void ThrowIfStopped()
    {
        if (mustStop?.Invoke() == true)
        {
            throw new OperationCanceledException();
        }
    }

    /// <summary>Calls <paramref name="work"/> once for each index below the count, in runs of neighbours.</summary>
    public void ForEach(int count, Action<int> work) => Run(size, (_, part) =>
        {
            for (var i = (int)((long)count * part / size); i < (long)count * (part + 1) / size; i++)
            {
                work(i);
            }
        });

    /// <summary>Calls <paramref name="work"/> with (worker, job) once for each job. A job's result must not depend on its worker.</summary>
    public void Run(int jobs, Action<int, int> work)
    {
        var taken = -1;
        void Serve(int worker)
        {
            for (int job; (job = Interlocked.Increment(ref taken)) < jobs; )
            {
                work(worker, job);
            }
        }

        var others = new Task[Math.Max(0, Math.Min(size, jobs) - 1)];
        for (var i = 0; i < others.Length; i++)
        {
            var worker = i + 1;
            others[i] = Task.Run(() => Serve(worker));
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
}
