using System.Diagnostics;
using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Takes a group of chains through their sweeps and their <see cref="SheetVisit"/>s. Each goes at its own pace, so the
/// lanes stay full while one's search is slow. That changes when a chain moves, but not where to. Serves one thread.
/// </summary>
internal sealed class SheetStepper(Workspace workspace)
{
    /// <summary>A checkpoint cannot hold half a visit, so after this long no more begin, and the call ends.</summary>
    private static readonly TimeSpan CallLength = TimeSpan.FromMilliseconds(50);

    private readonly ProjectionBatch projector = new(IRowTarget.EvaluatorOf(workspace), workspace.Target.Dimension);
    private readonly SheetVisit?[] visits = new SheetVisit[IKernel.MaxChains];

    /// <summary>For each chain that is on a visit, how far it has come.</summary>
    private readonly IEnumerator<Projection[]>?[] progress = new IEnumerator<Projection[]>[IKernel.MaxChains];
    private readonly Chain[] sweeping = new Chain[IKernel.MaxChains];

    public bool Advance(SheetKernel kernel, Stage stage, ReadOnlySpan<Chain> chains)
    {
        var start = Stopwatch.GetTimestamp();
        var hasWorked = false;
        while (Step(kernel, stage, chains, mayBegin: !hasWorked || Stopwatch.GetElapsedTime(start) < CallLength))
        {
            hasWorked = true;
        }

        return hasWorked;
    }

    /// <summary>Does one batch of solves, and returns whether there was any to do.</summary>
    private bool Step(SheetKernel kernel, Stage stage, ReadOnlySpan<Chain> chains, bool mayBegin)
    {
        var (visitors, sweepers) = (0, 0);
        for (var i = 0; i < chains.Length; i++)
        {
            var isFree = mayBegin && stage.IsUnfinished(chains[i]);
            if (isFree && progress[i] is null && SheetPlan.IsDue(chains[i]))
            {
                visits[i] ??= new(projector, workspace.Target.Dimension, IRowTarget.EvaluatorOf(workspace).Rows);
                progress[i] = visits[i]!.Make(chains[i], kernel).GetEnumerator();
            }

            if (ContinueVisit(i))
            {
                visitors++;
            }
            else if (isFree)
            {
                sweeping[sweepers++] = chains[i];
            }
        }

        kernel.Inner.Advance(stage, sweeping.AsSpan(0, sweepers), workspace, projector);
        projector.Deliver(kernel.Atlas!, stage.InverseTemperature);
        return visitors + sweepers > 0;
    }

    /// <summary>Returns whether the chain is still on a visit.</summary>
    private bool ContinueVisit(int index)
    {
        if (progress[index] is not { } own)
        {
            return false;
        }

        while (own.Current is null || Array.TrueForAll(own.Current, projection => projection.Wanted == 0))
        {
            if (!own.MoveNext())
            {
                progress[index] = null;
                return false;
            }
        }

        return true;
    }
}
