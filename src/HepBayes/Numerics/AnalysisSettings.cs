namespace HepBayes.Numerics;

/// <summary>How an analysis runs, is followed and is stopped. None of this changes its result.</summary>
internal record AnalysisSettings
{
    /// <summary>Zero for all cores.</summary>
    public int Threads { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Threads may call it at once.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    public WorkerPool Workers => new(Threads, Cancellation);

    /// <summary>Says how far a stage has come, from 0 to 1, and stops if that has been asked for.</summary>
    public void Report(string stage, double fraction = 0)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(new(stage, fraction));
    }

    /// <summary>Converts some items in order, on this thread, as one stage.</summary>
    public TResult[] Each<T, TResult>(string stage, IReadOnlyList<T> items, Func<T, TResult> convert)
    {
        var results = new TResult[items.Count];
        for (var i = 0; i < results.Length; i++)
        {
            Report(stage, (double)i / results.Length);
            results[i] = convert(items[i]);
        }

        return results;
    }
}
