using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels;

/// <summary>A kernel whose chains another may move between two sweeps.</summary>
internal interface IRelocatable : IKernel
{
    /// <summary>Brings the chain's attached state up to date with its position.</summary>
    void Relocate(Chain chain);
}
