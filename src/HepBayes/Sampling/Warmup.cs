using HepBayes.Numerics;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling;

/// <summary>
/// Plans each stage from the one before. Tempering is waste-free sequential Monte Carlo (Dau and Chopin 2022): every recorded point is
/// reweighted, not only the last. Learning stages then grow for as long as they are cheap beside the sampling to come, with fewer
/// walkers on longer trails, which reach and measure what short ones miss. Work is counted in proposals, never by the clock.
/// </summary>
internal sealed class Warmup(RunState state, int ess, WorkerPool workers, Func<int, IRowEvaluator>? rowsOf)
{
    private const int MostRounds = 10;
    private const int FewestWalkers = 64;
    private const double Growth = 1.6;
    private const double MostRecordedValues = 2e6;

    /// <summary>The share of the effective sample that a rise in the likelihood's power keeps.</summary>
    private const double KeptByRise = 0.5;

    /// <summary>A flow is learned once the share of independence draws accepted falls below this.</summary>
    private const double PoorAcceptance = 0.25;

    /// <summary>R-hat's excess over 1 is about the chains over the ESS, so it needs this ESS for each chain.</summary>
    private const int EssPerChain = 125;

    public int PriorPoints => state.Dimension <= 2 ? 512 : 1024;

    private int TemperingRecords => Math.Clamp(state.Dimension * 3 / 4, 4, 24);

    /// <summary>Starts from the points that the prior gave.</summary>
    public void Start(double[] records)
    {
        var pool = new Pool(state.Dimension, [records]);

        // A handful of points must first spread over the prior, or tempering would follow their accidents.
        Temper(pool, pool.Count, Schedule.For(state.Kind), spacing: 1, mayRise: pool.Count >= PriorPoints / 4);
    }

    /// <summary>Follows a finished warm-up stage with the next stage.</summary>
    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void Advance()
    {
        var (stage, work) = (state.Stage!, state.Current.Proposed);
        var pool = new Pool(state.Dimension, [.. state.Active.Select(walker => walker.Trail)]);
        var (worst, mean) = pool.CorrelationTime();
        var (sheet, hadFlow) = (stage.Schedule.Sheet, stage.Proposal.Chart.Flow.Conditionals.Length > 0);
        sheet = rowsOf is null ? sheet : sheet.Tuned(state.Tallies()[0], hadFlow, state.SheetWork);
        var schedule = (stage.Schedule with { Sheet = sheet }).Tuned(state.Tallies());
        var effective = Math.Max(pool.Count / mean, stage.Walkers);

        // The sweeps of the new schedule that match one record of the old.
        var perRecord = stage.Spacing * stage.Schedule.ProposalsPerSweep / schedule.ProposalsPerSweep;
        if (stage.Power < 1)
        {
            var sweeps = Math.Min(2 * worst * perRecord, (40 + (12 * state.Dimension)) / schedule.ProposalsPerSweep);
            Temper(pool, effective, schedule, (int)Math.Max(1, Math.Round(sweeps / TemperingRecords)), mayRise: true);
            return;
        }

        var proposal = Fit(
            pool.Distinct([.. Enumerable.Repeat(1.0 / pool.Count, pool.Count)], 1),
            effective,
            tilt: 0.7,
            1,
            sheet
        );
        state.Rounds++;
        var needed = Math.Max(ess, EssPerChain * state.Chains);
        var hasMixed = stage.Records >= 6 * worst && state.Rounds >= 2;
        var isCheap = needed * worst * work / pool.Count <= 0.6 * (state.Spent.Proposed + work);

        // An atlas has far fewer numbers to learn than a flow, and gains little from more points than these.
        var isMapped = sheet.Use == SheetUse.Leading && effective >= 8 * Triangular.Size(state.Dimension);
        if ((hasMixed && (isCheap || isMapped)) || state.Rounds >= MostRounds)
        {
            var spacing = (int)Math.Max(1, 0.6 * worst * perRecord);
            var records = Math.Max(Verdict.FewestDraws, ess / 2 / state.Chains);
            state.Begin(new(SamplerPhase.Sampling, 1, proposal, schedule, state.Chains, records, spacing));
        }
        else
        {
            Learn(proposal, schedule, Growth * pool.Count * perRecord, mean * perRecord);
        }
    }

