using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Modes;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.ModeJumps;

/// <summary>
/// Begins each sweep of another kernel with an independence proposal from a mixture of the weighed peaks. It works in
/// the target's own coordinates, so it reaches a mode however narrow, and however badly the learned map suits it.
/// </summary>
internal sealed class ModeJumpKernel : IRelocatable
{
    public const string MoveName = "mode-jump";

    /// <summary>Every peak costs a density for each jump. Guessed.</summary>
    private const int MaxPeaks = 128;

    /// <summary>This share of the jumps is spread evenly, so that light peaks are visited often. Guessed.</summary>
    private const double EvenShare = 0.2;

    /// <summary>Below this, the peaks describe the posterior too badly to be worth a solve a sweep. Guessed.</summary>
    private const double MinAcceptance = 0.005;

    private readonly IRelocatable inner;
    private readonly Peak[] peaks;
    private readonly double[] weights;

    /// <summary>The log of each peak's weight times its density at its top.</summary>
    private readonly double[] logTops;

    private ModeJumpKernel(IKernel inner, Peak[] peaks)
    {
        this.inner = (IRelocatable)inner;
        this.peaks = peaks;
        var masses = Array.ConvertAll(peaks, peak => peak.LogMass);
        Softmax.FromLogs(masses);
        weights = Array.ConvertAll(masses, mass => double.Lerp(mass, 1.0 / peaks.Length, EvenShare));
        logTops = [.. peaks.Zip(weights, (peak, weight) => Math.Log(weight) + peak.Shape.LogTop(peak.Freedom))];
    }

    public string Name => nameof(ModeJumpKernel);

    public double CostPerSweep => inner.CostPerSweep + 1;

    /// <summary>The kernel with jumps between these peaks, or as it is if it allows none.</summary>
    /// <param name="chains">Those that the kernel has started.</param>
    public static IKernel Around(IKernel kernel, Peak[] peaks, IReadOnlyList<Chain> chains)
    {
        if (kernel is ModeJumpKernel jumping)
        {
            return new ModeJumpKernel(jumping.inner, [.. peaks.Take(MaxPeaks)]);
        }

        return kernel is IRelocatable ? new ModeJumpKernel(kernel, [.. peaks.Take(MaxPeaks)]).Attach(chains) : kernel;
    }

    public static ModeJumpKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var kernel = new ModeJumpKernel(KernelCatalog.Restore(reader, chains), Peak.RestoreAll(reader));
        foreach (var chain in chains)
        {
            chain.Attach(new JumpState { Tally = reader.ReadValue<Tally>() });
        }

        return kernel;
    }

    public bool HasLearnedEnough(double effective) => inner.HasLearnedEnough(effective);

    public IKernel Adapt(AdaptationInput input)
    {
        var adapted = inner.Adapt(input);
        return TallyOf(input.Chains) is { Proposed: > 0, Rate: < MinAcceptance }
            ? adapted
            : new ModeJumpKernel(adapted, peaks);
    }

    public IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature) =>
        new ModeJumpKernel(inner.Start(chains, inverseTemperature), peaks).Attach(chains);

    public void Relocate(Chain chain) => inner.Relocate(chain);

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) =>
        inner.Advance(stage, chains, workspace);

    public void BeginSweeps(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace)
    {
        var batch = workspace.Get(static own => new Batch(own.Target.Dimension));
        var count = 0;
        foreach (var chain in chains)
        {
            if (stage.IsUnfinished(chain) && chain.State<JumpState>().Tally.Proposed == chain.Sweeps)
            {
                var peak = peaks[Softmax.Pick(weights, chain.Random.NextDouble())];
                peak.Shape.Draw(peak.Freedom, chain.Random, batch.Point(count));
                batch.Chains[count++] = chain;
            }
        }

        batch.Evaluate(workspace.Evaluator, count);
        for (var i = 0; i < count; i++)
        {
            Judge(batch.Chains[i], batch[i], stage.InverseTemperature);
        }

        inner.BeginSweeps(stage, chains, workspace);
    }

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains)
    {
        var tally = TallyOf(chains);
        return [.. inner.Acceptance(chains), new(MoveName, tally.Proposed, tally.Accepted)];
    }

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        KernelCatalog.Save(writer, inner, chains);
        Peak.SaveAll(writer, peaks);
        foreach (var chain in chains)
        {
            writer.WriteValue(chain.State<JumpState>().Tally);
        }
    }

    private static Tally TallyOf(IReadOnlyList<Chain> chains) =>
        Tally.Sum(chains.Select(chain => chain.State<JumpState>().Tally));

    private ModeJumpKernel Attach(IReadOnlyList<Chain> chains)
    {
        foreach (var chain in chains)
        {
            chain.Attach(new JumpState());
        }

        return this;
    }

    private void Judge(Chain chain, Draw offer, double inverseTemperature)
    {
        var logRatio =
            LogImportanceRatio(offer, inverseTemperature) - LogImportanceRatio(chain.Position, inverseTemperature);
        var isAccepted = double.IsFinite(logRatio) && chain.Random.NextDouble() < Math.Exp(logRatio);
        chain.State<JumpState>().Tally += new Tally(1, isAccepted ? 1 : 0);
        chain.Work += new Work(1, offer.HasFailed ? 1 : 0);
        if (isAccepted)
        {
            chain.MoveTo(offer);
            inner.Relocate(chain);
        }
    }

    private double LogImportanceRatio(Draw draw, double inverseTemperature)
    {
        Span<double> terms = stackalloc double[peaks.Length];
        for (var k = 0; k < terms.Length; k++)
        {
            terms[k] = logTops[k] - peaks[k].Shape.LogDrop(draw.Point, peaks[k].Freedom);
        }

        return draw.LogDensity(inverseTemperature) - Moments.LogSumExp(terms);
    }

    private sealed class JumpState
    {
        public Tally Tally { get; set; }
    }

    /// <summary>One thread's proposals.</summary>
    private sealed class Batch(int dimension)
    {
        private readonly double[] points = new double[IKernel.MaxChains * dimension];
        private readonly double[] logPriors = new double[IKernel.MaxChains];
        private readonly double[] logLikelihoods = new double[IKernel.MaxChains];

        public Chain[] Chains { get; } = new Chain[IKernel.MaxChains];

        public Draw this[int index] => new(Point(index), logPriors[index], logLikelihoods[index]);

        public Span<double> Point(int index) => points.AsSpan(index * dimension, dimension);

        public void Evaluate(ITargetEvaluator evaluator, int count) =>
            evaluator.Evaluate(
                points.AsSpan(0, count * dimension),
                logPriors.AsSpan(0, count),
                logLikelihoods.AsSpan(0, count)
            );
    }
}
