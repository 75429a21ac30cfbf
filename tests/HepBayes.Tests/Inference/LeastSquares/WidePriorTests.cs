using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Tests.Solving;

namespace HepBayes.Tests.Inference.LeastSquares;

public class WidePriorTests
{
    private const string Water = """
        param b1 = 5e-7
        param b2 = 2e-9
        param g = 0.2
        state S = 1e6
        state I = 20
        state W = 0
        flow: S -> I = b1 * S * I + b2 * S * W
        flow: I -> = g * I
        W' = 100 * I - 0.1 * W

        """;

    [Fact]
    public void A_rate_of_mass_action_is_found_under_a_flat_prior()
    {
        var estimates = SmallStudies.Estimate(Input.Load("mass-action")).Estimates;
        Assert.Equal(5.70e-7, estimates["beta"], 0.01e-7);
        Assert.Equal(2.85, estimates["R0"], 0.005);
    }

    [Theory]
    [InlineData("b1 ~ uniform(0, 10)\nb2 ~ normal(0, 100) in (0, inf)\ng ~ uniform(0, 10)")]
    [InlineData("b1 ~ loguniform(1e-15, 10)\nb2 ~ uniform(1e-20, 1)")]
    [InlineData("b2 ~ uniform(0, 1)\nI(0) ~ uniform(0, 1e6)")]
    public void Several_unknowns_on_unknown_scales_are_recovered(string priors)
    {
        double[] days = [.. Enumerable.Range(0, 30).Select(i => 2.0 * i)];
        var counts = Hb.Solve(Hb.Load(Water), "I", days, SolverOptions.Tight);
        var study = Observing(Water + priors, "I", days.Zip(counts));
        var estimates = BestFit.Find(new(study), LeastSquaresSettings.Quick).Estimates;
        var truth = study.Unknowns.Zip(study.Model.DefaultValues(study.Unknowns));
        Assert.All(truth, pair => Hb.Near(pair.Second, estimates[pair.First.OutputName], 1e-3));
    }

    [Fact]
    public void The_posterior_leads_the_search_to_a_basin_that_it_would_miss()
    {
        var study = Observing("w ~ uniform(1, 2)", "exp(-((w - 1.234567) / 1e-7)^2)", [(0, 1), (1, 1), (2, 1)]);
        var draws = new Draws(
            ["w"],
            [
                [1.23456701, 1.23456699],
            ],
            chains: 1
        );
        Assert.True(BestFit.Find(new(study), LeastSquaresSettings.Quick).Rss > 2);
        Assert.True(BestFit.Find(new(study), LeastSquaresSettings.Quick with { Posterior = draws }).Rss < 1e-3);
    }

    private static StudyDefinition Observing(string model, string mean, IEnumerable<(double Day, double Count)> rows) =>
        Hb.Load(
            $"{model}\ndata \"d.csv\" by day\nobserve n ~ normal({mean}, 1)",
            "day,n\n" + string.Concat(rows.Select(row => $"{row.Day},{row.Count}\n"))
        );
}
