using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>The moves of a sweep: a random number of local moves, then a few proposals by the final move.</summary>
/// <param name="Moves">The final move, then the local ones.</param>
/// <param name="Steps">Each move's step.</param>
/// <param name="FinalProposals">They are evaluated together, so if several they must not depend on the place.</param>
/// <param name="LocalMoves">The mean number of local moves in a sweep.</param>
/// <param name="LocalRate">How that number depends on the chain's place.</param>
internal sealed record MoveSchedule(
    IReadOnlyList<IMove> Moves,
    double[] Steps,
    int FinalProposals,
    double LocalMoves,
    LocalMoveRate LocalRate = default
)
{
    public const int FinalMove = 0;

    /// <summary>Several independence draws at once fill the lanes when chains are few. Guessed.</summary>
    public const int MaxFinalProposals = 4;

    /// <summary>
    /// More would be wasted where over <see cref="GoodAcceptance"/> are accepted, and in tempering, whose many chains
    /// fill the lanes anyway. Measured on gansu-hbv, 6 seeds: four in tempering made warm-up a quarter longer.
    /// </summary>
    private const int MinFinalProposals = 2;

    private const double GoodAcceptance = 0.5;

    /// <summary>Near a random walk's optimum of 0.234, which is higher in few dimensions. Guessed.</summary>
    private const double WantedAcceptance = 0.27;

    /// <summary>A step changes by this power of the miss in acceptance: under 1, so as not to swing. Guessed.</summary>
    private const double StepDamping = 0.7;

    /// <summary>The first step of moves in standard coordinates: short, as the first map is rough. Guessed.</summary>
    private const double FirstStep = 0.7;

    /// <summary>
    /// Local moves for each independence draw, times the root of those draws' acceptance. Measured on china-hbv and
    /// gansu-hbv, 24 seeds: 0.15 took 4% more solves.
    /// </summary>
    private const double LocalShare = 0.08;

    /// <summary>
    /// Local moves dwindle as acceptance nears this. It is well above 1, since a proposal that fits the bulk can still
    /// miss a long tail. Guessed.
    /// </summary>
    private const double LocalFade = 1.5;

    /// <summary>One stage's luck must not change a step by more than these factors. Guessed.</summary>
    private static readonly Limits StepChange = new(0.3, 2);

    /// <summary>In widths of the target: beyond 2 a local move is no longer local. Guessed.</summary>
    private static readonly Limits StepSize = new(1e-6, 2);

    /// <summary>For each independence draw. Neither kind of move may crowd out the other. Guessed.</summary>
    private static readonly Limits LocalsPerDraw = new(0.1, 2);

    public double ProposalsPerSweep => FinalProposals + LocalMoves;

    public static MoveSchedule For(SamplerKind kind) =>
        kind == SamplerKind.Haario
            ? new([new RandomWalkMove()], [1], FinalProposals: 1, LocalMoves: 0)
            : new(
                [new IndependenceMove(), new CrankNicolsonMove(), new DifferentialMove(), new RandomWalkMove()],
                [1, FirstStep, 1, FirstStep],
                MinFinalProposals,
                LocalMoves: 1
            );

    public static MoveSchedule Restore(BinaryReader reader, SamplerKind kind) =>
        new(For(kind).Moves, reader.ReadArray(), reader.ReadInt32(), reader.ReadDouble(), new(reader.ReadDouble()));

    public void Save(BinaryWriter writer)
    {
        writer.WriteArray(Steps);
        writer.Write(FinalProposals);
        writer.Write(LocalMoves);
        writer.Write(LocalRate.Level);
    }

    /// <summary>The index of a chain's next move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Choose(double logImportanceRatio, RandomStream random) =>
        LocalRate.ChoosesLocal(LocalMoves, logImportanceRatio, random) ? random.Next(1, Moves.Count) : FinalMove;

    /// <summary>Steers the steps to a good acceptance, and favours independence draws as far as they succeed.</summary>
    public MoveSchedule Tuned(Tally[] tallies, bool isTempering)
    {
        var tuned = this with { Steps = [.. Steps.Zip(tallies, TunedStep)] };
        if (Moves.Count == 1)
        {
            return tuned;
        }

        var accepted = (tallies[FinalMove].Accepted + 1.0) / (tallies[FinalMove].Proposed + 1);
        var proposals = isTempering || accepted > GoodAcceptance ? MinFinalProposals : MaxFinalProposals;
        var localsEach = LocalsPerDraw.Clamp(LocalShare / Math.Sqrt(accepted)) * (LocalFade - accepted);
        return tuned with { FinalProposals = proposals, LocalMoves = proposals * localsEach };
    }

    private static double TunedStep(double step, Tally tally)
    {
        var rate = (tally.Accepted + WantedAcceptance) / (tally.Proposed + 1);
        return StepSize.Clamp(step * StepChange.Clamp(Math.Pow(rate / WantedAcceptance, StepDamping)));
    }
}
