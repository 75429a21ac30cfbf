using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.Populations;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;
using static HepBayes.Sampling.Adaptation.WarmupTuning;

namespace HepBayes.Sampling.Adaptation;

/// <summary>
/// Carries several populations from the prior to the posterior, apart, and then merges them. Each is waste-free
/// sequential Monte Carlo (Dau and Chopin 2022): every recorded point is reweighted, not only the last.
/// </summary>
internal sealed class TemperingPlanner(RunState state, WorkerPool workers, Workspace[] workspaces)
{
    /// <summary>Starts from draws of the prior.</summary>
    public void Start(Trail fromPrior)
    {
        // A handful of points must first spread over the prior, or tempering would follow their accidents.
        var isEnough = fromPrior.Count >= MinShareToRise * PriorPoints(state.Dimension);
        var count = Populations(state.Dimension);
        Rise RiseOf(int p)
        {
            int[] all = [.. Enumerable.Range(0, fromPrior.Count - (isEnough ? fromPrior.Count % count : 0))];
            var own = new Trail(state.Dimension);
            Array.ForEach(isEnough ? PopulationsKernel.Part(all, p, count) : all, i => own.Add(fromPrior[i]));
            return new(null, [], new(state.Dimension, [own]), own.Count, correlationTime: 0, mayRise: isEnough);
        }

        Follow([.. Enumerable.Range(0, count).Select(RiseOf)]);
    }

    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    public void Advance()
    {
        // An older checkpoint holds a single population, whose evidence is lost.
        var stage = state.Stage!;
        var members = (stage.Kernel as PopulationsKernel)?.Members
            ?? [new(stage.Kernel, stage.InverseTemperature, double.NegativeInfinity)];
        var rises = new Rise[members.Length];
        workers.For(members.Length, p =>
        {
            var chains = PopulationsKernel.Part(state.Chains, p, members.Length);
            var draws = new WarmupDraws(state.Dimension, Array.ConvertAll(chains, chain => chain.Trail));
            var (worst, mean) = draws.CorrelationTime();
            rises[p] = new(
                members[p],
                chains,
                draws,
                Math.Max(draws.Count / mean, chains.Length),
                worst,
                mayRise: true
            );
        });
        Follow(rises);
    }

    private void Follow(Rise[] rises)
    {
        if (Array.TrueForAll(rises, rise => rise.To == 1))
        {
            Merge(rises);
            return;
        }

        // The threads are shared out among the populations, so that no part of learning is left to one alone.
        var members = new Population[rises.Length];
        var inputs = new AdaptationInput[rises.Length];
        var each = Math.Max(1, workers.Size / rises.Length);
        new WorkerPool(workers.Size / each, workers.Cancellation).For(rises.Length, (worker, p) =>
        {
            var (rise, own) = (rises[p], workspaces[(worker * each)..((worker + 1) * each)]);
            var points = rise.Draws.Distinct(rise.Weights, rise.To);
            inputs[p] = Input(points, rise.Effective, rise.To, rise.Chains, own, stream: p);
            members[p] = new(Adapt(rise, inputs[p]), rise.To, rise.LogEvidence);
        });
        for (var p = 0; p < rises.Length; p++)
        {
            state.Spent += inputs[p].Work;
            Resample(rises[p].Draws, rises[p].Weights, PopulationsKernel.Part(state.Chains, p, rises.Length));
        }

        Begin(SamplerPhase.Tempering, rises.Min(rise => rise.To), new PopulationsKernel(members), rises);
    }

