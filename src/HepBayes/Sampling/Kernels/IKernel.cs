using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels;

/// <summary>
/// A Markov transition that keeps the tempered target, with all that it has learned. A kernel is immutable and is
/// shared by the threads: what belongs to a chain is attached to the chain, and buffers live in a workspace. One kernel
/// may wrap another. A new kind needs a folder here and its lines in <see cref="KernelCatalog"/>.
/// </summary>
internal interface IKernel
{
    /// <summary>The most chains that <see cref="Advance"/> is given at once.</summary>
    const int MaxChains = 64;

    /// <summary>The name under which <see cref="KernelCatalog"/> restores it.</summary>
    string Name { get; }

    /// <summary>The solves that one sweep of one chain is expected to take.</summary>
    double CostPerSweep { get; }

    /// <summary>Fewer chains than this take <see cref="Advance"/> just as long, so no thread is given fewer.</summary>
    int MinGroup => 1;

    /// <summary>Whether learning from more than this many effective draws would gain little.</summary>
    bool HasLearnedEnough(double effective) => false;

    /// <summary>The kernel for the next stage, which may be of another kind. No chain of the run may change.</summary>
    /// <exception cref="OperationCanceledException">The run must stop.</exception>
    IKernel Adapt(AdaptationInput input);

    /// <summary>Attaches fresh state to the chains as a stage begins, and returns the kernel for that stage.</summary>
    IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature);

    /// <summary>
    /// Does a short piece of work on the unfinished chains, side by side on the caller's thread. It adds to each
    /// chain's work, and ends its sweeps. A chain's path must not depend on its company. Returns false once all have
    /// finished the stage.
    /// </summary>
    bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace);

    /// <summary>What each move has done for these chains in this stage.</summary>
    IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains);

    /// <summary>Writes the kernel, and the state that it attached to these chains.</summary>
    void Save(BinaryWriter writer, IReadOnlyList<Chain> chains);
}
