using HepBayes.Analysis.Trust;
using HepBayes.Language;
using HepBayes.Tests.Analysis.Forecasting;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Analysis.Trust;

public sealed class TrustCheckTests
{
    private const int Count = TrustCheck.DrawsUsed;
    private const string Table = "t,y\n0,1.02\n1,0.97\n2,1.01\n3,0.99\n";
    private const string Data = "\ndata \"d.csv\" by t\n";

    /// <summary>A model whose R0 is beta.</summary>
    private const string Infection = "\nstate I = 1\ninfected I\nI' = new(beta * I) - I\n";

    [Fact]
    public void A_product_an_unused_parameter_and_a_bound_are_named()
    {
        var trust = Fitted(
            """
            param unused
            a ~ uniform(0, 1e-8)
            b ~ uniform(0, 1e10)
            unused ~ normal(3, 2)
            low ~ uniform(1.1, 9)
            high ~ uniform(-9, 0.9)
            level ~ uniform(0, 9)
            data "d.csv" by t
            observe y ~ normal(a * b / 10, 0.05)
            observe y ~ normal(low, 0.2)
            observe y ~ normal(high, 0.2)
            observe y ~ normal(level, 0.2)
            """
        );

        var verdicts = trust.Unknowns.ToDictionary(unknown => unknown.Name, unknown => unknown.Verdict);
        Assert.Equal(
            [
                Learned.OnRidge,
                Learned.OnRidge,
                Learned.ReturnsPrior,
                Learned.AtLowerBound,
                Learned.AtUpperBound,
                Learned.Determined,
            ],
            new[] { "a", "b", "unused", "low", "high", "level" }.Select(name => verdicts[name])
        );
        var ridge = Assert.Single(trust.Ridges);
        Assert.Equal(["a", "b"], ridge.Members.Select(member => trust.Study.Priors[member].Name));
        Assert.InRange(ridge.Correlation, -1, -0.99);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.2, false)]
    public void A_posterior_that_moves_without_narrowing_is_not_called_determined(double sd, bool heldByPrior)
    {
        var draws = Sketch.Draws(("a", Sketch.Sample(Count, 0, random => 3 + (sd * random.NextNormal()))));

        var verdict = new TrustCheck(Sketch.Study("param a\na ~ normal(0, 1)"), 1).Of(draws).Unknowns[0].Verdict;

        Assert.Equal(heldByPrior ? Learned.InPriorTail : Learned.Determined, verdict);
    }

    [Fact]
    public void What_a_requirement_does_is_not_credited_to_the_data()
    {
        var trust = Fitted(
            "a ~ uniform(0, 1)\nb ~ uniform(0, 1)\nparam a\nparam b\nrequire abs(a - b) < 0.02\nrequire a < 0.3"
        );

        Assert.All(trust.Unknowns, unknown => Assert.Equal(Learned.ReturnsPrior, unknown.Verdict));
        Assert.Empty(trust.Ridges);
    }

    [Fact]
    public void A_ridge_of_four_is_found_although_no_pair_shows_it()
    {
        double[][] free =
        [
            .. Enumerable.Range(0, 6).Select(i => Sketch.Sample(Count, i, random => random.NextNormal())),
        ];
        double[] rest = [.. Enumerable.Range(0, Count).Select(i => -free[0][i] - free[2][i] - free[3][i])];

        Assert.Equal([0, 2, 3, 6], Assert.Single(Ridge.Find([.. free, rest], null)).Members);
        Assert.Empty(Ridge.Find(free, null));
    }

    [Fact]
    public void The_delay_study_does_not_learn_tau_and_rests_on_the_initial_state()
    {
        var study = StudyLoader.Load("xinjiang-hbv-delay");

        var trust = new TrustCheck(study, 1).Of(Sketch.Fit(study));

        Assert.Equal(Learned.ReturnsPrior, trust.Unknowns.Single(unknown => unknown.Name == "tau").Verdict);
        Assert.Equal(["init_S", "init_C"], trust.Influences.Where(one => one.Matters).Select(one => one.Prior.Name));
    }

    /// <summary>
    /// With R0 uniform on (1, 2), a tilt of k gives the density exp(k sqrt(12) u), whose median has a closed form.
    /// </summary>
    [Fact]
    public void A_flat_prior_handed_back_has_a_tilt_of_one_and_an_overruled_one_none()
    {
        var check = new TrustCheck(Sketch.Study("beta ~ uniform(1, 2)" + Infection), 1);
        PriorInfluence On(double[] beta) => check.Of(Sketch.Draws(("beta", beta), ("R0", beta))).Influences[0];

        var (returned, overruled) = (On(Sketch.Even(1, 2, Count)), On(Sketch.Even(1.45, 1.55, Count)));

        var median = Math.Log((1 + Math.Exp(Math.Sqrt(12))) / 2) / Math.Sqrt(12);
        Assert.True(double.IsNaN(returned.PowerScaling));
        Assert.Equal(1, returned.Tilt, 0.05);
        Assert.Equal(1 + median, returned.LeaningHigh, 0.03);
        Assert.Equal(2 - median, returned.LeaningLow, 0.03);
        Assert.Equal(0.1, overruled.Tilt, 0.03);
        Assert.Equal((true, false), (returned.Matters, overruled.Matters));
    }

    /// <summary>
    /// A normal prior and likelihood stay normal under any power, so the distance can be integrated without draws.
    /// </summary>
    [Theory]
    [InlineData(1.0, true)]
    [InlineData(400.0, false)]
    public void Power_scaling_matches_the_conjugate_normal(double precision, bool matters)
    {
        Normal Posterior(double power) =>
            new(((10 * power) + (12 * precision)) / (power + precision), 1 / Math.Sqrt(power + precision));
        var posterior = Posterior(1);
        double[] beta =
        [
            .. Enumerable.Range(0, Count).Select(i => posterior.InverseCumulativeDistribution((i + 0.5) / Count)),
        ];
        double Distance(Normal other, Func<double, double> side)
        {
            var pairs = Sketch
                .Even(beta[0], beta[^1], 4000)
                .Select(x => (P: side(posterior.CumulativeDistribution(x)), Q: side(other.CumulativeDistribution(x))));
            var divergence = pairs.Sum(c =>
                (c.P * Math.Log2(2 * c.P / (c.P + c.Q))) + (c.Q * Math.Log2(2 * c.Q / (c.P + c.Q)))
            );
            return Math.Sqrt(divergence / pairs.Sum(c => c.P + c.Q));
        }

        var influence = new TrustCheck(Sketch.Study("beta ~ normal(10, 1)" + Infection), 1)
            .Of(Sketch.Draws(("beta", beta), ("R0", beta)))
            .Influences[0];

        var expected =
            new[] { 1 / 1.01, 1.01 }
                .Select(Posterior)
                .Sum(other => Math.Max(Distance(other, p => p), Distance(other, p => 1 - p))) / (2 * Math.Log2(1.01));
        Assert.Equal(expected, influence.PowerScaling, 0.02 * expected);
        Assert.Equal(matters, influence.Matters);
    }

    [Fact]
    public void The_predictive_check_names_the_outlier_and_sees_a_wrong_shape()
    {
        var noise = Sketch.Sample(40, 0, random => Math.Clamp(random.NextNormal(), -1.8, 1.8));
        var draws = Sketch.Draws(("level", new double[Count]));
        PredictiveCheck Check(Func<int, double> shift, int threads = 1) =>
            new TrustCheck(
                Sketch.Study(
                    "level ~ normal(0, 1)" + Data + "observe y ~ normal(level, 1)",
                    "t,y\n"
                        + string.Concat(
                            noise.Select((value, i) => FormattableString.Invariant($"{i},{value + shift(i):F6}\n"))
                        )
                ),
                1
            )
                .Of(draws, new() { Threads = threads })
                .Checks[0];

        var (outlier, trend) = (Check(i => i == 17 ? 6 : 0), Check(i => (i - 20) / 4.0));

        Assert.Equal("17", Assert.Single(outlier.Misses).Row.Label);
        Assert.All(outlier.Rows, row =>
            Assert.Equal(Normal.CDF(0, 1, row.Observed), row.Below, 4 * 0.5 / Math.Sqrt(Count))
        );
        Assert.Equal((false, false), (outlier.MissesTooMany, outlier.HasRuns));
        Assert.Equal((true, true), (trend.MissesTooMany, trend.HasRuns));
        Assert.Equal(
            trend.Rows.Select(row => row.Predicted),
            Check(i => (i - 20) / 4.0, threads: 3).Rows.Select(row => row.Predicted)
        );
    }

    [Fact]
    public void The_implied_prior_of_R0_obeys_requirements_and_priors_that_depend_on_others()
    {
        // The larger of two uniform values has mean 2/3 and variance 1/18; a uniform value below another has mean 1/4
        // and variance 7/144.
        var larger = PriorCheck
            .Of(
                Sketch.Study("param b\nbeta ~ uniform(0, 1)\nb ~ uniform(0, 1)\nrequire beta >= b" + Infection),
                1,
                predicts: false,
                new(1)
            )
            .R0.Draws;
        var nested = PriorCheck
            .Of(Sketch.Study("beta ~ uniform(0, top)\ntop ~ uniform(0, 1)" + Infection), 1, predicts: false, new(1))
            .R0.Draws;

        Assert.Equal(2 / 3.0, larger.Average(), 4 * Math.Sqrt(1 / 18.0 / larger.Length));
        Assert.Equal(1 / 4.0, nested.Average(), 4 * Math.Sqrt(7 / 144.0 / nested.Length));
    }

    private static TrustResult Fitted(string text)
    {
        var study = Sketch.Study(text, Table);
        return new TrustCheck(study, 1).Of(Sketch.Fit(study));
    }
}
