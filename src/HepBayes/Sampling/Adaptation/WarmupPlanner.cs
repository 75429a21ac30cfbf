using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using static HepBayes.Sampling.Adaptation.WarmupTuning;

namespace HepBayes.Sampling.Adaptation;

/// <summary>
/// Plans each stage from the one before. After <see cref="TemperingPlanner"/>, learning stages grow for as long as they
/// are cheap beside the sampling to come, with fewer chains on longer trails, which reach what short ones miss.
/// </summary>
internal sealed class WarmupPlanner(RunState state, int ess, WorkerPool workers, Workspace[] workspaces)
    : IWarmupPlanner
{
    /// <summary>Starts from draws of the prior.</summary>
    public void Start(Trail fromPrior) => new TemperingPlanner(state, workers, workspaces).Start(fromPrior);

    /// <summary>Follows a finished warm-up stage with the next stage.</summary>
    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void Advance()
    {
        var stage = state.Stage!;
        if (stage.Phase == SamplerPhase.Tempering)
        {
            new TemperingPlanner(state, workers, workspaces).Advance();
            return;
        }

        var draws = new WarmupDraws(state.Dimension, [.. state.Active.Select(chain => chain.Trail)]);
        var (worstTime, meanTime) = draws.CorrelationTime();
        var effective = Math.Max(draws.Count / meanTime, stage.Chains);
        var kernel = Adapt(draws, effective);
        var perRecord = SweepsPerRecord(kernel);
        state.Rounds++;
        var toCome = Math.Max(ess, EssPerChain * state.KeptChains) * worstTime * state.Current.Solves / draws.Count;
        var isCheap = ExpectedSaving * toCome <= Growth * state.Current.Solves;
        var hasMixed = stage.Records >= MixedLength * worstTime;
        var isDone = hasMixed && (isCheap || kernel.HasLearnedEnough(effective));
        if ((isDone && state.Rounds >= MinRounds) || state.Rounds >= MaxRounds)
        {
            var spacing = (int)Math.Max(1, KeptSpacing * worstTime * perRecord);
            var records = Math.Max(Convergence.MinDraws, (int)(FirstCheckShare * ess) / state.KeptChains);
            state.Begin(new(SamplerPhase.Sampling, 1, kernel, state.KeptChains, records, spacing));
        }
        else
        {
            Learn(kernel, Growth * draws.Count * perRecord, meanTime * perRecord);
        }
    }

    /// <summary>
    /// Whether the sampling to come, with this share of it done, is several times all the work so far.
    /// </summary>
    public bool IsWorthRestarting(double share)
    {
        var done = state.Current.Solves;
        var all = state.Spent.Solves + done;
        return state.RestartsLeft > 0
            && done > MinShareBeforeRestart * all
            && done * (1 - share) > RestartRatio * all * share;
    }

    /// <summary>Gives up the kept draws, and learns again, first from them: they show where chains stick.</summary>
    public void Restart()
    {
        var stage = state.Stage!;
        var all = (state.Spent + state.Current).Solves;
        var draws = new WarmupDraws(state.Dimension, [.. state.Active.Select(chain => chain.Trail)]);
        var kernel = Adapt(draws, Math.Max(draws.Count / draws.CorrelationTime().Mean, stage.Chains));
        var perRecord = SweepsPerRecord(kernel);
        state.RestartsLeft--;
        Learn(kernel, RestartLength * draws.Count * perRecord * all / state.Current.Solves, perRecord);
    }

    /// <summary>The sweeps of a new kernel that cost as much as one record of the finished stage.</summary>
    private double SweepsPerRecord(IKernel next) =>
        state.Stage!.Spacing * state.Stage.Kernel.CostPerSweep / next.CostPerSweep;

    /// <param name="allSweeps">The sweeps of all chains together.</param>
    /// <param name="correlationTime">In sweeps.</param>
    private void Learn(IKernel kernel, double allSweeps, double correlationTime)
    {
        var fewest = Math.Max(state.KeptChains, MinLearningChains);
        var mixesWithFewest = allSweeps / fewest >= AmpleLength * correlationTime;
        var chains = mixesWithFewest ? fewest : Math.Max(fewest, state.Stage!.Chains / 2);
        var sweeps = Math.Max(MinLearningSweeps, allSweeps / chains);
        var storable = MaxRecordedValues / (chains * Trail.ValuesPerDraw(state.Dimension));
        var spacingForMemory = Math.Ceiling(sweeps / Math.Max(MinLearningRecords, storable));
        var spacingForMixing = Math.Min(sweeps / MinLearningRecords, LearningSpacing * correlationTime);
        var spacing = (int)Math.Max(spacingForMemory, spacingForMixing);
        state.Begin(new(SamplerPhase.Learning, 1, kernel, chains, (int)(sweeps / spacing), spacing));
    }

    private IKernel Adapt(WarmupDraws draws, double effective)
    {
        var input = new AdaptationInput
        {
            Points = draws.Distinct([.. Enumerable.Repeat(1.0 / draws.Count, draws.Count)], 1),
            Effective = effective,
            InverseTemperature = 1,
            IsTempering = false,
            Chains = state.Active,
            Seed = state.SeedForAdapting(),
            Workers = workers,
            Workspaces = workspaces,
        };
        var kernel = state.Stage!.Kernel.Adapt(input);
        state.Spent += input.Work;
        return kernel;
    }
}
