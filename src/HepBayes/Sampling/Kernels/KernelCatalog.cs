using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Kernels.Interweaving;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Kernels.ModeJumps;
using HepBayes.Sampling.Kernels.Populations;
using HepBayes.Sampling.Kernels.Sheets;

namespace HepBayes.Sampling.Kernels;

/// <summary>The one list of kernels.</summary>
internal static class KernelCatalog
{
    /// <summary>The kernel for the first stage, learned from draws of the prior.</summary>
    public static IKernel First(SamplerKind kind, AdaptationInput input) =>
        kind == SamplerKind.Haario
            ? MetropolisKernel.First(kind, input)
            : InterweavingKernel.Around(
                SheetKernel.Around(MetropolisKernel.First(SamplerKind.Mixture, input), input.Target),
                input
            );

    /// <summary>
    /// Whether the run has the Hamiltonian kernel, or is to start with it, under that kernel's planner.
    /// </summary>
    public static bool UsesGradients(RunState state, ITarget target) =>
        state switch
        {
            { Stage: { } stage } => stage.Kernel is HamiltonianKernel,
            { Kind: SamplerKind.Auto, HasGivenUpGradients: false } => HamiltonianTuning.IsWorthTrying(target),
            _ => state.Kind == SamplerKind.Hamiltonian,
        };

    public static void Save(BinaryWriter writer, IKernel kernel, IReadOnlyList<Chain> chains)
    {
        writer.Write(kernel.Name);
        kernel.Save(writer, chains);
    }

    /// <summary>Reads what <see cref="Save"/> wrote, and attaches the chains' state.</summary>
    public static IKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains) =>
        reader.ReadString() switch
        {
            nameof(MetropolisKernel) => MetropolisKernel.Restore(reader, chains),
            nameof(SheetKernel) => SheetKernel.Restore(reader, chains),
            nameof(HamiltonianKernel) => HamiltonianKernel.Restore(reader, chains),
            nameof(PopulationsKernel) => PopulationsKernel.Restore(reader, chains),
            nameof(ModeJumpKernel) => ModeJumpKernel.Restore(reader, chains),
            nameof(InterweavingKernel) => InterweavingKernel.Restore(reader, chains),
            var name => throw new InvalidDataException(
                $"The checkpoint needs a kernel that this version lacks: {name}."
            ),
        };
}
