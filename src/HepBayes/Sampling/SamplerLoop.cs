using System.Diagnostics;
using HepBayes.Numerics;
using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Modes;
using HepBayes.Statistics;

namespace HepBayes.Sampling;

/// <summary>
/// Drives one call of the sampler. The clock decides only when the chains pause, for progress, a checkpoint or the end;
/// since they are independent within a stage, a pause changes no draw.
/// </summary>
internal sealed class SamplerLoop
{
    /// <summary>More threads would leave each too few chains to fill its lanes.</summary>
    private const int MaxThreads = 64;

    /// <summary>Kept draws for each effective draw asked for; beyond that they are thinned. Guessed.</summary>
    private const long MaxDrawsPerEss = 4;

    /// <summary>A chain is not thinned below this, where R-hat needs more than the ESS does. Guessed.</summary>
    private const long UnthinnedDraws = 500;

    /// <summary>The next check aims a little past the estimated need, so as not to fall just short. Guessed.</summary>
    private const double CheckMargin = 1.02;

    /// <summary>The growth between checks: a check takes time, and an early estimate is rough. Guessed.</summary>
    private static readonly Limits CheckGrowth = new(1.05, 1.6);

    /// <summary>Often enough for a progress bar to look alive.</summary>
    private static readonly TimeSpan PauseEvery = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// Chains that twice fail to keep a mode that they were given will not do so a third time. Guessed.
    /// </summary>
    private const int MaxRescues = 2;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ITarget target;
    private readonly SamplerSettings settings;
    private readonly RunState state;
    private readonly WorkerPool workers;
    private readonly Workspace[] workspaces;
    private readonly WorkerPool stoppableWorkers;
    private readonly ModeGuard guard;
    private KeptDraws? kept;

    /// <summary>That of the draws with which the run converged.</summary>
    private ModeCensus? finalCensus;
    private bool hasFollowedGoodPoint;
    private ConvergenceCheck lastCheck = ConvergenceCheck.None;
    private TimeSpan booked;

    /// <param name="stop">Ends the adaptation of a kernel, at the time limit or on cancellation.</param>
    public SamplerLoop(ITarget target, SamplerSettings settings, RunState state, CancellationToken stop)
    {
        this.target = target;
        this.settings = settings;
        this.state = state;
        workers = new(Math.Min(settings.Threads, MaxThreads), CancellationToken.None);
        workspaces = Workspace.ForThreads(target, workers.Size);
        stoppableWorkers = new(workers.Size, stop);
        guard = new(state, stoppableWorkers, workspaces);
    }

    private KeptDraws Kept => kept ??= new(target, [.. state.Active.Select(chain => chain.Trail)], workers, workspaces);

    private StopReason Interruption =>
        settings.Cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;

    public SamplerResult Run()
    {
        var hasConverged = false;
        while (state.Stage is null || !(hasConverged = Step()))
        {
            if (state.Stage is null)
            {
                var search = new PriorSearch(target, state.Seed, workers, workspaces);
                if (!search.Run(WarmupTuning.PriorPoints(state.Dimension), MustStop))
                {
                    OfferCheckpoint(isLast: true);
                    state.Spent += search.Work;
                    return Unfinished(search.Found);
                }

                state.Spent += search.Work;
                state.Search = new() { LogPossibleShare = Math.Log((double)search.Found.Count / search.Work.Solves) };
                Planner(workers).Start(search.Found);
                continue;
            }

            if (MustStop())
            {
                break;
            }

            ReportProgress();
            OfferCheckpoint(isLast: false);
        }

        OfferCheckpoint(isLast: true);
        if (!state.IsSampling || state.Recorded == 0)
        {
            var positions = new Trail(state.Dimension);
            Array.ForEach(state.Chains, chain => positions.Add(chain.Position));
            return Unfinished(positions);
        }

        ReportProgress();
        return hasConverged
            ? Result(Kept, lastCheck.Summaries, StopReason.Converged, inWarmup: false)
            : Result(Kept, Kept.Summarise(), Interruption, inWarmup: false);
    }

    private IWarmupPlanner Planner(WorkerPool pool) =>
        KernelCatalog.UsesGradients(state, target)
            ? new HamiltonianPlanner(state, settings.Ess, pool, workspaces)
            : new WarmupPlanner(state, settings.Ess, pool, workspaces);

    private static double EffectiveDraws(QuantitySummary[] summaries) =>
        double.MaxNumber(1, Convergence.WorstEss(summaries));

