using System.Runtime.CompilerServices;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>What a <see cref="MetropolisKernel"/> keeps for one chain.</summary>
/// <param name="standard">The chain's point in the transport map's coordinates.</param>
/// <param name="tallies">One for each move of the schedule.</param>
internal sealed class MetropolisState(double[] standard, Tally[] tallies)
{
    public double[] Standard => standard;

    public Tally[] Tallies => tallies;

    /// <summary>The map's log Jacobian at the point.</summary>
    public double LogJacobian { get; set; }

    /// <summary>The mixture's log density at the point, in the target's coordinates.</summary>
    public double LogMixture { get; set; }

    /// <summary>The log of the tempered target over the mixture, up to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogImportanceRatio(Chain chain, double inverseTemperature) =>
        chain.LogPrior + (inverseTemperature * chain.LogLikelihood) - LogMixture;

    /// <summary>Catches up with a point that the kernel did not propose.</summary>
    public void Locate(ReadOnlySpan<double> point, Proposal proposal)
    {
        LogJacobian = proposal.Map.ToStandard(point, standard);
        LogMixture = proposal.Mixture.Locate(standard).LogDensity - LogJacobian;
    }
}
