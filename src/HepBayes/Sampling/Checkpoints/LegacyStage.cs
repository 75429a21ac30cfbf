using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Kernels.Sheets;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Checkpoints;

/// <summary>Reads the stage and chains of formats 1 and 2. Format 1 ends before the sheet moves' part.</summary>
internal static class LegacyStage
{
    private const int UnusedBytes = 12;

    public static Stage Read(BinaryReader reader, int format, RunState state, ITarget target)
    {
        var header = reader.ReadValue<Header>();
        var inverseTemperature = reader.ReadDouble();
        var schedule = MoveSchedule.For(state.Kind) with
        {
            FinalProposals = header.FinalProposals,
            LocalMoves = reader.ReadDouble(),
            LocalRate = new(reader.ReadDouble()),
            Steps = reader.ReadArray(),
        };
        reader.ReadBytes(UnusedBytes);
        var map = reader.ReadMap();
        var archive = reader.ReadArray();
        var mixture = new Mixture(reader.ReadMany(header.Components, SavedProposal.ReadComponent), header.Exponent);
        var kernel = SheetKernel.Around(new(state.Kind, new(map, mixture, archive), schedule), target);
        Array.ForEach(state.Chains, chain => ReadChain(reader, chain, schedule.Moves.Count));
        if (format > 1 && kernel is SheetKernel sheets)
        {
            kernel = sheets with { Plan = reader.ReadPlan(), Atlas = reader.ReadAtlas() };
            foreach (var chain in state.Chains.Take(header.Chains))
            {
                SheetState.Add(chain, new(Visits: reader.ReadInt64(), Jumps: reader.ReadValue<Counts>().Tally));
            }
        }

        return new(header.Phase, inverseTemperature, kernel, header.Chains, header.Records, header.Spacing);
    }

    private static void ReadChain(BinaryReader reader, Chain chain, int moves)
    {
        chain.Random.State = reader.ReadValue<RandomState>();
        chain.Sweeps = reader.ReadInt64();
        chain.Attach(new SheetState());
        SheetState.Add(chain, new(Solves: reader.ReadInt64(), Slides: reader.ReadValue<Counts>().Tally));
        chain.LogPrior = reader.ReadDouble();
        chain.LogLikelihood = reader.ReadDouble();
        var logJacobian = reader.ReadDouble();
        var logMixture = reader.ReadDouble();
        reader.ReadArray().CopyTo(chain.Point, 0);
        var standard = reader.ReadArray();
        chain.Trail.Restore(reader);
        var counts = reader.ReadValues<Counts>(moves);
        chain.Work += new Work(counts.Sum(move => move.Tally.Proposed), counts.Sum(move => move.Failures));
        var tallies = Array.ConvertAll(counts, move => move.Tally);
        chain.Attach(new MetropolisState(standard, tallies) { LogJacobian = logJacobian, LogMixture = logMixture });
    }

    /// <summary>A tally as those formats hold it.</summary>
    internal readonly record struct Counts(Tally Tally, long Failures);

    private readonly record struct Header(
        SamplerPhase Phase,
        int Chains,
        int Records,
        int Spacing,
        int FinalProposals,
        int Exponent,
        int Components
    );
}
