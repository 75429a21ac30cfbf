using System.Runtime.Intrinsics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Interweaving;

/// <summary>
/// Lets a gradient-free kernel into the neck of a funnel (Yu and Meng 2011). Each sweep begins with a random-walk step
/// of one unknown that sets the place or spread of others. Those follow, by keeping their positions under a
/// <see cref="Centring"/>. It is accepted with probability min(1, π(y) J(y) / (π(x) J(x))), for the centring's Jacobian
/// J.
/// </summary>
/// <param name="Steps">The size of the steps of each of the target's <see cref="IGradientTarget.Parents"/>.</param>
internal sealed record InterweavingKernel(IRelocatable Inner, Centring Centring, double[] Steps) : IRelocatable
{
    public const string MoveName = "interweaving";

    private const int Lanes = IGradientEvaluator.Chains;

    /// <summary>
    /// The best step of a walk in one dimension, in standard deviations (Gelman, Roberts and Gilks 1996).
    /// </summary>
    private const double StepInDeviations = 2.4;

    /// <summary>The standard deviation of the logarithm of a step's size. Guessed.</summary>
    private const double StepJitter = 0.7;

    /// <summary>Enough draws to fit a centring to.</summary>
    private const int CentringDraws = 512;

    public string Name => nameof(InterweavingKernel);

    public double CostPerSweep => Inner.CostPerSweep + 1;

    /// <summary>The kernel with these steps, or as it is if the target has no hierarchy.</summary>
    public static IKernel Around(IKernel kernel, AdaptationInput input) =>
        kernel is IRelocatable inner && input.Target is IGradientTarget { Parents.Count: > 0 } target
            ? new InterweavingKernel(inner, FitCentring(input), StepsFor(input.Points, target.Parents))
            : kernel;

    public static InterweavingKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var inner = (IRelocatable)KernelCatalog.Restore(reader, chains);
        var kernel = new InterweavingKernel(inner, new(reader.ReadArray()), reader.ReadArray());
        foreach (var chain in chains)
        {
            chain.Attach(new WeaveState { Tally = reader.ReadValue<Tally>() });
        }

        return kernel;
    }

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        KernelCatalog.Save(writer, Inner, chains);
        writer.WriteArray(Centring.Values);
        writer.WriteArray(Steps);
        foreach (var chain in chains)
        {
            writer.WriteValue(chain.State<WeaveState>().Tally);
        }
    }

    public bool HasLearnedEnough(double effective) => Inner.HasLearnedEnough(effective);

    public IKernel Adapt(AdaptationInput input) => Around(Inner.Adapt(input), input);

    public IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature)
    {
        var started = (IRelocatable)Inner.Start(chains, inverseTemperature);
        foreach (var chain in chains)
        {
            chain.Attach(new WeaveState());
        }

        return new InterweavingKernel(started, Centring, Steps);
    }

    public void Relocate(Chain chain) => Inner.Relocate(chain);

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) =>
        Inner.Advance(stage, chains, workspace);

    public void BeginSweeps(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace)
    {
        var batch = workspace.Get(static own => new Batch(own.Target.Dimension));
        for (var i = 0; i < chains.Length; i++)
        {
            if (stage.IsUnfinished(chains[i]) && chains[i].State<WeaveState>().Tally.Proposed == chains[i].Sweeps)
            {
                batch.Chains.Add(chains[i]);
            }

            if (batch.Chains.Count == Lanes || (batch.Chains.Count > 0 && i == chains.Length - 1))
            {
                Step(batch, stage.InverseTemperature, workspace);
                batch.Chains.Clear();
            }
        }

        Inner.BeginSweeps(stage, chains, workspace);
    }

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains)
    {
        var tally = Tally.Sum(chains.Select(chain => chain.State<WeaveState>().Tally));
        return [.. Inner.Acceptance(chains), new(MoveName, tally.Proposed, tally.Accepted)];
    }

    private static double[] StepsFor(WeightedPoints points, IReadOnlyList<int> parents)
    {
        var covariance = points.Moments().Covariance;
        return [.. parents.Select(i => StepInDeviations * Math.Sqrt(covariance[Numerics.Triangular.At(i, i)]))];
    }

    private static Centring FitCentring(AdaptationInput input)
    {
        var draws = new Trail(input.Points.Dimension);
        foreach (var i in Statistics.Resampling.Systematic(input.Points.Weights, CentringDraws, 0.5))
        {
            draws.Add(new(input.Points[i], 0, 0));
        }

        return Centring.Fit([draws], input.Workers, input.Workspaces);
    }

    private void Step(Batch batch, double inverseTemperature, Workspace workspace)
    {
        var target = (IGradientTarget)workspace.Target;
        var map = IGradientTarget.EvaluatorOf(workspace);
        var count = batch.Chains.Count;
        map.Use(Centring, refinement: 0);
        for (var lane = 0; lane < count; lane++)
        {
            var random = batch.Chains[lane].Random;
            var position = batch.Point(lane);
            Centring.ToPosition(batch.Chains[lane].Point, target.Pooled, map, position);
            LaneCopy.Write(position, batch.From, lane);
            var parent = random.Next(Steps.Length);
            position[target.Parents[parent]] +=
                Steps[parent] * Math.Exp(StepJitter * random.NextNormal()) * random.NextNormal();
            LaneCopy.Write(position, batch.To, lane);
        }

        var logJacobianBefore = map.ToPoint(batch.From, batch.From);
        var logJacobians = map.ToPoint(batch.To, batch.To) - logJacobianBefore;
        for (var lane = 0; lane < count; lane++)
        {
            LaneCopy.Read(batch.To, lane, batch.Point(lane));
        }

        batch.Evaluate(workspace.Evaluator);
        for (var lane = 0; lane < count; lane++)
        {
            Judge(batch.Chains[lane], batch[lane], logJacobians[lane], inverseTemperature);
        }
    }

    private void Judge(Chain chain, Draw offer, double logJacobian, double inverseTemperature)
    {
        var logRatio =
            offer.LogDensity(inverseTemperature) - chain.Position.LogDensity(inverseTemperature) + logJacobian;
        var isAccepted = double.IsFinite(logRatio) && chain.Random.NextDouble() < Math.Exp(logRatio);
        chain.State<WeaveState>().Tally += new Tally(1, isAccepted ? 1 : 0);
        chain.Work += new Work(1, offer.HasFailed ? 1 : 0);
        if (isAccepted)
        {
            chain.MoveTo(offer);
            Inner.Relocate(chain);
        }
    }

    private sealed class WeaveState
    {
        public Tally Tally { get; set; }
    }

    /// <summary>One thread's proposals.</summary>
    private sealed class Batch(int dimension)
    {
        private readonly double[] points = new double[Lanes * dimension];
        private readonly double[] logPriors = new double[Lanes];
        private readonly double[] logLikelihoods = new double[Lanes];

        public List<Chain> Chains { get; } = new(Lanes);

        public Vector512<double>[] From { get; } = new Vector512<double>[dimension];

        public Vector512<double>[] To { get; } = new Vector512<double>[dimension];

        public Draw this[int lane] => new(Point(lane), logPriors[lane], logLikelihoods[lane]);

        public Span<double> Point(int lane) => points.AsSpan(lane * dimension, dimension);

        public void Evaluate(ITargetEvaluator evaluator) =>
            evaluator.Evaluate(
                points.AsSpan(0, Chains.Count * dimension),
                logPriors.AsSpan(0, Chains.Count),
                logLikelihoods.AsSpan(0, Chains.Count)
            );
    }
}
