namespace HepBayes.Sampling;

/// <summary>
/// Plans each stage from the one before. Tempering is waste-free sequential Monte Carlo (Dau and Chopin 2022): every recorded point is
/// reweighted, not only the last. Learning stages then double in length for as long as that is cheap beside the sampling to come.
/// No decision depends on the clock.
/// </summary>
internal sealed class Warmup(RunState state, int ess, Crew crew)
{
    private const int MostRounds = 9;

    /// <summary>The records of each walker in a tempering stage.</summary>
    private int TemperingRecords => (int)Knob.Get("trec", Math.Clamp(state.Dimension * 3 / 4, 4, 24));

    public int PriorPoints => state.Dimension <= 2 ? 512 : 1024;

    /// <summary>Starts from the points that the prior gave.</summary>
    public void Start(double[] records)
    {
        var pool = new Pool(state.Dimension, [records]);

        // A handful of points must first spread over the prior, or tempering would follow their accidents.
        Temper(pool, pool.Count, 0, Schedule.For(state.Kind), spacing: 1, mayRise: pool.Count >= PriorPoints / 4);
    }

    /// <summary>Follows a finished warm-up stage with the next stage.</summary>
    public void Advance()
    {
        var stage = state.Stage!;
        var pool = new Pool(state.Dimension, Array.ConvertAll(state.Walkers, walker => walker.Trail));
        var (worst, mean) = pool.CorrelationTime();
        var schedule = stage.Schedule.Tuned(state.Tallies());
        var effective = Math.Max(pool.Count / mean, state.Walkers.Length);
        var perRecord = (double)state.Current.Proposed / pool.Count;
        var cost = worst * perRecord;
        Knob.Log($"{stage.Phase} b={stage.Power:g3} K={stage.Proposal.Mixture.Components.Length} rec={stage.Records}x{stage.Spacing} loc={stage.Schedule.Block}+{stage.Schedule.Locals:f1} tau={worst:f1}/{mean:f1} cost={cost:f0} eff={effective:f0} spent={(state.Spent + state.Current).Proposed} t={state.WarmupTime.TotalSeconds:f2} acc={string.Join(" ", state.Tallies().Select((t, i) => $"{(double)t.Accepted / t.Proposed:f3}/{stage.Schedule.Steps[i]:f2}"))}");
        if (stage.Power < 1)
        {
            var sweeps = Math.Min(Knob.Get("tsweep", 1) * cost, 40 + (20 * state.Dimension)) / schedule.ProposalsPerSweep;
            Temper(pool, effective, stage.Power, schedule, (int)Math.Ceiling(sweeps / TemperingRecords), mayRise: true);
            return;
        }

        state.Rounds++;
        var weights = new double[pool.Count];
        Array.Fill(weights, 1.0 / weights.Length);
        var proposal = Fit(pool.Distinct(weights, 1), effective, Training());
        var hasMixed = stage.Records >= Knob.Get("mixed", 3) * worst && state.Rounds >= 2;
        var isCheap = cost * Math.Max(ess, 125 * state.Chains) <= Knob.Get("ratio", 0.6) * (state.Spent + state.Current).Proposed;
        if ((hasMixed && isCheap) || state.Rounds >= MostRounds)
        {
            var spacing = (int)Math.Max(1, Knob.Get("thin", 0.4) * cost / schedule.ProposalsPerSweep);
            state.Begin(new(SamplerPhase.Sampling, 1, proposal, schedule, Math.Max(Verdict.FewestDraws, ess / state.Chains), spacing));
        }
        else
        {
            Learn(proposal, schedule, Knob.Get("grow", 1.6) * state.Current.Proposed, mean * perRecord);
        }
    }

    /// <summary>Gives up the kept draws, and learns for as long again as they took.</summary>
    public void Restart()
    {
        state.RestartsLeft--;
        Learn(state.Stage!.Proposal, state.Stage.Schedule, state.Current.Proposed / 2.0, 0);
    }

    private double Training()
    {
        var independent = state.Tallies()[0];
        var isNeeded = state.Stage?.Proposal.Chart.Flow.Gain > 0.1 || independent.Accepted < Knob.Get("need", 0.25) * independent.Proposed;
        return isNeeded ? Knob.Get("train", 0.4) * state.Dimension * state.Current.Proposed : 0;
    }

    private Proposal Fit(WeightedPoints points, double effective, double training) => state.Kind == SamplerKind.Haario
        ? Proposal.Linear(points, effective, crew)
        : Proposal.Learn(points, effective, state.Stage?.Proposal, training, state.Walkers[0].Random.NextInt64(), crew);

    private void Learn(Proposal proposal, Schedule schedule, double proposals, double cost)
    {
        var sweeps = Math.Max(4, proposals / (state.Walkers.Length * schedule.ProposalsPerSweep));
        var mostRecords = Math.Max(16, Knob.Get("pool", 2e6) / (state.Walkers.Length * (state.Dimension + 2)));
        var spacing = (int)Math.Max(Math.Ceiling(sweeps / mostRecords), Math.Min(sweeps / 16, Knob.Get("lthin", 0.1) * cost / schedule.ProposalsPerSweep));
        state.Begin(new(SamplerPhase.Learning, 1, proposal, schedule, (int)(sweeps / spacing), spacing));
    }

    private void Temper(Pool pool, double effective, double power, Schedule schedule, int spacing, bool mayRise)
    {
        var logLikelihoods = pool.LogLikelihoods();
        var rise = mayRise ? Tempering.Rise(logLikelihoods, 1 - power, Knob.Get("keep", 0.5)) : 0;
        var weights = new double[pool.Count];
        var kept = Tempering.Weigh(logLikelihoods, rise, weights);
        var proposal = Fit(pool.Distinct(weights, power + rise), kept * effective, Training());

        var random = state.Walkers[0].Random;
        var chosen = Tempering.Resample(weights, state.Walkers.Length, random.NextDouble());
        random.Shuffle(chosen);
        for (var i = 0; i < chosen.Length; i++)
        {
            state.Walkers[i].MoveTo(pool[chosen[i]]);
        }

        var next = rise == 1 - power ? 1 : Math.Min(1, power + rise);
        state.Begin(new(next < 1 ? SamplerPhase.Tempering : SamplerPhase.Learning, next, proposal, schedule, TemperingRecords, spacing));
    }
}
