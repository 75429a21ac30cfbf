using HepBayes.Sampling;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels;

namespace HepBayes.Tests.Sampling;

/// <summary>Drives any kernel by itself, without warm-up or threads.</summary>
internal static class KernelHarness
{
    /// <summary>Carries the active chains to the end of their stage, in groups of this size.</summary>
    public static void Finish(ITarget target, RunState state, int groupSize = IKernel.MaxChains)
    {
        var workspace = new Workspace(target);
        foreach (var group in state.Active.Chunk(groupSize))
        {
            while (state.Stage.Kernel.Advance(state.Stage, group, workspace)) { }
        }
    }

    /// <summary>The recorded points, chain after chain, without each chain's first few.</summary>
    public static double[][] Points(RunState state, int skipped = 0) =>
        [
            .. state.Active.SelectMany(chain =>
                Enumerable.Range(skipped, chain.Trail.Count - skipped).Select(i => chain.Trail[i].Point.ToArray())
            ),
        ];

    public static byte[] Saved(RunState state)
    {
        using var stream = new MemoryStream();
        Checkpoint.Write(stream, state);
        return stream.ToArray();
    }
}
