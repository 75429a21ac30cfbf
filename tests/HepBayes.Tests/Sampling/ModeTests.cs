using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Kernels.ModeJumps;
using HepBayes.Sampling.Modes;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;
using static HepBayes.Tests.Sampling.KnownTarget;

namespace HepBayes.Tests.Sampling;

/// <summary>Posteriors whose leading mode holds almost nothing until late in tempering.</summary>
public sealed class ModeTests
{
    private const double Allowed = 4;

    private static readonly SamplerSettings Settings = new() { Ess = 1000 };

    /// <summary>
    /// A wide hill and a needle that no draw from the prior comes near, with 0.3 and 0.7 of the mass.
    /// </summary>
    private static readonly KnownTarget Needle = new(3, x =>
        Moments.LogSumExp([Hill(x, 0.3, 0.3, 0.03), Hill(x, 0.7, 0.8, 1e-5)])
    );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_short_period_is_found_beside_a_long_one_that_fits_almost_as_well(int seed)
    {
        var random = new RandomStream(5);
        double Y(int t) => (0.4 * Math.Sin((2 * Math.PI * t / 7) + 2)) + (0.25 * Math.Sin(2 * Math.PI * t / 90));
        string Row(int t) => FormattableString.Invariant($"{t},{Y(t) + (0.2 * random.NextNormal())}\n");
        var study = Hb.Load(
            """
            P ~ uniform(2, 365)
            a ~ normal(0, 1)
            b ~ normal(0, 1)
            sigma ~ normal(0, 1) in (0, inf)
            data "d.csv" by time
            observe y ~ normal(a * sin(2 * pi * t / P) + b * cos(2 * pi * t / P), sigma)
            """,
            "time,y\n" + string.Concat(Enumerable.Range(0, 180).Select(Row))
        );
        Assert.All(Fit(new StudyTarget(study), Settings with { Seed = seed }).Quantities[0], period =>
            Assert.InRange(period, 6.8, 7.2)
        );
    }

    /// <summary>The exact weight, 0.9965, is by quadrature over the period.</summary>
    [Fact]
    public void Jiangsu_s_monthly_counts_have_a_period_of_a_year()
    {
        var study = StudyLoader.Load(Needs.Reference("faults/sampler/provJiangsu.hb"));
        var periods = Fit(new StudyTarget(study), new() { Seed = 2 }).Quantities[0];
        Assert.InRange(periods.Average(period => period is > 11.5 and < 12.5 ? 1.0 : 0), 0.99, 1);
    }

    /// <summary>The counts are 40 exp(0.37 t), so R0 is 0.57 / 0.2. The prior puts 4e-9 below the true beta.</summary>
    [Fact]
    public void A_rate_far_in_the_tail_of_a_vague_prior_is_found()
    {
        var study = Hb.Load(
            """
            state S = 1.4e9
            state I = 40
            infected I
            infection c: S -> I = beta * S * I
            flow: I -> = 0.2 * I
            beta ~ uniform(0, 0.1)
            data "d.csv" by day
            observe cases ~ poisson(I)
            """,
            "day,cases\n"
                + string.Concat(
                    Enumerable.Range(0, 12).Select(t => $"{t},{(int)Math.Round(40 * Math.Exp(0.37 * t))}\n")
                )
        );
        var r0 = Fit(new StudyTarget(study), Settings).Summaries.Single(summary => summary.Name == "R0");
        Assert.InRange(2.85, r0.Q2_5, r0.Q97_5);
    }

    [Fact]
    public void Labels_that_switch_are_listed_as_modes_of_equal_weight()
    {
        static double LogLikelihood(ReadOnlySpan<double> x)
        {
            var sorted = x.ToArray().Order().ToArray();
            return Bell(sorted[0], 0.2, 0.005) + Bell(sorted[1], 0.5, 0.005) + Bell(sorted[2], 0.8, 0.005);
        }

        var (target, sink) = (new KnownTarget(3, LogLikelihood), new MemorySink());
        var result = Fit(target, Settings with { Checkpoints = sink });
        Assert.Equal(6, result.Search.Modes.Count);
        var error = Math.Sqrt(5.0 / 36 / result.WorstEss);
        Assert.All(result.Search.Modes, mode => Assert.InRange((mode.Weight - (1.0 / 6)) / error, -Allowed, Allowed));
        Assert.Contains(result.Acceptance, move => move is { Move: ModeJumpKernel.MoveName, Rate: > 0.5 });

        // These stop in tempering, between the rounds of the search, and among jumps.
        Assert.All(sink.Saved.Where((_, i) => i % 3 == 0), saved =>
            Assert.Equal(
                result.Points,
                Fit(target, Settings with { ResumeFrom = new MemoryStream(saved), Threads = 3 }).Points
            )
        );
    }

    [Fact]
    public void One_curved_hill_is_not_listed_as_several()
    {
        var search = Fit(Banana, Settings).Search;
        Assert.True(search is { Modes: [], Populations: > 1, Climbs: > 0, ScanPoints: > 0 });
    }

    [Fact]
    public void A_point_from_another_method_brings_in_the_mode_that_the_search_missed()
    {
        var sink = new MemorySink();
        var first = Fit(Needle, Settings with { Checkpoints = sink });
        Assert.All(first.Quantities[0], x => Assert.True(x < 0.6));
        double[] near = [.. Enumerable.Repeat(Math.Log(0.8001 / 0.1999), 3)];
        Assert.False(first.Overlooks(first.Points[..3]));
        Assert.True(first.Overlooks(near));

        var second = Fit(Needle, Settings with { ResumeFrom = new MemoryStream(sink.Saved[^1]), GoodPoint = near });
        Assert.InRange(ZScore(second.Quantities[0].Select(x => x > 0.6 ? 1.0 : 0), second.Chains, 0.7), 0, Allowed);
        Assert.Equal([0.8, 0.3], second.Search.Modes.Select(mode => Math.Round(mode.At["x0"], 1)));
    }

