using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels;

/// <summary>What a kernel learns from between two stages.</summary>
internal sealed class AdaptationInput
{
    /// <summary>The last stage's draws, chain after chain, weighted to stand for the next stage's target.</summary>
    public required WeightedPoints Points { get; init; }

    /// <summary>How many independent draws the points are worth.</summary>
    public required double Effective { get; init; }

    /// <summary>That of the next stage.</summary>
    public required double InverseTemperature { get; init; }

    /// <summary>Whether the points were reweighted from a flatter target.</summary>
    public required bool IsTempering { get; init; }

    /// <summary>The chains of the finished stage, with their state. There are none before the first stage.</summary>
    public required IReadOnlyList<Chain> Chains { get; init; }

    /// <summary>Differs from stage to stage.</summary>
    public required long Seed { get; init; }

    /// <summary>Throws when the run must stop.</summary>
    public required WorkerPool Workers { get; init; }

    /// <summary>One for each worker.</summary>
    public required IReadOnlyList<Workspace> Workspaces { get; init; }

    public ITarget Target => Workspaces[0].Target;

    /// <summary>A kernel adds the solves that it makes in adapting.</summary>
    public Work Work { get; set; }
}