    private bool MustStop() => settings.Cancellation.IsCancellationRequested || clock.Elapsed >= settings.MaxTime;

    /// <summary>Works until the next pause or the end of the stage. Returns whether the run has converged.</summary>
    private bool Step()
    {
        var firstNew = settings.Observer is null ? 0 : state.Active[0].Trail.Count;
        AdvanceChains();
        settings.Observer?.Invoke(new(target, state.Stage!.Phase, state.Active, firstNew, lastCheck.Summaries));
        if (state.IsSampling)
        {
            Kept.Extend();
        }

        if (state.Recorded < state.Stage!.Records)
        {
            return false;
        }

        BookTime();
        try
        {
            if (state.IsSampling)
            {
                return Check();
            }

            if (state.Stage.Phase == SamplerPhase.Learning && !state.Search.IsDone)
            {
                SearchForModes();
            }
            else
            {
                Planner(stoppableWorkers).Advance();
            }
        }
        catch (OperationCanceledException)
        {
            // The stage stands finished, so a resumed run plans the next one from the same state.
        }

        return false;
    }

    /// <summary>
    /// If the search ends with a peak that lacks its draws, the stage is run again with chains on it.
    /// </summary>
    private void SearchForModes()
    {
        guard.SearchOneRound();
        if (!state.Search.IsDone)
        {
            return;
        }

        var census = guard.Census(effective: state.Active.Count);
        guard.Offer(census);
        if (census.Missed.Length > 0)
        {
            state.Begin(state.Stage!);
        }
    }

    /// <summary>The last test of draws that have passed the rest. Returns whether the run ends.</summary>
    private bool CheckModes(double effective)
    {
        if (!state.Search.IsDone)
        {
            guard.SearchOneRound();
            return false;
        }

        if (settings.GoodPoint is { } point && !hasFollowedGoodPoint)
        {
            guard.Follow(point);
            hasFollowedGoodPoint = true;
        }

        var census = guard.ConfirmedCensus(effective);
        if (census.Missed.Length == 0 || state.Search.Rescues == MaxRescues)
        {
            state.RestartsLeft = 0;
            finalCensus = census;
            return true;
        }

        state.Search = state.Search with { Rescues = state.Search.Rescues + 1 };
        guard.Offer(census);
        Restart();
        return false;
    }

    private void Restart()
    {
        kept = null;
        lastCheck = ConvergenceCheck.None;
        Planner(workers).Restart();
    }

    private void AdvanceChains()
    {
        var stage = state.Stage!;
        var chains = state.Active;
        var pause = clock.Elapsed + PauseEvery;
        var groupsEach = (int)Math.Ceiling((double)chains.Count / (IKernel.MaxChains * workers.Size));
        var groups = Math.Min(((chains.Count - 1) / stage.Kernel.MinGroup) + 1, groupsEach * workers.Size);
        workers.For(groups, (worker, group) =>
        {
            var members = chains.AsSpan()[(chains.Count * group / groups)..(chains.Count * (group + 1) / groups)];
            var isWorking = true;
            while (isWorking && !MustStop())
            {
                isWorking = stage.Kernel.Advance(stage, members, workspaces[worker]) && clock.Elapsed < pause;
            }
        });
    }

    /// <summary>Judges the kept draws. Short of convergence, it plans the next check, or starts afresh.</summary>
    private bool Check()
    {
        var stage = state.Stage!;
        var summaries = Kept.Summarise();
        var judged = summaries.Any(summary => summary.Varies) ? summaries : Kept.SummariseCoordinates();
        lastCheck = new(summaries, Convergence.Progress(judged, settings.Ess), stage.Sweeps);
        if (judged.Any(summary => summary.Varies) && judged.All(summary => summary.HasConverged(settings.Ess)))
        {
            return CheckModes(EffectiveDraws(summaries));
        }

        if (Planner(stoppableWorkers).IsWorthRestarting(lastCheck.Share))
        {
            Restart();
            return false;
        }

        var wanted = Math.Max(MaxDrawsPerEss * settings.Ess, UnthinnedDraws * state.KeptChains);
        var storable = Math.Min(wanted, Sampler.MaxDraws(target)) / state.KeptChains;
        var records = (int)Math.Ceiling(stage.Records * CheckGrowth.Clamp(CheckMargin / lastCheck.Share));
        if (records > Math.Max(MaxDrawsPerEss * Convergence.MinDraws, storable))
        {
            Kept.Halve();
            stage = stage with { Spacing = 2 * stage.Spacing };
            records = (records / 2) + 1;
        }

        state.Continue(stage with { Records = records });
        return false;
    }