    [Fact]
    public void Draws_that_go_on_lacking_a_heavy_peak_are_not_called_converged()
    {
        var top = Math.Log(0.8 / 0.2);
        var needle = new Peak(StudentT.Round(3, width: 1e-5 / 0.16) with { Mean = [top, top, top] }, 0, 0);
        var result = ResumeWith(needle with { LogMass = 0 }, rescues: 2);
        Assert.Equal(StopReason.MissedMode, result.Stop);
        Assert.Contains("lack a mode near x0 = 0.8", result.Reason);
    }

    [Fact]
    public void A_peak_that_was_weighed_too_heavy_by_luck_does_not_spoil_the_verdict()
    {
        var phantom = new Peak(StudentT.Round(3, width: 1e-3) with { Mean = [4, 4, 4] }, 0, 0) { LogMass = 10 };
        var result = ResumeWith(phantom, rescues: 0);
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.Equal(Fit(Needle, Settings).Points, result.Points);
    }

    [Fact]
    public void A_peak_is_weighed_to_its_closed_form()
    {
        var target = new KnownTarget(2, x => Bell(x[0], 1, 0.1) + Bell(x[1] - x[0], 0, 1e-4)) { PriorSd = 100 };
        var landscape = new Landscape(new(target));
        var peak = Climb.From([30, -20], landscape, [100, 100], TestContext.Current.CancellationToken);

        // The likelihood integrates to 2π, and the prior is flat at 1 / (2π 100²) there.
        Assert.Equal(Math.Log(1e-4), new PeakWeigher(landscape, new(1)).Weigh(peak).LogMass, 0.1);
    }

    /// <summary>The density there is immense, and its curvature near the largest double, but it has no mass.</summary>
    [Theory]
    [InlineData(-40)]
    [InlineData(-190)]
    [InlineData(-350)]
    public void A_spike_in_the_neck_of_a_funnel_weighs_nothing(double logTau)
    {
        const int members = 12;
        var priors = Enumerable.Range(0, members).Select(i => $"param x{i}\nx{i} ~ normal(mu, tau)\n");
        var study = Hb.Load("mu ~ normal(0, 1)\ntau ~ exponential(1)\n" + string.Concat(priors));
        var landscape = new Landscape(new(new StudyTarget(study)));
        double[] neck = [.. study.Priors.Select(prior => prior.Name == "tau" ? logTau : 0.5)];
        var shape = StudentT.Round(neck.Length, width: 1e-4) with { Mean = neck };
        var spike = new Peak(shape, landscape.Heights(neck)[0], 0);

        Assert.InRange(spike.Height, 400, 4000);
        Assert.Equal(double.NegativeInfinity, new PeakWeigher(landscape, new(1)).Weigh(spike).LogMass);
    }

    /// <summary>The jumps are told the wrong weights and widths, and only they can cross between the hills.</summary>
    [Fact]
    public void Jumps_keep_the_target_whatever_the_peaks_say()
    {
        var target = new KnownTarget(1, x => Moments.LogSumExp([Hill(x, 0.3, -5, 0.1), Hill(x, 0.7, 5, 0.01)]))
        {
            PriorSd = 3,
        };
        Peak PeakAt(double x, double width, double mass) =>
            new(new(1, [x], [width]), 0, 0) { LogMass = Math.Log(mass) };
        var state = new RunState(1, Settings);
        var landscape = new Landscape(new(target));
        Array.ForEach(state.Chains, chain => chain.MoveTo(landscape.Possible([-5])[0]));
        var points = new WeightedPoints(1, [-5.1, -5, -4.9], [0.3, 0.4, 0.3]);
        var walk = new MetropolisKernel(
            SamplerKind.Haario,
            new ProposalLearner(points, 3, new(1)).Linear(),
            MoveSchedule.For(SamplerKind.Haario)
        );
        var kernel = ModeJumpKernel.Around(walk, [PeakAt(-5.05, 0.2, 0.8), PeakAt(5, 0.02, 0.2)], []);
        state.Begin(new(SamplerPhase.Sampling, 1, kernel, Chains: 16, Records: 2000, Spacing: 1));
        KernelHarness.Finish(target, state);

        double[] right = [.. KernelHarness.Points(state, skipped: 100).Select(x => x[0] > 0 ? 1.0 : 0)];
        Assert.InRange(ZScore(right, 16, 0.7), 0, Allowed);
        Assert.True(ZScore(right, 16, 0.65) > Allowed, "The control must fail.");
    }

    /// <summary>Takes up a finished run that missed the needle, as if its search had found this peak.</summary>
    private static SamplerResult ResumeWith(Peak peak, int rescues)
    {
        var sink = new MemorySink();
        Fit(Needle, Settings with { Checkpoints = sink });
        var state = new RunState(3, Settings);
        Checkpoint.Restore(new MemoryStream(sink.Saved[^1]), state, Needle);
        state.Search = state.Search with { Peaks = [peak], Rescues = rescues };
        return Sampler.Run(Needle, Settings with { ResumeFrom = new MemoryStream(KernelHarness.Saved(state)) });
    }

    private static double Hill(ReadOnlySpan<double> x, double weight, double centre, double sd) =>
        Math.Log(weight) + x.ToArray().Sum(value => Bell(value, centre, sd));

    private static SamplerResult Fit(ITarget target, SamplerSettings settings)
    {
        var result = Sampler.Run(target, settings);
        Assert.True(result.Converged, result.Reason);
        return result;
    }
}
