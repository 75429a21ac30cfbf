using System.Text.Json.Nodes;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;

namespace HepBayes.Tests.Inference.LeastSquares;

/// <summary>Figures from NIST, and from an independent implementation of the Xinjiang paper's fit.</summary>
public sealed class PublishedFitTests
{
    private const string Saturating = "state x = 0\nx' = b2 * (b1 - x)\n";
    private const string Logistic = "state x = b1 / (1 + exp(b2))\nx' = b3 * x * (1 - x / b1)\n";

    [Theory]
    [InlineData("totals", 0.085804)]
    [InlineData("counts", 0.087412)]
    [InlineData("logs", 0.084899)]
    public void XinjiangTransmissionRate(string on, double beta2)
    {
        var fit = SmallStudies.Estimate(StudyLoader.Load("xinjiang-hbv"), Criteria.Parse(on));
        Assert.Equal(beta2, fit.Estimates["beta2"], 5e-7);
        Assert.Equal(1.133585 * beta2 / 0.08078, fit.Estimates["R0"], 1e-5);
        Assert.False(fit.HasRivals);
        Assert.DoesNotContain("noise", fit.Estimates.Keys);
    }

    [Fact]
    public void XinjiangRunningTotalsHaveTheirErrors()
    {
        var fit = SmallStudies.Estimate(StudyLoader.Load("xinjiang-hbv"), Criterion.Totals);
        var accuracy = SeriesAccuracy.Of(fit, totalBefore: 18725).Single();
        Assert.Equal(7.19377e8, fit.Rss, 500.0);
        Assert.Equal(8.35, accuracy.Mape, 0.005);
        Assert.Equal(16.11, accuracy.Rmspe, 0.005);
        Assert.Equal(
            ("highly accurate", "good"),
            (SeriesAccuracy.Band(accuracy.Mape), SeriesAccuracy.Band(accuracy.Rmspe))
        );
    }

    [Theory]
    [InlineData("xinjiang-acute", "beta1")]
    [InlineData("xinjiang-vaccination", "p")]
    public void FreeingAnotherRateLeavesItAtZeroAndAddsTwoToAic(string example, string rate)
    {
        var fit = SmallStudies.Estimate(StudyLoader.Load(Repository.Path($"examples/{example}.hb")), Criterion.Totals);
        Assert.Equal([(rate, 0.0)], fit.OnBounds.Select(on => (on.Unknown.Name, on.Bound)));
        Assert.Equal((8 * Math.Log(7.19377e8 / 8)) + 2 + 2, InformationCriteria.Of(fit).Aic, 1e-4);
    }

    [Fact]
    public void TheCriteriaRepeatTheFirstRowOfThePapersTable()
    {
        var criteria = new InformationCriteria(6 * Math.Exp((111.9777 - 2) / 6), Rows: 6, Unknowns: 1);
        Assert.Equal(111.7695, criteria.Bic, 1e-4);
        Assert.Equal(112.9777, criteria.Aicc, 1e-4);
        Assert.True(double.IsNaN((criteria with { Unknowns = 5 }).Aicc));
    }

    [Theory]
    [InlineData("boxbod", Saturating, "b1 ~ uniform(0, 10000)\nb2 ~ uniform(0, 100)")]
    [InlineData("boxbod", Saturating, "b1 ~ normal(0, 1000)\nb2 ~ cauchy(0, 1)")]
    [InlineData("misra1a", Saturating, "b1 ~ uniform(0, 10000)\nb2 ~ uniform(0, 1)")]
    [InlineData("misra1a", Saturating, "b1 ~ lognormal(0, 5)\nb2 ~ loguniform(1e-9, 1)")]
    [InlineData("rat42", Logistic, "b1 ~ uniform(1, 1000)\nb2 ~ uniform(-20, 20)\nb3 ~ uniform(0, 5)")]
    [InlineData("rat42", Logistic, "b1 ~ exponential(0.001)\nb2 ~ normal(0, 10)\nb3 ~ normal(0, 1)")]
    public void NistCertifiedValuesToSixDigits(string name, string model, string priors)
    {
        var folder = Needs.Reference($"outside/nist_{name}");
        var certified = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "reference.json")))["published"];
        var text =
            $"{model}{priors}\nsd ~ exponential(1)\nstart 0\ndata \"{Path.Combine(folder, "data.csv")}\" by time\n"
            + "observe y ~ normal(x, sd)\n";
        using var scratch = new Scratch();
        var fit = SmallStudies.Estimate(StudyLoader.Load(scratch.Write("nist.hb", text)));
        Assert.All(certified["parameters"].AsObject(), p =>
            Assert.Equal(1, fit.Estimates[p.Key] / (double)p.Value["certified"], 5e-7)
        );
        Assert.Equal(1, fit.Rss / (double)certified["rss"], 5e-7);
    }
}
