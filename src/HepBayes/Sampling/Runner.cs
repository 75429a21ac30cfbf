using System.Diagnostics;
using HepBayes.Numerics;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Sheets;
using HepBayes.Statistics;

namespace HepBayes.Sampling;

/// <summary>
/// Drives one call of the sampler. The clock decides only when the walkers pause, for progress, a checkpoint or the end; since they are
/// independent within a stage, a pause changes no draw.
/// </summary>
internal sealed class Runner
{
    private const int MostThreads = 64;
    private static readonly TimeSpan PauseEvery = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ITarget target;
    private readonly SamplerSettings settings;
    private readonly RunState state;
    private readonly WorkerPool workers;
    private readonly Sweeper?[] sweepers;
    private readonly Warmup warmup;
    private KeptDraws? kept;
    private QuantitySummary[] summaries = [];
    private double shareAtCheck;
    private long sweepsAtCheck;
    private TimeSpan booked;

    public Runner(ITarget target, SamplerSettings settings, RunState state, CancellationToken stop)
    {
        (this.target, this.settings, this.state) = (target, settings, state);
        workers = new(Math.Min(settings.Threads, MostThreads));
        sweepers = new Sweeper?[workers.Size];
        warmup = new(
            state,
            settings.Ess,
            new(workers.Size, stop),
            target.HasRows ? worker => SweeperOf(worker).Rows : null
        );
    }

    private KeptDraws Kept => kept ??= new(target, state.Active, workers, EvaluatorOf);

    private StopReason Interruption =>
        settings.Cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;

    public SamplerResult Run()
    {
        if (state.Stage is null)
        {
            var search = new PriorSearch(target, state.Seed, workers, EvaluatorOf);
            if (!search.Run(warmup.PriorPoints, MustStop))
            {
                Offer(isLast: true);
                return Unfinished(search.Records, search.Work);
            }

            state.Spent = search.Work;
            new Warmup(state, settings.Ess, workers, null).Start(search.Records);
        }

        var converged = false;
        while (!(converged = Step()) && !MustStop())
        {
            Report();
            Offer(isLast: false);
        }

        Offer(isLast: true);
        if (state.IsSampling && state.Recorded > 0)
        {
            Report();
            return Result(
                Kept,
                converged ? summaries : Kept.Summarise(),
                converged ? StopReason.Converged : Interruption,
                inWarmup: false
            );
        }

        return Unfinished(Positions(), default);
    }

    private bool MustStop() => settings.Cancellation.IsCancellationRequested || clock.Elapsed >= settings.MaxTime;

    private Sweeper SweeperOf(int worker) => sweepers[worker] ??= new(target);

    private ITargetEvaluator EvaluatorOf(int worker) => SweeperOf(worker).Evaluator;

    /// <summary>Works until the next pause or the end of the stage. Returns whether the run has converged.</summary>
    private bool Step()
    {
        Walk();
        if (state.IsSampling)
        {
            Kept.Extend(state.Recorded);
        }

        if (state.Recorded < state.Stage!.Records)
        {
            return false;
        }

        BookTime();
        if (state.IsSampling)
        {
            return Check();
        }

        try
        {
            if (!MustStop())
            {
                warmup.Advance();
            }
        }
        catch (OperationCanceledException)
        {
            // The stage stands finished, so a resumed run plans the next one from the same state.
        }

        return false;
    }

    private void Walk()
    {
        var (stage, walkers, pause) = (state.Stage!, state.Active, clock.Elapsed + PauseEvery);
        var needed = (walkers.Count + Sweeper.MaxWalkers - 1) / Sweeper.MaxWalkers;
        var groups = Math.Min(walkers.Count, (needed + workers.Size - 1) / workers.Size * workers.Size);
        workers.For(groups, (worker, group) =>
        {
            var members = walkers.AsSpan()[(walkers.Count * group / groups)..(walkers.Count * (group + 1) / groups)];
            var sweeper = SweeperOf(worker);
            var working = !MustStop();
            while (working)
            {
                working = sweeper.Advance(stage, members) && clock.Elapsed < pause && !MustStop();
            }
        });
    }

