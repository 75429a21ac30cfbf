using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.ModeJumps;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Modes;

/// <summary>Runs the search for modes on a finished stage, and brings the chains to what it finds.</summary>
internal sealed class ModeGuard(RunState state, WorkerPool workers, Workspace[] workspaces)
{
    /// <summary>Enough to see a mode's share to a few tenths of a percent.</summary>
    private const int MaxDraws = 20_000;

    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void SearchOneRound() => Book(Round().Run(climbsFromPrior: state.Stage!.Kernel is IRelocatable));

    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void Follow(double[] point) => Book(Round().Follow(point));

    /// <summary>Whether following this point up would show a peak that lacks its draws. It changes nothing.</summary>
    public bool Overlooks(double[] point, double effective)
    {
        var search = Round().Follow(point);
        var hasNewPeak = search.HeavyPeaks().Any(peak => !state.Search.Peaks.Any(known => known.Shape == peak.Shape));
        return hasNewPeak && new ModeCensus(search, Draws(), effective).Missed.Length > 0;
    }

    /// <param name="effective">How many independent draws the trails are worth.</param>
    public ModeCensus Census(double effective) =>
        new(state.Search, state.Search.HeavyPeaks().Length > 0 ? Draws() : new(state.Dimension), effective);

    /// <summary>The census, once the peaks that seem to lack their draws have been weighed a second time.</summary>
    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public ModeCensus ConfirmedCensus(double effective)
    {
        var census = Census(effective);
        if (census.Missed.Length == 0)
        {
            return census;
        }

        Book(Round().Reweigh(Array.ConvertAll(census.Missed, k => census.Peaks[k])));
        return Census(effective);
    }

    /// <summary>
    /// Moves chains to the peaks that lack their draws, in proportion to their weights, and lets the kernel jump
    /// between peaks. This is only a start: the jumps' Metropolis-Hastings correction settles the weights.
    /// </summary>
    public void Offer(ModeCensus census)
    {
        var random = state.Chains[0].Random;
        var landscape = new Landscape(workspaces[0]);
        var samples = Array.ConvertAll(census.Missed, k => new PeakWeigher(landscape, random).Sample(census.Peaks[k]));
        double[] shares =
        [
            .. census.Missed.Select(k => census.Weights[k]),
            1 - census.Missed.Sum(k => census.Weights[k]),
        ];
        var weights = Array.ConvertAll(samples, sample => (double[])[.. sample.LogWeights]);
        Array.ForEach(weights, own => Softmax.FromLogs(own));
        foreach (var chain in state.Chains)
        {
            var choice = Softmax.Pick(shares, random.NextDouble());
            if (choice < samples.Length && samples[choice].Draws.Count > 0)
            {
                chain.MoveTo(samples[choice].Draws[Softmax.Pick(weights[choice], random.NextDouble())]);
            }
        }

        state.Spent += new Work(landscape.Solves);
        if (census.Doubted.Length > 0 || census.HasSeparateModes)
        {
            state.Continue(
                state.Stage! with
                {
                    Kernel = ModeJumpKernel.Around(state.Stage!.Kernel, census.Peaks, state.Active),
                }
            );
        }
    }

    private SearchRound Round() => new(state.Search, Draws(), state.Seed, workers, workspaces);

    private void Book(SearchState next)
    {
        state.Spent += new Work(next.Solves - state.Search.Solves);
        state.Search = next;
    }

    private Trail Draws()
    {
        var draws = new Trail(state.Dimension);
        var kept = Thinning.Evenly(state.Recorded, Math.Max(1, MaxDraws / state.Active.Count));
        draws.Reserve(kept.Length * state.Active.Count);
        foreach (var chain in state.Active)
        {
            Array.ForEach(kept, index => draws.Add(chain.Trail[index]));
        }

        return draws;
    }
}
