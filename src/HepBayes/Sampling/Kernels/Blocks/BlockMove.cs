using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Blocks;

/// <summary>
/// Independent blocks, each with a mixture learned for it alone. <see cref="BlockStepper"/> makes the move.
/// </summary>
internal sealed record BlockMove(Block[] Blocks, Proposal[] Proposals)
{
    public const string Name = "blocks";

    /// <param name="effective">How many independent draws the trails are worth.</param>
    public static BlockMove Learn(Block[] blocks, IReadOnlyList<Trail> trails, double effective, WorkerPool workers)
    {
        var proposals = new Proposal[blocks.Length];
        var count = trails.Sum(trail => trail.Count);
        workers.For(blocks.Length, b =>
        {
            var coordinates = blocks[b].Coordinates;
            var values = trails.SelectMany(trail =>
                Enumerable.Range(0, trail.Count).SelectMany(n => coordinates.Select(i => trail[n].Point[i]))
            );
            var points = new WeightedPoints(
                coordinates.Length,
                [.. values],
                [.. Enumerable.Repeat(1.0 / count, count)]
            );
            var learned = new ProposalLearner(points, effective, new(1)).Learn(null, training: 0, tilt: 0, seed: 0);
            proposals[b] = learned with { Archive = [] };
        });
        return new(blocks, proposals);
    }

    public static BlockMove? Restore(BinaryReader reader)
    {
        var blocks = reader.ReadMany(reader.ReadInt32(), own => new Block(own.ReadArray<int>(), own.ReadArray<int>()));
        return blocks.Length == 0 ? null : new(blocks, reader.ReadMany(blocks.Length, SavedProposal.ReadProposal));
    }

    public static void Save(BinaryWriter writer, BlockMove? move)
    {
        writer.Write(move?.Blocks.Length ?? 0);
        foreach (var block in move?.Blocks ?? [])
        {
            writer.WriteArray(block.Coordinates);
            writer.WriteArray(block.Terms);
        }

        Array.ForEach(move?.Proposals ?? [], writer.WriteProposal);
    }
}
