using System.Runtime.CompilerServices;
using HepBayes.Diagnostics;
using HepBayes.Sampling.LevelSets;

namespace HepBayes.Sampling.Moves;

/// <summary>
/// The moves of a sweep: a random number of local moves, then <paramref name="Block"/> proposals by the first move. Where the block is
/// longer than one, that move must not depend on the walker's place, since the block is evaluated as a whole.
/// </summary>
/// <remarks>
/// Independence draws rarely free a walker from a place that the mixture underrates. So local moves come at a rate that rises with the
/// excess, the log of the target over the mixture, and the ratio of the two rates enters their acceptance. This is a jump process that
/// keeps the target, seen at the times of a Poisson clock: the effort goes where it is needed, and the draws need no weights.
/// </remarks>
/// <param name="Moves">The block's move, then the local ones.</param>
/// <param name="Steps">Each move's step.</param>
/// <param name="Block">The proposals that end a sweep.</param>
/// <param name="Locals">The mean number of local moves in a sweep.</param>
/// <param name="Level">The excess at which the rate is that mean.</param>
internal sealed record Schedule(IReadOnlyList<IMove> Moves, double[] Steps, int Block, double Locals, double Level = 0)
{
    public const int LargestBlock = 4;

    private const double WantedAcceptance = 0.27;
    private const double Slope = 0.6;
    private const double LargestLogBoost = 3.5;

    public GlidePlan Glides { get; init; } = new();

    public double ProposalsPerSweep => Block + Locals;

    public static Schedule For(SamplerKind kind) =>
        kind == SamplerKind.Haario
            ? new([new RandomWalkMove()], [1], 1, 0)
            : new([new IndependenceMove(), new CrankNicolsonMove(), new DifferentialMove(), new RandomWalkMove()], [1, 0.7, 1, 0.7], 2, 1);

    /// <summary>The log of the rate of local moves, over <see cref="Locals"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogBoost(double excess) => double.MinNative(double.MaxNative(Slope * (excess - Level), -3), LargestLogBoost);

    /// <summary>The index of a walker's next move: 0 for the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Choose(double excess, RandomStream random) =>
        random.NextDouble() * (1 + (Locals * Math.Exp(LogBoost(excess)))) <= 1 ? 0 : random.Next(1, Moves.Count);

    /// <summary>Sets the level so that walkers with these excesses make the wanted number of local moves on average.</summary>
    public Schedule Levelled(double[] excesses)
    {
        var schedule = this with { Level = Quantiles.Of(excesses, 0.5)[0] };
        for (var i = 0; i < 4; i++)
        {
            var boost = excesses.Average(excess => Math.Exp(schedule.LogBoost(excess)));
            schedule = schedule with { Level = schedule.Level + (Math.Log(boost) / Slope) };
        }

        return schedule;
    }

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

        var accepted = (tallies[0].Accepted + 1.0) / (tallies[0].Proposed + 1);
        var block = accepted > 0.5 ? 2 : LargestBlock;
        var localsEach = Math.Clamp(0.07 / Math.Sqrt(accepted), 0.1, 4) * (1.1 - accepted);
        return this with { Steps = steps, Block = block, Locals = block * localsEach };
    }
}
