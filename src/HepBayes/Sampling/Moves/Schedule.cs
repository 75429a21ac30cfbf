using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling.Moves;

/// <summary>
/// The moves of a sweep: a random number of local moves, then <paramref name="Block"/> proposals by the first move. Where the block is
/// longer than one, that move must not depend on the walker's place, since the block is evaluated as a whole.
/// </summary>
/// <param name="Moves">The block's move, then the local ones.</param>
/// <param name="Steps">Each move's step.</param>
/// <param name="Block">The proposals that end a sweep.</param>
/// <param name="Locals">The mean number of local moves in a sweep.</param>
/// <param name="Boost">How that number depends on the walker's place.</param>
internal sealed record Schedule(
    IReadOnlyList<IMove> Moves,
    double[] Steps,
    int Block,
    double Locals,
    Boost Boost = default
)
{
    public const int LargestBlock = 4;

    private const double WantedAcceptance = 0.27;

    public SheetPlan Sheet { get; init; } = new();

    public double ProposalsPerSweep => Block + Locals + Sheet.SolvesPerSweep;

    public static Schedule For(SamplerKind kind) =>
        kind == SamplerKind.Haario
            ? new([new RandomWalkMove()], [1], 1, 0)
            : new(
                [new IndependenceMove(), new CrankNicolsonMove(), new DifferentialMove(), new RandomWalkMove()],
                [1, 0.7, 1, 0.7],
                2,
                1
            );

    /// <summary>The index of a walker's next move: 0 for the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Choose(double excess, RandomStream random) =>
        Boost.ChoosesLocal(Locals, excess, random) ? random.Next(1, Moves.Count) : 0;

    /// <summary>Steers each step towards a good acceptance rate, and favours independence draws as far as they outrun the rest.</summary>
    public Schedule Tuned(Tally[] tallies)
    {
        var steps = (double[])Steps.Clone();
        for (var i = 0; i < steps.Length; i++)
        {
            var rate = (tallies[i].Accepted + WantedAcceptance) / (tallies[i].Proposed + 1);
            steps[i] = Math.Clamp(steps[i] * Math.Clamp(Math.Pow(rate / WantedAcceptance, 0.7), 0.3, 2), 1e-6, 2);
        }

        if (Moves.Count == 1)
        {
            return this with { Steps = steps };
        }

        if (Sheet.Use == SheetUse.Leading)
        {
            return this with { Steps = steps, Block = 1, Locals = 1 };
        }

        var accepted = (tallies[0].Accepted + 1.0) / (tallies[0].Proposed + 1);
        var block = accepted > 0.5 ? 2 : LargestBlock;
        var localsEach = Math.Clamp(0.07 / Math.Sqrt(accepted), 0.1, 4) * (1.1 - accepted);
        return this with { Steps = steps, Block = block, Locals = block * localsEach };
    }
}
