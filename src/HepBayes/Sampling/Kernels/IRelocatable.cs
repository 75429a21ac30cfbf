using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels;

/// <summary>A kernel whose chains another may move between two sweeps.</summary>
internal interface IRelocatable : IKernel
{
    /// <summary>Brings the chain's attached state up to date with its position.</summary>
    void Relocate(Chain chain);

    /// <summary>
    /// Makes a wrapping kernel's own move, for the chains that are about to begin a sweep. The innermost kernel asks
    /// the stage's for it, since one call of <see cref="IKernel.Advance"/> may take a chain through several sweeps.
    /// </summary>
    void BeginSweeps(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) { }
}
