using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Modes;
using HepBayes.Statistics;

namespace HepBayes.Sampling;

internal enum StopReason
{
    Converged,
    TimeLimit,
    Cancelled,

    /// <summary>The draws lack a mode that matters, and the chains could not be brought to share it.</summary>
    MissedMode,
}

internal sealed record MoveAcceptance(string Move, long Proposed, long Accepted)
{
    public double Rate => (double)Accepted / Proposed;
}

/// <summary>The work of one part of a run, summed over every resumption.</summary>
internal sealed record Effort(long Proposals, long SolverFailures, TimeSpan Time);

/// <summary>The kept draws, chain after chain, and what is known of their quality.</summary>
internal sealed record SamplerResult
{
    public required IReadOnlyList<string> QuantityNames { get; init; }

    public required int Chains { get; init; }

    /// <summary>For each quantity, its value at every draw.</summary>
    public required IReadOnlyList<double[]> Quantities { get; init; }

    /// <summary>The unconstrained points, one draw after another.</summary>
    public required double[] Points { get; init; }

    public required double[] LogPrior { get; init; }

    public required double[] LogLikelihood { get; init; }

    /// <summary>The proposals made for each draw kept, on average.</summary>
    public required int Thin { get; init; }

    /// <summary>One for each quantity, from exactly these draws.</summary>
    public required IReadOnlyList<QuantitySummary> Summaries { get; init; }

    public required StopReason Stop { get; init; }

    /// <summary>Why the run has not converged, in plain words; null if it has.</summary>
    public required string? Reason { get; init; }

    /// <summary>
    /// The run stopped before it kept any draw. The draws are warm-up's latest points, and do not describe the
    /// posterior.
    /// </summary>
    public required bool InWarmup { get; init; }

    /// <summary>The moves behind the kept draws.</summary>
    public required IReadOnlyList<MoveAcceptance> Acceptance { get; init; }

    /// <summary>Null unless the draws come from Hamiltonian paths.</summary>
    public PathReport? Paths { get; init; }

    /// <summary>Null if the run stopped in warm-up.</summary>
    public ModeReport? Search { get; init; }

    /// <summary>
    /// Whether an unconstrained point leads to a mode that matters and that the draws lack. If so, the run should be
    /// resumed with it as its <see cref="SamplerSettings.GoodPoint"/>.
    /// </summary>
    public required Predicate<double[]> Overlooks { get; init; }

    /// <summary>Everything before the kept draws.</summary>
    public required Effort Warmup { get; init; }

    public required Effort Sampling { get; init; }

    public bool Converged => Stop == StopReason.Converged;

    /// <summary>
    /// The number of draws. It is 0 only if the run stopped before it found any point of finite density.
    /// </summary>
    public int Draws => LogPrior.Length;

    public double WorstEss => Convergence.WorstEss(Summaries);

    public double WorstRhat => Convergence.WorstRhat(Summaries);
}
