using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// The density with respect to which a move is reversible. The acceptance ratio is that of the target over this
/// density.
/// </summary>
internal enum Reference
{
    /// <summary>The move is symmetric in the target's own coordinates, and writes a point.</summary>
    Flat,

    /// <summary>The move is symmetric in standard coordinates, and writes them.</summary>
    Standard,

    /// <summary>The move leaves the mixture invariant, and writes standard coordinates.</summary>
    Mixture,
}

/// <summary>One way to propose a point. A move has no state, and allocates nothing.</summary>
internal interface IMove
{
    string Name { get; }

    Reference Reference { get; }

    /// <summary>
    /// Writes a candidate, in the coordinates that the reference names, as <paramref name="here"/> is. A larger step,
    /// near 1, goes further.
    /// </summary>
    void Propose(
        Proposal proposal,
        ReadOnlySpan<double> here,
        double step,
        RandomStream random,
        Span<double> candidate
    );
}