    /// <summary>
    /// Judges the kept draws. Short of convergence, it sets the next check for when they should suffice, or starts afresh.
    /// </summary>
    private bool Check()
    {
        var stage = state.Stage!;
        summaries = Kept.Summarise();
        var judged = summaries.Any(summary => summary.Varies) ? summaries : Kept.SummariseCoordinates();
        (shareAtCheck, sweepsAtCheck) = (Verdict.Progress(judged, settings.Ess), stage.Sweeps);
        if (judged.Any(summary => summary.Varies) && judged.All(summary => summary.HasConverged(settings.Ess)))
        {
            state.RestartsLeft = 0;
            return true;
        }

        if (warmup.IsWorthRestarting(shareAtCheck))
        {
            (kept, summaries, shareAtCheck, sweepsAtCheck) = (null, [], 0, 0);
            warmup.Restart();
            return false;
        }

        var wanted = Math.Max(4L * settings.Ess, 500L * state.Chains);
        var mostRecords = (int)
            Math.Max(4 * Verdict.FewestDraws, Math.Min(wanted, Sampler.MostDraws(target)) / state.Chains);
        var records = (int)Math.Ceiling(stage.Records * Math.Clamp(1.02 / shareAtCheck, 1.05, 1.6));
        if (records > mostRecords)
        {
            Kept.Halve();
            (stage, records) = (stage with { Spacing = 2 * stage.Spacing }, (records / 2) + 1);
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

    private void Offer(bool isLast)
    {
        BookTime();
        settings.Checkpoints?.Offer(stream => Checkpoint.Write(stream, state), isLast);
    }

    private void Report()
    {
        if (settings.Progress is not { } report)
        {
            return;
        }

        var stage = state.Stage!;
        var sweeps = state.Active.Average(walker => walker.Sweeps);
        var fraction = stage.Phase switch
        {
            SamplerPhase.Tempering => Math.Sqrt(stage.Power),
            SamplerPhase.Learning => 1 - Math.Pow(0.7, state.Rounds + (sweeps / stage.Sweeps)),
            _ => sweepsAtCheck == 0 ? 0.25 * sweeps / stage.Sweeps : Math.Min(1, shareAtCheck * sweeps / sweepsAtCheck),
        };
        report(new(stage.Phase, fraction, Verdict.WorstEss(summaries), Verdict.WorstRhat(summaries)));
    }

    private double[] Positions()
    {
        var length = state.Dimension + 2;
        var records = new double[state.Walkers.Length * length];
        for (var i = 0; i < state.Walkers.Length; i++)
        {
            state.Walkers[i].WriteTo(records.AsSpan(i * length, length));
        }

        return records;
    }

    /// <summary>Deals warm-up's points out among the chains, or among fewer if there are not enough.</summary>
    private SamplerResult Unfinished(double[] records, Tally search)
    {
        var length = state.Dimension + 2;
        var count = Math.Min(records.Length / length, state.Walkers.Length);
        var chains = new Walker[Math.Clamp(count, 1, state.Chains)];
        var each = count / chains.Length;
        for (var i = 0; i < chains.Length; i++)
        {
            chains[i] = new(state.Dimension, 0, state.Walkers[i].Random)
            {
                Trail = records[(i * each * length)..((i + 1) * each * length)],
            };
        }

        var draws = new KeptDraws(target, chains, workers, EvaluatorOf);
        draws.Extend(each);
        state.Spent += search;
        return Result(draws, draws.Summarise(), Interruption, inWarmup: true) with { Chains = chains.Length };
    }

    private SamplerResult Result(KeptDraws draws, QuantitySummary[] final, StopReason stop, bool inWarmup)
    {
        var (before, after) = inWarmup ? (state.Spent + state.Current, default) : (state.Spent, state.Current);
        var (moves, sheet) = (Schedule.For(state.Kind).Moves, state.SheetWork);
        return new()
        {
            QuantityNames = target.QuantityNames,
            Chains = state.Chains,
            Quantities = [.. Enumerable.Range(0, final.Length).Select(draws.Quantity)],
            Points = draws.Columns(0, state.Dimension),
            LogPrior = draws.Columns(state.Dimension, 1),
            LogLikelihood = draws.Columns(state.Dimension + 1, 1),
            Thin = inWarmup ? 1 : (int)Math.Round((double)after.Proposed / (state.Chains * draws.Length)),
            Summaries = final,
            Stop = stop,
            Reason = stop == StopReason.Converged ? null : Verdict.Explain(stop, inWarmup, final, settings.Ess),
            InWarmup = inWarmup,
            Acceptance =
            [
                .. state
                    .Tallies()
                    .Select((tally, i) => new MoveAcceptance(moves[i].Name, tally.Proposed, tally.Accepted))
                    .Append(new(SheetPlan.JumpName, sheet.Jumps.Proposed, sheet.Jumps.Accepted))
                    .Append(new(SheetPlan.SlideName, sheet.Slides.Proposed, sheet.Slides.Accepted))
                    .Where(move => move.Proposed > 0),
            ],
            Warmup = new(before.Proposed, before.Failures, state.WarmupTime),
            Sampling = new(after.Proposed, after.Failures, state.SamplingTime),
        };
    }
}
