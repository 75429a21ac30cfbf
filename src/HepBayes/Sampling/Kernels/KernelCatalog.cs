using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Kernels.Sheets;

namespace HepBayes.Sampling.Kernels;

/// <summary>The one list of kernels.</summary>
internal static class KernelCatalog
{
    /// <summary>The kernel for the first stage, learned from draws of the prior.</summary>
    public static IKernel First(SamplerKind kind, AdaptationInput input) =>
        SheetKernel.Around(MetropolisKernel.First(kind, input), input.Target);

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
            var name => throw new InvalidDataException(
                $"The checkpoint needs a kernel that this version lacks: {name}."
            ),
        };
}
