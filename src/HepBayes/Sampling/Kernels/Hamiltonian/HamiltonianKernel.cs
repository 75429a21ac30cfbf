using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels.Blocks;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// Hamiltonian Monte Carlo with paths of equal length in all chains (Hoffman, Radul and Sountsov 2021), so that no lane
/// waits for another. <see cref="HamiltonianPlanner"/> tunes it, and it never tempers.
/// </summary>
/// <param name="Steps">The mean number of leapfrog steps in a path.</param>
/// <param name="StepSizes">What each chain starts the stage with. Chains beyond the end take the last.</param>
internal sealed record HamiltonianKernel(Centring Centring, Metric Metric, double Steps, double[] StepSizes) : IKernel
{
    public const string MoveName = "hamiltonian";

    /// <summary>After so many, most blocks have moved, and more would gain little. Guessed.</summary>
    private const int MaxBlockMoves = 6;

    /// <summary>How exact the gradient is: see <see cref="IGradientTarget.Refinements"/>.</summary>
    public int Refinement { get; init; }

    /// <summary>What precedes each path, where the target has independent blocks and paths alone are slow.</summary>
    public BlockMove? Blocks { get; init; }

    /// <summary>Enough to give blocks about as much work as paths.</summary>
    public int BlockMoves => Blocks is null ? 0 : (int)Math.Clamp(Steps / BlockStepper.Solves, 1, MaxBlockMoves);

    public WarmupHistory History { get; init; }

    public string Name => nameof(HamiltonianKernel);

    public double CostPerSweep => Steps + 1 + (BlockMoves * BlockStepper.Solves);

    public int MinGroup => IGradientEvaluator.Chains;

    public static PathTally TallyOf(IEnumerable<Chain> chains) =>
        chains.Aggregate(default(PathTally), (sum, chain) => sum + chain.State<HamiltonianState>().Tally);

    public static Tally BlockTallyOf(IEnumerable<Chain> chains) =>
        Tally.Sum(chains.Select(chain => chain.State<HamiltonianState>().BlockTally));

    public static HamiltonianKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var centring = new Centring(reader.ReadArray());
        var metric = new Metric(reader.ReadArray(), reader.ReadArray(), reader.ReadArray());
        var kernel = new HamiltonianKernel(centring, metric, reader.ReadDouble(), reader.ReadArray())
        {
            Refinement = reader.ReadInt32(),
            History = reader.ReadValue<WarmupHistory>(),
            Blocks = BlockMove.Restore(reader),
        };
        foreach (var chain in chains)
        {
            chain.Attach(HamiltonianState.Restore(reader, chain.Point.Length));
        }

        return kernel;
    }

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        writer.WriteArray(Centring.Values);
        writer.WriteArray(Metric.Scales);
        writer.WriteArray(Metric.Directions);
        writer.WriteArray(Metric.Variances);
        writer.Write(Steps);
        writer.WriteArray(StepSizes);
        writer.Write(Refinement);
        writer.WriteValue(History);
        BlockMove.Save(writer, Blocks);
        foreach (var chain in chains)
        {
            chain.State<HamiltonianState>().Save(writer);
        }
    }

    /// <summary>
    /// Weighted points teach it nothing: its planner needs each chain's own draws, and their gradients.
    /// </summary>
    public IKernel Adapt(AdaptationInput input) => this;

    public IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inverseTemperature, 1);
        for (var i = 0; i < chains.Count; i++)
        {
            chains[i]
                .Attach(new HamiltonianState(chains[i].Point.Length, StepSizes[Math.Min(i, StepSizes.Length - 1)]));
        }

        return this;
    }

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) =>
        workspace.Get(static own => new HamiltonianStepper(own)).Advance(this, stage, chains);

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains)
    {
        var tally = TallyOf(chains);
        var blocks = BlockTallyOf(chains);
        return [new(MoveName, tally.Paths, tally.Accepted), new(BlockMove.Name, blocks.Proposed, blocks.Accepted)];
    }

    public PathReport Report(IReadOnlyList<Chain> chains)
    {
        var tally = TallyOf(chains);
        var steps = (double)tally.Gradients / tally.Paths;
        return new(tally.Paths, tally.Divergences, steps, StepSizes[0], History.Starts, History.Arrivals);
    }
}

/// <summary>What the planner remembers of earlier stages.</summary>
/// <param name="Starts">The chains that were started independently.</param>
/// <param name="Arrivals">Those of them that came near the highest density found.</param>
/// <param name="Level">The log-likelihood that the better chains had in the last stage of the descent.</param>
/// <param name="Cost">The gradients for an effective draw in the last stage of tuning.</param>
internal readonly record struct WarmupHistory(int Starts, int Arrivals, double Level, double Cost);
