using HepBayes.Inference.LeastSquares;

namespace HepBayes;

/// <summary>What least squares squares and sums, over every row of every series.</summary>
public enum LeastSquaresCriterion
{
    /// <summary>Fitted minus observed.</summary>
    Counts,

    /// <summary>The logarithm of fitted over observed.</summary>
    Logs,

    /// <summary>Fitted minus observed, summed from a series' first row.</summary>
    Totals,

    /// <summary>Fitted minus observed, over the root of fitted.</summary>
    ChiSquare,
}

/// <summary>What <see cref="Study.LeastSquares"/> fits, and which intervals it finds.</summary>
public sealed class LeastSquaresOptions
{
    private static readonly LeastSquaresSettings Default = new();

    /// <summary>What is squared and summed.</summary>
    public LeastSquaresCriterion Criterion { get; init; }

    /// <summary>The number of starting points of the search.</summary>
    public int Starts { get; init; } = Default.Starts;

    /// <summary>The number of bootstrap refits; 0 for no bootstrap intervals.</summary>
    public int Refits { get; init; } = Default.Refits;

    /// <summary>Whether to find profile intervals.</summary>
    public bool Profiles { get; init; } = true;

    /// <summary>
    /// The cases before the first row, from which the running total of a single series starts in MAPE and RMSPE.
    /// </summary>
    public double CasesBefore { get; init; }

    /// <summary>The same seed gives the same results.</summary>
    public long Seed { get; init; } = Default.Seed;

    /// <summary>The number of threads. The default is one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Is told how far the work has come.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    internal Criterion ToCriterion() => Enum.Parse<Criterion>(Criterion.ToString());

    internal LeastSquaresSettings ToSettings(CancellationToken cancellation) =>
        new()
        {
            Starts = Require.Within(Starts, 1, int.MaxValue),
            Refits = Require.Within(Refits, 0, int.MaxValue),
            Profiles = Profiles,
            Seed = Seed,
            Threads = Require.Within(Threads, 1, int.MaxValue),
            Cancellation = cancellation,
            Progress = Progress,
        };
}
