using HepBayes.Inference;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Kernels.ModeJumps;
using HepBayes.Sampling.Kernels.Sheets;
using HepBayes.Sampling.Modes;
using HepBayes.Sampling.Transport;
using static HepBayes.Tests.Sampling.KernelHarness;

namespace HepBayes.Tests.Sampling;

/// <summary>
/// Precise rows confine the unknowns to curved sheets so thin that only the sheet moves can travel on them.
/// </summary>
public sealed class SheetTests
{
    private const int Chains = 16;
    private const double Allowed = 4;

    /// <summary>With flat priors on a, b and c, the ellipse's angle is uniform and d keeps its prior.</summary>
    private const string Ring = """
        a ~ uniform(-3, 3)
        b ~ uniform(-2, 2)
        c ~ uniform(-20, 20)
        d ~ normal(0, 1)
        data "d.csv" by t
        observe one ~ normal((a / 2)^2 + b^2, 1e-4)
        observe zero ~ normal(c - a * d, 1e-4)
        """;

    /// <summary>A straight axis crosses this sheet several times. With a flat prior on b, a keeps its prior.</summary>
    private const string Wave = """
        a ~ normal(0, 1)
        b ~ uniform(-8, 8)
        data "d.csv" by t
        observe zero ~ normal(b - a - 0.6 * sin(5 * a), 1e-4)
        """;

    private const string Table = "t,one,zero\n0,1,0\n";

    private static readonly SamplerSettings Settings = new() { Chains = Chains, Threads = 1 };

    [Fact]
    public void A_fit_follows_the_target_and_not_the_sheets_area()
    {
        var result = Fit(new(Hb.Load(Ring, Table)), Settings);
        double Z(int unknown, int power, double truth) =>
            KnownTarget.ZScore(result.Quantities[unknown].Select(value => Math.Pow(value, power)), Chains, truth);

        Assert.All([Z(0, 1, 0), Z(0, 2, 2), Z(2, 2, 2), Z(3, 2, 1)], z => Assert.InRange(z, 0, Allowed));

        // The mean of a^2 by arc length, as a move that forgot the volumes would lean towards.
        Assert.True(Z(0, 2, 1.68) > Allowed);
    }

    /// <summary>
    /// With a flat mean and log-uniform noise, the sum of squares over the noise squared is chi-square.
    /// </summary>
    [Fact]
    public void A_sheet_whose_thickness_is_unknown_gives_the_noise_its_closed_form()
    {
        var study = Hb.Load(
            """
            a ~ uniform(-40, 40)
            b ~ normal(0, 1)
            c ~ normal(0, 1)
            noise ~ loguniform(1e-8, 1)
            data "d.csv" by t
            observe y ~ normal(a + exp(b / 2) * sin(2 * c), noise)
            """,
            "t,y\n0,1.0001\n1,0.9999\n2,1.0002\n3,0.9998\n4,1\n"
        );
        var result = Fit(new(study), Settings);
        double Z(int unknown, Func<double, double> of, double truth) =>
            KnownTarget.ZScore(result.Quantities[unknown].Select(of), Chains, truth);

        Assert.All([Z(3, sd => 1e-7 / (sd * sd), 4), Z(1, b => b * b, 1), Z(2, c => c * c, 1)], z =>
            Assert.InRange(z, 0, Allowed)
        );
        Assert.True(Z(3, sd => 1e-7 / (sd * sd), 5) > Allowed);
    }

