using HepBayes.Inference;
using HepBayes.Statistics;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Inference;

public class FittingTests
{
    [Fact]
    public void Without_data_every_kind_of_prior_comes_back()
    {
        string[] priors =
        [
            "uniform(2, 5)",
            "uniform(0, 1e-9)",
            "loguniform(1e2, 1e8)",
            "normal(1, 2) in (-inf, 0)",
            "gamma(0.7, 3)",
            "beta(2, 0.6)",
            "student_t(4, 5, 2)",
            "normal(0, 1) in (3, 4)",
        ];
        var study = Hb.Load(string.Concat(priors.Select((prior, i) => $"param x{i}\nx{i} ~ {prior}\n")));
        var fitted = Fitting.Run(study, new() { Threads = 1 });
        Assert.True(fitted.Result.Converged);
        foreach (var (prior, p) in study.Priors.SelectMany(_ => new[] { 0.02, 0.5, 0.98 }, (prior, p) => (prior, p)))
        {
            var (cut, wrong) = (prior.Quantile(p), prior.Quantile(p + (p < 0.9 ? 0.07 : -0.07)));
            Assert.True(
                MeanIs(p, fitted, [.. fitted.Draws[prior.Name].Select(x => x <= cut ? 1.0 : 0)]),
                $"{prior} at {p}"
            );
            Assert.False(MeanIs(p, fitted, [.. fitted.Draws[prior.Name].Select(x => x <= wrong ? 1.0 : 0)]));
        }

        Assert.True(
            MeanIs(0, fitted, [.. fitted.Draws["x0"].Zip(fitted.Draws["x1"], (a, b) => (a - 3.5) * ((b * 1e9) - 0.5))])
        );
    }

    [Fact]
    public void Requirements_and_dependent_priors_give_their_closed_form_means()
    {
        var fitted = Fitting.Run(
            Hb.Load(
                "param a\nparam b\nparam c\nc ~ uniform(0, a)\na ~ uniform(0, 1)\nb ~ uniform(0, 1)\nrequire a >= b"
            ),
            new() { Threads = 1 }
        );
        Assert.Equal(
            [true, true, true, false],
            new[] { ("a", 2.0 / 3), ("b", 1.0 / 3), ("c", 1.0 / 3), ("c", 0.25) }.Select(c =>
                MeanIs(c.Item2, fitted, fitted.Draws[c.Item1])
            )
        );
    }

    [Fact]
    public void A_conjugate_model_gives_its_gamma_posterior()
    {
        var study = Hb.Load(
            "state y = 0\nflow cases: -> y = rate\nrate ~ gamma(2, 1)\n"
                + "data \"d.csv\" by t\nobserve n ~ poisson(total(cases))",
            "t,n\n0,4\n2,9\n4,0\n"
        );
        var fitted = Fitting.Run(study, new() { Threads = 1 });
        var median = Gamma.InvCDF(15, 7, 0.5);
        Assert.True(MeanIs(15.0 / 7, fitted, fitted.Draws["rate"]));
        Assert.True(MeanIs(0.5, fitted, [.. fitted.Draws["rate"].Select(x => x < median ? 1.0 : 0)]));
        Assert.False(MeanIs(14.0 / 7, fitted, fitted.Draws["rate"]));
        Assert.Empty(fitted.Warnings);
    }

    [Fact]
    public void An_outbreak_with_a_long_tail_of_zeros_is_fitted()
    {
        var study = Hb.Load(
            Hb.Sir + "set gamma = 1\nbeta ~ uniform(1, 10)\ndata \"d.csv\" by day\nobserve n ~ poisson(total(contact))",
            "day,n\n0,120\n1,520\n2,270\n3,45\n4,9\n5,3\n"
                + string.Concat(Enumerable.Range(6, 200).Select(day => $"{day},0\n"))
        );
        var fitted = Fitting.Run(
            study,
            new()
            {
                Threads = 1,
                Ess = 200,
                Chains = 4,
            }
        );
        Assert.True(fitted.Result.Converged);
        Assert.Equal(0, fitted.Result.Sampling.SolverFailures);
        Assert.Equal(fitted.Draws["beta"], fitted.Draws["R0"], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("y' = a * y^2\nobserve n ~ normal(log(y), 100)", "could not be solved")]
    [InlineData(
        "y' = 40 * a * cos(40 * t) * y\nobserve n ~ normal(y - exp(a * sin(40 * t)) + 1, 1e-6)",
        "tighter tolerance"
    )]
    public void Numerics_that_shape_the_posterior_are_reported(string lines, string warning)
    {
        var study = Hb.Load(
            $"state y = 1\na ~ uniform(0.3, 0.52)\nstart 0\ndata \"d.csv\" by t\n{lines}",
            "t,n\n2,1\n"
        );
        Assert.Contains(
            Fitting
                .Run(
                    study,
                    new()
                    {
                        Threads = 1,
                        Ess = 100,
                        Chains = 2,
                        MaxTime = TimeSpan.FromSeconds(20),
                    }
                )
                .Warnings,
            text => text.Contains(warning)
        );
    }

    [Fact]
    public void A_rate_that_depends_on_time_is_said_to_be_read_at_the_start() =>
        Assert.Contains(
            Fitting
                .Run(
                    Hb.Load(Hb.Sir.Replace("beta * S", "beta * (2 + exp(-t)) * S") + "beta ~ uniform(0, 1)"),
                    new() { Threads = 1, Ess = 100 }
                )
                .Warnings,
            text => text.Contains("for the rates at the start")
        );

    [Fact]
    public void Requirements_that_nothing_meets_are_an_impossible_prior() =>
        Assert.Equal(
            Errors.ErrorCode.ImpossiblePrior,
            Assert
                .Throws<InputException>(() => Fitting.Run(Hb.Load("param a\na ~ uniform(0, 1)\nrequire a > 2"), new()))
                .Problems[0]
                .Code
        );

    private static bool MeanIs(double expected, FitResult fitted, double[] values) =>
        Summary.Of("", values, fitted.Draws.Chains) is var summary
        && Math.Abs(summary.Mean - expected) <= 4 * summary.McseMean;
}