    /// <summary>Whether the sampling still to come, with this share of it done, is several times all the work so far.</summary>
    public bool IsWorthRestarting(double share)
    {
        var (done, all) = (state.Current.Proposed, (state.Spent + state.Current).Proposed);
        return state.RestartsLeft > 0 && done > 0.2 * all && done * (1 - share) > 3.5 * all * share;
    }

    /// <summary>Gives up the kept draws, and learns for half as long again as the run has taken.</summary>
    public void Restart()
    {
        var stage = state.Stage!;
        var sweeps =
            0.5 * stage.Sweeps * stage.Walkers * (state.Spent + state.Current).Proposed / state.Current.Proposed;
        state.RestartsLeft--;
        Learn(stage.Proposal, stage.Schedule, sweeps, stage.Spacing);
    }

    /// <param name="allSweeps">The sweeps of all walkers together.</param>
    /// <param name="correlationTime">In sweeps. Records much closer than this would only repeat each other.</param>
    private void Learn(Proposal proposal, Schedule schedule, double allSweeps, double correlationTime)
    {
        var walkers = Math.Min(
            state.Walkers.Length,
            Math.Max(Math.Max(state.Chains, FewestWalkers), state.Stage!.Walkers / 2)
        );
        var sweeps = Math.Max(4, allSweeps / walkers);
        var mostRecords = Math.Max(16, MostRecordedValues / (walkers * (state.Dimension + 2)));
        var spacing = (int)Math.Max(Math.Ceiling(sweeps / mostRecords), Math.Min(sweeps / 16, 0.1 * correlationTime));
        state.Begin(new(SamplerPhase.Learning, 1, proposal, schedule, walkers, (int)(sweeps / spacing), spacing));
    }

    private void Temper(Pool pool, double effective, Schedule schedule, int spacing, bool mayRise)
    {
        var (power, logLikelihoods, weights) = (state.Stage?.Power ?? 0, pool.LogLikelihoods(), new double[pool.Count]);
        var rise = mayRise ? Tempering.Rise(logLikelihoods, 1 - power, KeptByRise) : 0;
        var kept = Tempering.Weigh(logLikelihoods, rise, weights);
        power = rise == 1 - power ? 1 : Math.Min(1, power + rise);
        var proposal = Fit(pool.Distinct(weights, power), kept * effective, tilt: 0.5, power, schedule.Sheet);

        var random = state.Walkers[0].Random;
        var chosen = Tempering.Resample(weights, state.Walkers.Length, random.NextDouble());
        random.Shuffle(chosen);
        for (var i = 0; i < chosen.Length; i++)
        {
            state.Walkers[i].MoveTo(pool[chosen[i]]);
        }

        var phase = power < 1 ? SamplerPhase.Tempering : SamplerPhase.Learning;
        state.Begin(new(phase, power, proposal, schedule, chosen.Length, TemperingRecords, spacing));
    }

    private Proposal Fit(WeightedPoints points, double effective, double tilt, double power, SheetPlan sheet)
    {
        var (learner, last) = (new ProposalLearner(points, effective, workers), state.Stage?.Proposal);
        if (state.Kind == SamplerKind.Haario)
        {
            return learner.Linear();
        }

        // Larger models have dearer solves, which pay for more training.
        var independent = state.Tallies()[0];
        var needsFlow = last?.Chart.Flow.Gain > 0.1 || independent.Accepted < PoorAcceptance * independent.Proposed;
        var training =
            needsFlow && sheet.Use != SheetUse.Leading
                ? Math.Min(0.4 * state.Dimension * state.Current.Proposed, 300.0 * points.Count)
                : 0;
        var proposal = learner.Learn(
            last,
            training,
            tilt,
            new RandomStream(state.Seed, long.MinValue + state.Spent.Proposed).NextInt64()
        );
        if (sheet.Use == SheetUse.None)
        {
            return proposal;
        }

        var survey = Survey.Of(points, (int)Math.Clamp(3 * effective, 1024, 8192), power, workers, rowsOf!);
        var atlas = new AtlasLearner(survey, Math.Min(effective, survey.Sites.Length), workers).Learn(last?.Atlas);
        state.Spent += new Tally(survey.Solves, 0, 0);
        return proposal with { Atlas = atlas };
    }
}