    /// <param name="lowered">A lower level has most chains slide often, and several times at once.</param>
    [Theory]
    [InlineData(6000, 0)]
    [InlineData(2000, 3)]
    public void The_moves_keep_the_target_under_an_atlas_that_fits_it_badly(int records, double lowered)
    {
        var (target, state) = StartOnWave(records, lowered);
        Finish(target, state, groupSize: Chains);
        double[] draws = [.. Points(state, skipped: 100).Select(point => point[0])];
        double Z(Func<double, double> of, double truth) => KnownTarget.ZScore(draws.Select(of), Chains, truth);

        Assert.All([Z(a => a, 0), Z(a => a * a, 1), Z(a => Math.Cos(5 * a), 0), Z(a => Math.Cos(10 * a), 0)], z =>
            Assert.InRange(z, 0, Allowed)
        );
        Assert.True(Z(a => a, 0.3) > Allowed, "The control, the mean that the atlas was learned from, must fail.");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_moves_do_not_depend_on_company_or_on_a_checkpoint(bool withModeJumps)
    {
        var (target, together) = StartOnWave(records: 30);
        var (_, stopped) = StartOnWave(records: 13);
        var resumed = new RunState(2, Settings);
        foreach (var state in withModeJumps ? [together, stopped] : Array.Empty<RunState>())
        {
            Peak[] peaks = [new(StudentT.Round(2), 0, 0) { LogMass = 0 }];
            state.Continue(
                state.Stage with
                {
                    Kernel = ModeJumpKernel.Around(state.Stage.Kernel, peaks, state.Active),
                }
            );
        }

        Finish(target, together, groupSize: Chains);
        Finish(target, stopped, groupSize: 5);
        stopped.Continue(stopped.Stage with { Records = 30 });
        Checkpoint.Restore(new MemoryStream(Saved(stopped)), resumed, target);
        Finish(target, resumed, groupSize: 3);

        Assert.True(SheetKernel.WorkOf(together.Active) is { Jumps.Accepted: > Chains, Slides.Accepted: > Chains });
        Assert.Equal(
            (SheetKernel.WorkOf(together.Active), together.Current),
            (SheetKernel.WorkOf(resumed.Active), resumed.Current)
        );
        Assert.Equal(Points(together), Points(resumed));
        var jumps = resumed.Stage.Kernel.Acceptance(resumed.Active).Where(move => move.Move == ModeJumpKernel.MoveName);
        Assert.Equal(withModeJumps ? resumed.Active.Sum(chain => chain.Sweeps) : 0, jumps.Sum(move => move.Proposed));
    }

    [Fact]
    public void A_fit_resumes_to_the_same_draws_on_other_threads()
    {
        var (target, sink) = (new StudyTarget(Hb.Load(Ring, Table)), new MemorySink());
        var settings = Settings with { Chains = 4, Ess = 200 };
        var whole = Fit(target, settings with { Checkpoints = sink });
        Assert.All([sink.Saved[sink.Saved.Count / 3], sink.Saved[2 * sink.Saved.Count / 3], sink.Saved[^3]], saved =>
            Assert.Equal(
                whole.Points,
                Fit(target, settings with { Threads = 3, ResumeFrom = new MemoryStream(saved) }).Points
            )
        );
    }

    [Fact]
    public void Stopping_while_the_atlas_is_learned_changes_nothing()
    {
        var (target, state) = StartOnWave(records: 100);
        state.Continue(state.Stage with { Phase = SamplerPhase.Learning });
        Finish(target, state, groupSize: Chains);
        var before = Saved(state);
        using var stop = new CancellationTokenSource();
        var workspace = new Workspace(target);
        workspace.Get<IRowEvaluator>(_ => new CancellingRows(target.CreateRowEvaluator(), stop));
        Assert.Throws<OperationCanceledException>(
            new WarmupPlanner(state, 100, new(1, stop.Token), [workspace]).Advance
        );
        Assert.Equal(before, Saved(state));
    }

    [Fact]
    public void The_atlas_is_tried_when_a_flow_fails_and_kept_only_while_it_does_better()
    {
        static Tally Rate(double accepted) => new(1000, (long)(1000 * accepted));
        static SheetUse After(double independent, double jumps) =>
            new SheetPlan(SheetUse.Shared).Tuned(Rate(independent), true, new(250, 20_000, Rate(0.3), Rate(jumps))).Use;

        Assert.Equal(SheetUse.None, new SheetPlan().Tuned(Rate(0.01), hadFlow: false, default).Use);
        Assert.Equal(SheetUse.None, new SheetPlan().Tuned(Rate(0.2), hadFlow: true, default).Use);
        Assert.Equal(SheetUse.Shared, new SheetPlan().Tuned(Rate(0.03), hadFlow: true, default).Use);
        Assert.Equal(
            [SheetUse.None, SheetUse.Shared, SheetUse.Leading],
            [After(0.05, 0.1), After(0.05, 0.2), After(0.05, 0.3)]
        );
    }

    private static SamplerResult Fit(StudyTarget target, SamplerSettings settings)
    {
        var result = Sampler.Run(target, settings);
        Assert.True(result.Converged, result.Reason);
        Assert.Contains(result.Acceptance, move => move is { Move: SheetPlan.JumpName, Rate: > 0.1 });
        return result;
    }

    /// <summary>
    /// The atlas is learned from points that are off centre, and has only two patches for many bends.
    /// </summary>
    private static (StudyTarget, RunState) StartOnWave(int records, double lowered = 0)
    {
        const int Count = 1024;
        var (target, state) = (new StudyTarget(Hb.Load(Wave, Table)), new RunState(2, Settings));
        var (random, workers) = (new RandomStream(1), new WorkerPool(1));
        var points = new WeightedPoints(2, new double[2 * Count], [.. Enumerable.Repeat(1.0 / Count, Count)]);
        for (var i = 0; i < Count; i++)
        {
            var a = 0.3 + (0.7 * random.NextNormal());
            target.Space.Unconstrain([a, a + (0.6 * Math.Sin(5 * a)) + (1.5e-4 * random.NextNormal())], points[i]);
        }

        var (priors, likelihoods) = (new double[Count], new double[Count]);
        target.CreateEvaluator().Evaluate(points.Values, priors, likelihoods);
        for (var i = 0; i < Chains; i++)
        {
            state.Chains[i].MoveTo(new(points[i], priors[i], likelihoods[i]));
        }

        var rows = target.CreateRowEvaluator();
        var sample = JacobianSample.Of(points, Count, 1, workers, _ => rows);
        Patch[] patches =
        [
            new PatchFitter([.. sample.Sites.Where(site => site.Point[0] < 0.5)], sample.Scales).Fit(1, Count),
            new PatchFitter([.. sample.Sites.Where(site => site.Point[0] >= 0.5)], sample.Scales).Fit(1, Count),
        ];
        var atlas = new Atlas(patches);
        var rate = LocalMoveRate.For([
            .. sample.Sites.Select(site => site.LogDensity - atlas.LogDensity(site.Point, site.Fitted)),
        ]);
        atlas = atlas with { SlideRate = new(rate.Level - lowered) };
        var proposal = new ProposalLearner(points, Count, workers).Learn(null, 0, 0, 1);
        var schedule = MoveSchedule.For(SamplerKind.Mixture) with { FinalProposals = 1, LocalMoves = 0 };
        var kernel = new SheetKernel(new(SamplerKind.Mixture, proposal, schedule), new(SheetUse.Leading), atlas);
        state.Begin(new(SamplerPhase.Sampling, 1, kernel, Chains, records, SheetPlan.Every));
        return (target, state);
    }

    private sealed class CancellingRows(IRowEvaluator inner, CancellationTokenSource stop) : IRowEvaluator
    {
        public int Rows => inner.Rows;

        public void Evaluate(ReadOnlySpan<double> points, Span<double> results, int count)
        {
            stop.Cancel();
            inner.Evaluate(points, results, count);
        }
    }
}
