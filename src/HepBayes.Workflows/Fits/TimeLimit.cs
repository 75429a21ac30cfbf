using System.Diagnostics;
using HepBayes.Analysis.Trust;
using HepBayes.Inference;
using HepBayes.Runs;

namespace HepBayes.Workflows.Fits;

/// <summary>
/// What the time limit leaves for the steps after sampling. Those that cannot be cut short begin only if they will
/// fit.
/// </summary>
internal sealed class TimeLimit(TimeSpan limit)
{
    /// <summary>A rough time for the trace and the histogram of one quantity.</summary>
    private static readonly TimeSpan FiguresOfQuantity = TimeSpan.FromSeconds(0.03);

    private readonly Stopwatch clock = Stopwatch.StartNew();

    public TimeSpan Elapsed => clock.Elapsed;

    /// <summary>
    /// For sampling and least squares, and negative once they must stop. The grace is kept back from it.
    /// </summary>
    public TimeSpan Left => limit - KeptBack - Elapsed;

    /// <summary>A limit of a second or two would otherwise leave no time to sample.</summary>
    private TimeSpan KeptBack => Fitting.Grace < limit / 3 ? Fitting.Grace : limit / 3;

    public bool AllowsTrust(RunOutcome outcome)
    {
        var proposals = Math.Max(1, outcome.Warmup.Proposals + outcome.Sampling.Proposals);
        var perSolve = (outcome.Warmup.Time + outcome.Sampling.Time) / proposals;
        return TrustCheck.DrawsUsed * perSolve < Left + Fitting.Grace;
    }

    public bool AllowsFigures(int quantities) => quantities * FiguresOfQuantity < Left + Fitting.Grace;
}