    /// <summary>Populations count equally, unless one has met so little mass that it must have gone astray.</summary>
    private void Merge(Rise[] rises)
    {
        var best = rises.MaxBy(rise => rise.LogEvidence)!;
        var kept = Array.FindAll(rises, rise => rise.LogEvidence >= best.LogEvidence - MaxEvidenceGap);
        var draws = new WarmupDraws(state.Dimension, [.. kept.SelectMany(rise => rise.Draws.Trails)]);
        double[] weights = [.. kept.SelectMany(rise => rise.Weights.Select(weight => weight / kept.Length))];
        Chain[] chains = [.. kept.SelectMany(rise => rise.Chains)];
        var input = Input(draws.Distinct(weights, 1), kept.Sum(rise => rise.Effective), 1, chains, workspaces, 0);
        var kernel = Adapt(best, input);
        state.Spent += input.Work;
        var logEvidence = Moments.LogSumExp([.. kept.Select(rise => rise.LogEvidence)]) - Math.Log(kept.Length);
        state.Search = state.Search with
        {
            Populations = rises.Length,
            LogEvidence = state.Search.LogPossibleShare + logEvidence,
        };
        Resample(draws, weights, state.Chains);
        Begin(SamplerPhase.Learning, 1, kernel, kept);
    }

    private IKernel Adapt(Rise rise, AdaptationInput input) =>
        rise.Before?.Kernel.Adapt(input) ?? KernelCatalog.First(state.Kind, input);

    private AdaptationInput Input(
        WeightedPoints points,
        double effective,
        double inverseTemperature,
        Chain[] chains,
        Workspace[] own,
        int stream
    ) =>
        new()
        {
            Points = points,
            Effective = effective,
            InverseTemperature = inverseTemperature,
            IsTempering = true,
            Chains = chains,
            Seed = state.SeedForAdapting(stream),
            Workers = new(own.Length, workers.Cancellation),
            Workspaces = own,
        };

    private static void Resample(WarmupDraws draws, double[] weights, Chain[] chains)
    {
        var random = chains[0].Random;
        var chosen = Resampling.Systematic(weights, chains.Length, random.NextDouble());
        random.Shuffle(chosen);
        for (var i = 0; i < chosen.Length; i++)
        {
            chains[i].MoveTo(draws[chosen[i]]);
        }
    }

    private void Begin(SamplerPhase phase, double inverseTemperature, IKernel kernel, Rise[] rises)
    {
        var solvesPerRecord = state.Stage is { } last ? last.Spacing * last.Kernel.CostPerSweep : 0;
        var toMix = TemperingLength * rises.Average(rise => rise.CorrelationTime) * solvesPerRecord;
        var sweeps = Math.Min(toMix, MaxTemperingSolves(state.Dimension)) / kernel.CostPerSweep;
        var records = TemperingRecords(state.Dimension);
        var spacing = (int)Math.Max(1, Math.Round(sweeps / records));
        state.Begin(new(phase, inverseTemperature, kernel, state.Chains.Length, records, spacing));
    }

    /// <summary>One population's draws, reweighted for the next inverse temperature.</summary>
    private sealed class Rise
    {
        /// <param name="before">Null for draws of the prior.</param>
        public Rise(
            Population? before,
            Chain[] chains,
            WarmupDraws draws,
            double effective,
            double correlationTime,
            bool mayRise
        )
        {
            Before = before;
            Chains = chains;
            Draws = draws;
            CorrelationTime = correlationTime;
            var from = before?.InverseTemperature ?? 0;
            var logLikelihoods = draws.LogLikelihoods();
            var rise = mayRise && from < 1 ? Tempering.Rise(logLikelihoods, 1 - from, KeptByRise) : 0;
            To = rise == 1 - from ? 1 : Math.Min(1, from + rise);
            Weights = new double[draws.Count];
            Effective = effective * Tempering.Weigh(logLikelihoods, rise, Weights);
            var logMean =
                Moments.LogSumExp(Array.ConvertAll(logLikelihoods, value => rise * value)) - Math.Log(draws.Count);
            LogEvidence = (before?.LogEvidence ?? 0) + logMean;
        }

        public Population? Before { get; }

        public Chain[] Chains { get; }

        public WarmupDraws Draws { get; }

        /// <summary>In records, for the slowest coordinate.</summary>
        public double CorrelationTime { get; }

        public double To { get; }

        public double[] Weights { get; }

        public double Effective { get; }

        public double LogEvidence { get; }
    }
}
