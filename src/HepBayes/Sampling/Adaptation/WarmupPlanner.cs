using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Statistics;
using static HepBayes.Sampling.Adaptation.WarmupTuning;

namespace HepBayes.Sampling.Adaptation;

/// <summary>
/// Plans each stage from the one before. Tempering is waste-free sequential Monte Carlo (Dau and Chopin 2022): every
/// recorded point is reweighted, not only the last. Learning stages then grow for as long as they are cheap beside the
/// sampling to come, with fewer chains on longer trails, which reach and measure what short ones miss.
/// </summary>
internal sealed class WarmupPlanner(RunState state, int ess, WorkerPool workers, Workspace[] workspaces)
    : IWarmupPlanner
{
    /// <summary>Starts from draws of the prior.</summary>
    public void Start(Trail fromPrior)
    {
        // A handful of points must first spread over the prior, or tempering would follow their accidents.
        var mayRise = fromPrior.Count >= MinShareToRise * PriorPoints(state.Dimension);
        state.Begin(Temper(new(state.Dimension, [fromPrior]), fromPrior.Count, mayRise));
    }

    /// <summary>Follows a finished warm-up stage with the next stage.</summary>
    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void Advance()
    {
        var stage = state.Stage!;
        var draws = new WarmupDraws(state.Dimension, [.. state.Active.Select(chain => chain.Trail)]);
        var (worstTime, meanTime) = draws.CorrelationTime();
        var effective = Math.Max(draws.Count / meanTime, stage.Chains);
        if (stage.InverseTemperature < 1)
        {
            var next = Temper(draws, effective, mayRise: true);
            var sweeps = Math.Min(
                TemperingLength * worstTime * SweepsPerRecord(next.Kernel),
                MaxTemperingSolves(state.Dimension) / next.Kernel.CostPerSweep
            );
            state.Begin(next with { Spacing = (int)Math.Max(1, Math.Round(sweeps / next.Records)) });
            return;
        }

        var kernel = Adapt(draws, [.. Enumerable.Repeat(1.0 / draws.Count, draws.Count)], effective, 1);
        var perRecord = SweepsPerRecord(kernel);
        state.Rounds++;
        var toCome = Math.Max(ess, EssPerChain * state.KeptChains) * worstTime * state.Current.Solves / draws.Count;
        var isCheap = toCome <= CheapShare * (state.Spent + state.Current).Solves;
        var hasMixed = stage.Records >= MixedLength * worstTime && state.Rounds >= MinRounds;
        if ((hasMixed && (isCheap || kernel.HasLearnedEnough(effective))) || state.Rounds >= MaxRounds)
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

    /// <summary>Gives up the kept draws, and learns again.</summary>
    public void Restart()
    {
        var stage = state.Stage!;
        var all = (state.Spent + state.Current).Solves;
        state.RestartsLeft--;
        Learn(stage.Kernel, RestartLength * stage.Sweeps * stage.Chains * all / state.Current.Solves, stage.Spacing);
    }

    /// <summary>The sweeps of a new kernel that cost as much as one record of the finished stage.</summary>
    private double SweepsPerRecord(IKernel next) =>
        state.Stage!.Spacing * state.Stage.Kernel.CostPerSweep / next.CostPerSweep;

    /// <param name="allSweeps">The sweeps of all chains together.</param>
    /// <param name="correlationTime">In sweeps.</param>
    private void Learn(IKernel kernel, double allSweeps, double correlationTime)
    {
        var chains = Math.Max(Math.Max(state.KeptChains, MinLearningChains), state.Stage!.Chains / 2);
        var sweeps = Math.Max(MinLearningSweeps, allSweeps / chains);
        var storable = MaxRecordedValues / (chains * Trail.ValuesPerDraw(state.Dimension));
        var spacingForMemory = Math.Ceiling(sweeps / Math.Max(MinLearningRecords, storable));
        var spacingForMixing = Math.Min(sweeps / MinLearningRecords, LearningSpacing * correlationTime);
        var spacing = (int)Math.Max(spacingForMemory, spacingForMixing);
        state.Begin(new(SamplerPhase.Learning, 1, kernel, chains, (int)(sweeps / spacing), spacing));
    }

    /// <summary>
    /// Raises the inverse temperature, resamples the chains, and returns the stage that should follow.
    /// </summary>
    private Stage Temper(WarmupDraws draws, double effective, bool mayRise)
    {
        var from = state.Stage?.InverseTemperature ?? 0;
        var logLikelihoods = draws.LogLikelihoods();
        var rise = mayRise ? Tempering.Rise(logLikelihoods, 1 - from, KeptByRise) : 0;
        var weights = new double[draws.Count];
        var kept = Tempering.Weigh(logLikelihoods, rise, weights);
        var to = rise == 1 - from ? 1 : Math.Min(1, from + rise);
        var kernel = Adapt(draws, weights, kept * effective, to);

        var random = state.Chains[0].Random;
        var chosen = Resampling.Systematic(weights, state.Chains.Length, random.NextDouble());
        random.Shuffle(chosen);
        for (var i = 0; i < chosen.Length; i++)
        {
            state.Chains[i].MoveTo(draws[chosen[i]]);
        }

        var phase = to < 1 ? SamplerPhase.Tempering : SamplerPhase.Learning;
        return new(phase, to, kernel, chosen.Length, TemperingRecords(state.Dimension), Spacing: 1);
    }

    private IKernel Adapt(WarmupDraws draws, double[] weights, double effective, double inverseTemperature)
    {
        var input = new AdaptationInput
        {
            Points = draws.Distinct(weights, inverseTemperature),
            Effective = effective,
            InverseTemperature = inverseTemperature,
            IsTempering = state.Stage is not { InverseTemperature: 1 },
            Chains = state.Stage is null ? [] : state.Active,
            Seed = new RandomStream(state.Seed, long.MinValue + state.Spent.Solves).NextInt64(),
            Workers = workers,
            Workspaces = workspaces,
        };
        var kernel = state.Stage?.Kernel.Adapt(input) ?? KernelCatalog.First(state.Kind, input);
        state.Spent += input.Work;
        return kernel;
    }
}
