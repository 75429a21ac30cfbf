using HepBayes.Numerics;
using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Blocks;
using HepBayes.Statistics;
using static HepBayes.Sampling.Kernels.Hamiltonian.HamiltonianTuning;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// The Hamiltonian kernel's warm-up. Independent <see cref="Starts"/> descend in short stages until the better ones
/// have stopped gaining. Then the kept chains learn in growing stages. After every stage the centring, the metric and
/// the length of paths are fitted again. An automatic run gives the kernel up if it proves dearer than the mixture.
/// </summary>
internal sealed class HamiltonianPlanner(RunState state, int ess, WorkerPool workers, Workspace[] workspaces)
    : IWarmupPlanner
{
    private HamiltonianKernel Kernel => (HamiltonianKernel)state.Stage!.Kernel;

    private IGradientTarget Target => (IGradientTarget)workspaces[0].Target;

    private double NeededEss => Math.Max(ess, WarmupTuning.EssPerChain * state.KeptChains);

    private long AllWork => (state.Spent + state.Current).Solves;

    private bool DivergesOften =>
        HamiltonianKernel.TallyOf(state.Active) is var tally && tally.Divergences > MaxDivergentShare * tally.Paths;

    public void Start(Trail fromPrior)
    {
        var starts = Starts.Choose(fromPrior, Math.Max(state.KeptChains, Starts.MinCount));
        var centring = Centring.NonCentred(Target.Pooled.Count);
        var metric = Starts.FirstMetric(Sample([starts], centring, refinement: 0)[0]);
        for (var i = 0; i < starts.Count; i++)
        {
            state.Chains[i].MoveTo(starts[i]);
        }

        var kernel = new HamiltonianKernel(centring, metric, FirstSteps, [FirstStepSize])
        {
            History = new(starts.Count, Arrivals: 0, Level: double.NegativeInfinity, Cost: double.PositiveInfinity),
        };
        state.Begin(new(SamplerPhase.Descending, 1, kernel, starts.Count, DescentRecords, Spacing: 1));
    }

    public void Advance()
    {
        if (state.Stage!.Phase == SamplerPhase.Descending)
        {
            AfterDescent();
        }
        else
        {
            AfterLearning();
        }
    }

    /// <summary>Chains that stick, or paths that diverge, call for a kernel tuned on more than it was.</summary>
    public bool IsWorthRestarting(double share)
    {
        var toCome = state.Current.Solves * (1 - share) / Math.Max(share, 1e-9);
        return state.RestartsLeft > 0
            && state.Current.Solves > state.Spent.Solves
            && (toCome > RestartRatio * AllWork || DivergesOften);
    }

    public void Restart()
    {
        var stage = state.Stage!;
        state.RestartsLeft--;
        if (ShouldGiveUp(AllWork * RestartRatio))
        {
            state.GiveUpGradients();
            return;
        }

        var kernel = Kernel with { StepSizes = [RestartStepFactor * Kernel.StepSizes[0]] };
        state.Begin(stage with { Phase = SamplerPhase.Learning, Kernel = kernel });
    }

    private void AfterDescent()
    {
        var draws = Thinned(SkippedInDescent);
        var levels = Array.ConvertAll(draws, own => Enumerable.Range(0, own.Count).Average(n => own[n].LogLikelihood));
        var better = Enumerable.Range(0, draws.Length).OrderByDescending(c => levels[c]).Take(draws.Length / 2);
        var centring = Centring.Fit([.. better.Select(c => draws[c])], workers, workspaces);
        var samples = Sample(draws, centring, Kernel.Refinement);
        var arrived = Starts.Arrived(samples, Kernel.Metric);
        int[] teachers = [.. arrived.Union(Starts.Ranked(samples).Take(draws.Length / 2))];
        var kernel = Refit(centring, samples, teachers, mayRefine: state.Rounds >= RoundsBeforeRefining);

        var last = Kernel.History;
        var level = Quantiles.Of(levels, 0.75)[0];
        var hasLevelled = level < last.Level + LevelSlack(state.Dimension);
        var haveArrived = arrived.Length >= EnoughArrivals * draws.Length || arrived.Length <= last.Arrivals;
        kernel = kernel with { History = last with { Arrivals = arrived.Length, Level = level } };
        state.Spent += new Work(draws.Sum(own => own.Count));
        if (++state.Rounds < MaxDescents && !(hasLevelled && haveArrived))
        {
            var steps = Math.Min(kernel.Steps, Math.Min(MaxDescentSteps, StepsGrowth * Kernel.Steps));
            double[] stepSizes = [.. state.Active.Select(chain => chain.State<HamiltonianState>().StepSize)];
            state.Begin(state.Stage! with { Kernel = kernel with { Steps = steps, StepSizes = stepSizes } });
            return;
        }

        if (Array.Exists(arrived, c => !samples[c].HasGradients))
        {
            if (state.Kind != SamplerKind.Auto)
            {
                throw new NoGradientException();
            }

            state.GiveUpGradients();
            return;
        }

        var kept = Starts.Spread(samples, arrived, state.KeptChains, kernel.Metric);
        for (var i = 0; i < kept.Length; i++)
        {
            state.Chains[i].MoveTo(draws[kept[i]][0]);
        }

        state.Rounds = 0;
        kernel = kernel with { Steps = Math.Min(kernel.Steps, StepsGrowth * MaxDescentSteps) };
        var records = Math.Max(FirstLearningRecords, FirstLearningDraws / state.KeptChains);
        state.Begin(new(SamplerPhase.Learning, 1, kernel, state.KeptChains, records, Spacing: 1));
    }

    private void AfterLearning()
    {
        var stage = state.Stage!;
        var draws = Thinned(SkippedInLearning);
        var centring = Centring.Fit(draws, workers, workspaces);
        var samples = Sample(draws, centring, Kernel.Refinement);
        var kernel = Refit(centring, samples, [.. Enumerable.Range(0, draws.Length)], mayRefine: true);
        var (records, meanRecords) = new WarmupDraws(
            state.Dimension,
            [.. state.Active.Select(chain => chain.Trail)]
        ).CorrelationTime();
        var cost = records * stage.Spacing * Kernel.CostPerSweep;
        kernel = WithBlocks(kernel, draws, effective: stage.Chains * stage.Records / meanRecords);
        state.Spent += new Work(draws.Sum(own => own.Count));
        state.Rounds++;

        var hasMixed = stage.Records >= MixedLength * records;
        var gainsLittle = cost > MinImprovement * Kernel.History.Cost || cost * NeededEss < AllWork;
        var isSteady = kernel.Refinement == Kernel.Refinement && state.Rounds >= MinRounds && !DivergesOften;
        kernel = kernel with { History = kernel.History with { Cost = cost } };
        var toCome = DivergesOften ? double.MaxValue : cost * NeededEss;
        if ((DivergesOften || !hasMixed) && state.Rounds >= RoundsBeforeGivingUp && ShouldGiveUp(toCome))
        {
            state.GiveUpGradients();
        }
        else if ((hasMixed && gainsLittle && isSteady) || state.Rounds >= MaxRounds)
        {
            var first = Math.Max(Convergence.MinDraws, (int)(NeededEss / state.KeptChains));
            state.Begin(new(SamplerPhase.Sampling, 1, kernel, state.KeptChains, first, Spacing: 1));
        }
        else
        {
            state.Begin(stage with { Kernel = kernel, Records = (int)(RecordsGrowth * stage.Records) });
        }
    }

    /// <summary>
    /// Long paths call for a search for independent blocks. Their proposals are learned again after each stage, for as
    /// long as enough are accepted.
    /// </summary>
    private HamiltonianKernel WithBlocks(HamiltonianKernel kernel, Trail[] draws, double effective)
    {
        var blocks =
            HamiltonianKernel.BlockTallyOf(state.Active).Rate >= MinBlockAcceptance ? Kernel.Blocks!.Blocks : [];
        if (
            Kernel.Blocks is null
            && state.Rounds < MinRounds
            && kernel.Steps >= MinStepsForBlocks
            && Target is ITermTarget
        )
        {
            blocks = BlockFinder.Find(
                [.. draws[0][0].Point],
                [.. draws[^1][draws[^1].Count - 1].Point],
                workers,
                workspaces
            );
        }

        effective = Math.Clamp(effective, draws.Length, draws.Sum(own => own.Count));
        return blocks.Length == 0
            ? kernel
            : kernel with
            {
                Blocks = BlockMove.Learn(blocks, draws, effective, workers),
            };
    }

    private bool ShouldGiveUp(double gradientsToCome) =>
        state.Kind == SamplerKind.Auto && gradientsToCome > MixtureCost(state.Dimension);

    /// <summary>A kernel fitted to these chains, with their mean step size.</summary>
    private HamiltonianKernel Refit(Centring centring, PathSample[] samples, int[] chosen, bool mayRefine)
    {
        var chains = Array.ConvertAll(chosen, c => samples[c]);
        var metric = MetricFitter.Fit(chains, Kernel.Metric.Scales, workers);
        var stepSize = Math.Exp(chosen.Average(c => Math.Log(state.Chains[c].State<HamiltonianState>().StepSize)));

        // Under a perfect metric every coordinate would swing with a period of 2π. The slowest sets the length.
        var slowest = Enumerable
            .Range(0, state.Dimension)
            .Max(i => Moments.Of([.. chains.SelectMany(chain => chain.Positions[i])]).Variance / metric.VarianceOf(i));
        var steps = PathTime * Math.Sqrt(slowest) / stepSize;

        var roughness = Quantiles.Of(
            [
                .. chains
                    .Select(chain => Moments.Of(chain.DensityErrors).Variance)
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(),
            ],
            0.5
        )[0];
        var isRough = mayRefine && !(Math.Sqrt(roughness) < MaxDensityError) && Kernel.Refinement < Target.Refinements;
        return new(centring, metric, steps > MinSteps ? Math.Min(steps, MaxSteps) : MinSteps, [stepSize])
        {
            Refinement = Kernel.Refinement + (isRough ? 1 : 0),
            History = Kernel.History,
        };
    }

    /// <summary>Evenly spaced draws of each chain, the latest first.</summary>
    private Trail[] Thinned(double skippedShare)
    {
        var stage = state.Stage!;
        var usable = stage.Records - (int)(skippedShare * stage.Records);
        var each = Math.Min(usable, Math.Max(IGradientEvaluator.Chains, LearningDraws(state.Dimension) / stage.Chains));
        return
        [
            .. state.Active.Select(chain =>
            {
                var thinned = new Trail(state.Dimension);
                for (var n = 0; n < each; n++)
                {
                    thinned.Add(chain.Trail[stage.Records - 1 - (int)((long)n * usable / each)]);
                }

                return thinned;
            }),
        ];
    }

    private PathSample[] Sample(Trail[] chains, Centring centring, int refinement)
    {
        var samples = new PathSample[chains.Length];
        workers.For(chains.Length, (worker, c) =>
        {
            IGradientTarget.EvaluatorOf(workspaces[worker]).Use(centring, refinement);
            samples[c] = new(chains[c], centring, workspaces[worker]);
        });
        return samples;
    }
}
