using HepBayes.Sampling;
using HepBayes.Statistics;
using static HepBayes.Tests.Sampling.KnownTarget;

namespace HepBayes.Tests.Sampling;

public sealed class SamplerTests
{
    private const double Allowed = 4;

    private static readonly SamplerSettings Defaults = new() { MaxTime = TimeSpan.FromSeconds(120) };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Without_data_the_prior_comes_back_flat_to_the_walls_and_uncorrelated(bool haario)
    {
        var result = Fit(
            new(2, _ => 0),
            Defaults with
            {
                Ess = 10_000,
                Kind = haario ? SamplerKind.Haario : SamplerKind.Mixture,
            }
        );
        var (x, y) = (result.Quantities[0], result.Quantities[1]);
        AssertMean(x, 0.5);
        AssertMean(x.Select(value => value < 0.01 ? 1.0 : 0), 0.01);
        AssertMean(y.Select(value => value > 0.99 ? 1.0 : 0), 0.01);
        AssertMean(x.Zip(y, (a, b) => (a - 0.5) * (b - 0.5)), 0);
        Assert.True(ZScore(x, 16, 0.52) > Allowed, "The control must fail.");
        Assert.True(result.Summaries[^1].IsFixed);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(5, true)]
    [InlineData(12, false)]
    [InlineData(45, false)]
    public void A_normal_posterior_is_recovered_in_any_dimension(int dimension, bool haario)
    {
        static double LogLikelihood(ReadOnlySpan<double> x)
        {
            var sum = 0.0;
            foreach (var value in x)
            {
                sum -= 2 * (value - 1) * (value - 1);
            }

            return sum;
        }

        var settings = Defaults with { Kind = haario ? SamplerKind.Haario : SamplerKind.Mixture };
        var result = Fit(new(dimension, LogLikelihood) { PriorSd = 1 }, settings);
        foreach (var values in result.Quantities.Take(dimension))
        {
            AssertMean(values, 0.8);
            AssertMean(values.Select(value => (value - 0.8) * (value - 0.8)), 0.2);
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(6, 3)]
    [InlineData(6, 4)]
    public void Two_separated_modes_get_their_weights(int dimension, int seed)
    {
        static double LogLikelihood(ReadOnlySpan<double> x)
        {
            var (small, large) = (Math.Log(0.3), Math.Log(0.7));
            foreach (var value in x)
            {
                small += Bell(value, 0.2, 0.01);
                large += Bell(value, 0.7, 0.02);
            }

            return Moments.LogSumExp([small, large]);
        }

        var result = Fit(new(dimension, LogLikelihood), Defaults with { Seed = seed });
        AssertMean(result.Quantities[0].Select(value => value < 0.45 ? 1.0 : 0), 0.3);
    }

    [Fact]
    public void A_ridge_where_only_a_product_is_identified_converges()
    {
        var result = Fit(new(2, x => Bell(x[0] * x[1], 0.1, 0.001)) { Derived = x => x[0] * x[1] });
        AssertMean(result.Quantities[0], 0.9 / Math.Log(10));
        AssertMean(result.Quantities[2], 0.1);
    }

    [Fact]
    public void Extreme_scales_an_unused_parameter_and_an_optimum_on_a_bound_converge()
    {
        var result = Fit(new(4, x => Bell(x[0], 1e-9, 1e-10) + Bell(1e9 * x[1], 1e8, 1e3) - (200 * x[3])));
        AssertMean(result.Quantities[0], 1e-9);
        AssertMean(result.Quantities[1], 0.1);
        AssertMean(result.Quantities[2], 0.5);
        AssertMean(result.Quantities[3], 1 / 200.0);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(9)]
    public void Constraints_that_reject_nearly_every_prior_draw_still_work(int dimension)
    {
        static bool OnSimplex(ReadOnlySpan<double> x) => Moments.Mean(x) * x.Length <= 1;
        var result = Fit(new(dimension, _ => 0) { Allows = OnSimplex });
        Assert.All(result.Quantities.Take(dimension), values => AssertMean(values, 1.0 / (dimension + 1)));
    }

    [Fact]
    public void A_failed_solve_is_a_counted_rejection()
    {
        var result = Fit(new(1, x => x[0] > 0.8 ? double.NaN : 0));
        AssertMean(result.Quantities[0], 0.4);
        Assert.True(result.Warmup.SolverFailures > 0 && result.Sampling.SolverFailures > 0);
    }

    [Fact]
    public void A_quantity_that_is_sometimes_undefined_does_not_hold_the_run_up() =>
        Assert.True(Fit(new(1, _ => 0) { Derived = x => Math.Sqrt(x[0] - 0.5) }).Summaries[1].Undefined > 0);

    [Fact]
    public void Without_any_finite_density_the_cause_is_told_apart()
    {
        var data = Assert.Throws<NoStartingPointException>(() => Fit(new(1, _ => double.NegativeInfinity)));
        Assert.True(data is { PassedPrior: > 0, SolverFailures: 0, Example.Length: 1 });
        var constraints = Assert.Throws<NoStartingPointException>(() => Fit(new(1, _ => 0) { Allows = _ => false }));
        Assert.True(constraints is { PassedPrior: 0, Example: null });
    }

    [Fact]
    public void A_fault_in_the_target_is_thrown_as_it_is() =>
        Assert.Throws<DivideByZeroException>(() =>
            Fit(new(1, x => x[0] > 0.999 ? throw new DivideByZeroException() : 0))
        );

    [Theory]
    [InlineData(1, 50)]
    [InlineData(3, 1)]
    [InlineData(300, 100)]
    public void The_result_describes_exactly_its_draws(int chains, int ess)
    {
        var result = Fit(Banana, Defaults with { Chains = chains, Ess = ess });
        Assert.Equal(Summary.Of("x1", result.Quantities[1], chains), result.Summaries[1]);
        var (logPrior, logLikelihood) = (new double[result.Draws], new double[result.Draws]);
        Banana.Evaluate(result.Points, logPrior, logLikelihood);
        Assert.Equal(logPrior, result.LogPrior);
        Assert.Equal(logLikelihood, result.LogLikelihood);
        Assert.InRange((double)result.Sampling.Proposals / result.Draws, result.Thin - 0.5, result.Thin + 0.5);
        Assert.Equal(result.Sampling.Proposals, result.Acceptance.Sum(move => move.Proposed));
    }

    [Fact]
    public void An_ess_beyond_the_storage_limit_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            Fit(Banana, Defaults with { Ess = Sampler.MaxEss(Banana) + 1 })
        );

    private static SamplerResult Fit(KnownTarget target, SamplerSettings settings = null)
    {
        settings ??= Defaults;
        var result = Sampler.Run(target, settings);
        Assert.True(result.Converged, result.Reason);
        Assert.True(result.WorstEss >= settings.Ess && result.WorstRhat < 1.01);
        return result;
    }

    private static void AssertMean(IEnumerable<double> values, double truth) =>
        Assert.InRange(ZScore(values, 16, truth), 0, Allowed);
}