    private void BookTime()
    {
        var now = clock.Elapsed;
        state.SamplingTime += state.IsSampling ? now - booked : TimeSpan.Zero;
        state.WarmupTime += state.IsSampling ? TimeSpan.Zero : now - booked;
        booked = now;
    }

    private void OfferCheckpoint(bool isLast)
    {
        BookTime();
        settings.Checkpoints?.Offer(stream => Checkpoint.Write(stream, state), isLast);
    }

    private void ReportProgress()
    {
        // These only shape the bar: the share of it that a learning round leaves, and that the first check fills.
        const double LeftByRound = 0.7;
        const double FirstCheck = 0.25;
        var stage = state.Stage!;
        var sweeps = state.Active.Average(chain => chain.Sweeps);
        var fraction = stage.Phase switch
        {
            SamplerPhase.Tempering => Math.Sqrt(stage.InverseTemperature),
            SamplerPhase.Learning or SamplerPhase.Descending => 1
                - Math.Pow(LeftByRound, state.Rounds + (sweeps / stage.Sweeps)),
            _ when lastCheck.Sweeps == 0 => FirstCheck * sweeps / stage.Sweeps,
            _ => Math.Min(1, lastCheck.Share * sweeps / lastCheck.Sweeps),
        };
        var summaries = lastCheck.Summaries;
        settings.Progress?.Invoke(
            new(stage.Phase, fraction, Convergence.WorstEss(summaries), Convergence.WorstRhat(summaries))
        );
    }

    /// <summary>Deals warm-up's points out among the chains, or among fewer if there are not enough.</summary>
    private SamplerResult Unfinished(Trail points)
    {
        var count = Math.Min(points.Count, state.Chains.Length);
        var trails = Array.ConvertAll(new int[Math.Clamp(count, 1, state.KeptChains)], _ => new Trail(state.Dimension));
        var each = count / trails.Length;
        for (var i = 0; i < each * trails.Length; i++)
        {
            trails[i / each].Add(points[i]);
        }

        var draws = new KeptDraws(target, trails, workers, workspaces);
        draws.Extend();
        return Result(draws, draws.Summarise(), Interruption, inWarmup: true);
    }

    private SamplerResult Result(KeptDraws draws, QuantitySummary[] summaries, StopReason stop, bool inWarmup)
    {
        var warmup = inWarmup ? state.Spent + state.Current : state.Spent;
        var sampling = inWarmup ? default : state.Current;
        var effective = EffectiveDraws(summaries);
        var search = inWarmup ? null : (finalCensus ?? guard.Census(effective)).Report(target, workspaces[0].Evaluator);
        stop = stop == StopReason.Converged && search!.Modes.Any(mode => !mode.InDraws) ? StopReason.MissedMode : stop;
        return new()
        {
            Search = search,
            Overlooks = point => !inWarmup && new ModeGuard(state, workers, workspaces).Overlooks(point, effective),
            QuantityNames = target.QuantityNames,
            Chains = draws.Chains,
            Quantities = [.. Enumerable.Range(0, summaries.Length).Select(draws.Quantity)],
            Points = draws.Points(),
            LogPrior = draws.LogPriors(),
            LogLikelihood = draws.LogLikelihoods(),
            Thin = inWarmup ? 1 : (int)Math.Round((double)sampling.Solves / (draws.Chains * draws.Length)),
            Summaries = summaries,
            Stop = stop,
            Reason = stop switch
            {
                StopReason.Converged => null,
                StopReason.MissedMode => Convergence.Explain(search!),
                _ => Convergence.Explain(stop, inWarmup, summaries, settings.Ess),
            },
            InWarmup = inWarmup,
            Acceptance = [.. state.Stage?.Kernel.Acceptance(state.Active).Where(move => move.Proposed > 0) ?? []],
            Paths = inWarmup ? null : (state.Stage!.Kernel as HamiltonianKernel)?.Report(state.Active),
            Warmup = new(warmup.Solves, warmup.Failures, state.WarmupTime),
            Sampling = new(sampling.Solves, sampling.Failures, state.SamplingTime),
        };
    }

    /// <param name="Share">The share of the needed draws that existed.</param>
    /// <param name="Sweeps">Those that each chain had made.</param>
    private sealed record ConvergenceCheck(QuantitySummary[] Summaries, double Share, long Sweeps)
    {
        public static ConvergenceCheck None { get; } = new([], 0, 0);
    }
}
