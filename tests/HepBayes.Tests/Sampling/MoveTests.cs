using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;

namespace HepBayes.Tests.Sampling;

/// <summary>
/// Runs each move alone on known targets, with a proposal that was learned from other points and so fits them badly.
/// </summary>
public sealed class MoveTests
{
    private const int Chains = 32;
    private const double Allowed = 4;

    /// <summary>Each target with functions of its unconstrained point and their true means.</summary>
    private static readonly (KnownTarget Target, (Func<double[], double> Of, double Truth)[] Means)[] Cases =
    [
        (
            KnownTarget.Banana,
            [
                (x => x[0], 0),
                (x => x[0] * x[0], 1),
                (x => x[1], 0),
                (x => Math.Pow(x[1] - (((x[0] * x[0]) - 1) / 2), 2), 0.04),
            ]
        ),
        (
            new(3, x => 2 * Math.Log(x[0])),
            [(x => 1 / (1 + Math.Exp(-x[0])), 0.75), (x => x[1] * x[1], Math.PI * Math.PI / 3), (x => x[1] * x[2], 0)]
        ),
    ];

    public static TheoryData<string> Moves => [.. AllMoves.Select(move => move.Name)];

    private static IEnumerable<IMove> AllMoves => MoveSchedule.For(SamplerKind.Mixture).Moves;

    [Theory]
    [MemberData(nameof(Moves))]
    public void Each_move_keeps_the_target(string name) =>
        Assert.InRange(WorstZScore(Alone(AllMoves.Single(move => move.Name == name))), 0, Allowed);

    [Theory]
    [InlineData(-3)]
    [InlineData(2)]
    public void Local_moves_at_a_rate_that_depends_on_the_place_keep_the_target(double level) =>
        Assert.InRange(
            WorstZScore(
                MoveSchedule.For(SamplerKind.Mixture) with
                {
                    FinalProposals = 1,
                    LocalMoves = 0.2,
                },
                new(level)
            ),
            0,
            Allowed
        );

    [Fact]
    public void A_move_that_is_slightly_wrong_fails() => Assert.True(WorstZScore(Alone(new ShrunkenMove())) > Allowed);

    [Theory]
    [InlineData(1)]
    [InlineData(0.6)]
    public void Hamiltonian_paths_keep_the_target_even_under_a_wrong_gradient(double distortion) =>
        Assert.InRange(WorstZScore(target => new(target) { Distortion = distortion }), 0, Allowed);

    [Fact]
    public void Hamiltonian_paths_with_a_slightly_wrong_ratio_fail() =>
        Assert.True(WorstZScore(target => new(target) { FalseJacobian = 0.1 }) > Allowed);

    [Fact]
    public void A_sweep_allocates_nothing()
    {
        var state = Prepare(KnownTarget.Banana, MoveSchedule.For(SamplerKind.Mixture), default);
        var workspace = new Workspace(KnownTarget.Banana);
        void Sweep(int times)
        {
            for (var i = 0; i < times; i++)
            {
                state.Stage.Kernel.Advance(state.Stage, state.Active, workspace);
            }
        }

        Sweep(50);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Sweep(200);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static MoveSchedule Alone(IMove move) => new([move], [0.6], 1, 0);

    private static double WorstZScore(MoveSchedule schedule, LocalMoveRate rate = default) =>
        WorstZScore(target => (target, Prepare(target, schedule, rate)));

    /// <summary>The metric is a poor one, and the steps are large enough for many rejections.</summary>
    private static double WorstZScore(Func<KnownTarget, NumericalGradient> withGradient) =>
        WorstZScore(target =>
        {
            var others = new double[target.Dimension - 2];
            var metric = new Metric([1, 0.7, .. others.Select(_ => 2.0)], [0.6, 0.8, .. others], [0.4]);
            var kernel = new HamiltonianKernel(Centring.NonCentred(0), metric, Steps: 8, [0.2]);
            var state = AtOrigin(target);
            state.Begin(new(SamplerPhase.Sampling, 1, kernel, Chains, Records: 1100, Spacing: 2));
            return (withGradient(target), state);
        });

    private static double WorstZScore(Func<KnownTarget, (ITarget Target, RunState State)> prepare) =>
        Cases.Max(known =>
        {
            var (target, state) = prepare(known.Target);
            KernelHarness.Finish(target, state);
            var draws = KernelHarness.Points(state, skipped: 100);
            return known.Means.Max(mean => KnownTarget.ZScore(draws.Select(mean.Of), Chains, mean.Truth));
        });

    private static RunState AtOrigin(KnownTarget target)
    {
        var origin = new double[target.Dimension];
        var (logPrior, logLikelihood) = (new double[1], new double[1]);
        target.Evaluate(origin, logPrior, logLikelihood);
        var state = new RunState(target.Dimension, new() { Seed = 8 });
        Array.ForEach(state.Chains, chain => chain.MoveTo(new(origin, logPrior[0], logLikelihood[0])));
        return state;
    }

    private static RunState Prepare(KnownTarget target, MoveSchedule schedule, LocalMoveRate rate)
    {
        const int count = 2000;
        var (random, dimension) = (new RandomStream(7), target.Dimension);
        double[] skewed =
        [
            .. Enumerable.Range(0, count * dimension).Select(_ => (1.5 * random.NextNormal()) + random.NextGamma(0.5)),
        ];
        for (var i = 0; i < skewed.Length; i += dimension)
        {
            skewed[i + 1] += 0.5 * Math.Abs(skewed[i]);
        }

        var points = new WeightedPoints(dimension, skewed, [.. Enumerable.Repeat(1.0 / count, count)]);
        var proposal = new ProposalLearner(points, count, new(1)).Learn(null, training: 50_000, tilt: 0, seed: 1);
        Assert.Contains(proposal.Map.Flow.Conditionals, conditional => conditional.IsUseful);
        var state = AtOrigin(target);
        var kernel = new MetropolisKernel(SamplerKind.Mixture, proposal, schedule with { LocalRate = rate });
        state.Begin(new(SamplerPhase.Sampling, 1, kernel, Chains, Records: 1100, Spacing: 8));
        state.Continue(state.Stage with { Kernel = kernel });
        return state;
    }

    /// <summary>The control: it claims to draw from the mixture, but draws 5% too close to the centre.</summary>
    private sealed class ShrunkenMove : IMove
    {
        private readonly IndependenceMove honest = new();

        public string Name => "shrunken";

        public Reference Reference => Reference.Mixture;

        public void Propose(
            Proposal proposal,
            ReadOnlySpan<double> here,
            double step,
            RandomStream random,
            Span<double> candidate
        )
        {
            honest.Propose(proposal, here, step, random, candidate);
            foreach (ref var value in candidate)
            {
                value *= 0.95;
            }
        }
    }
}
