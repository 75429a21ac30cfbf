namespace HepBayes.Tests.Api;

public class PublicApiTests
{
    [Fact]
    public void The_first_sample_in_the_manual_works()
    {
        var posterior = Study.Load("xinjiang-hbv").Fit(new FitOptions { Seed = 7 });
        Estimate r0 = posterior["R0"];
        Console.WriteLine($"R0 {r0.Median:F2} ({r0.Lower:F2}, {r0.Upper:F2}), converged: {posterior.Converged}");

        // The same sampler on a density of your own: 7 successes in 10 trials.
        var coin = Posterior.Sample(p => (7 * Math.Log(p[0])) + (3 * Math.Log(1 - p[0])), [new Variable("p", 0, 1)]);

        Assert.True(posterior.Converged);
        Assert.Equal(1.20, r0.Median, 0.005 + (5 * r0.Mcse));
        Assert.Equal(8.0 / 12, coin["p"].Mean, 4 * coin["p"].Mcse);
        Assert.NotEqual(0.7, coin["p"].Mean, 4 * coin["p"].Mcse);
    }

    [Fact]
    public void Variables_may_have_no_bound_or_one_and_lie_far_from_zero()
    {
        var posterior = Posterior.Sample(
            x => -(Math.Pow((x[0] - 5000) / 3, 2) / 2) - (x[1] - 2) + (x[2] * 1e3),
            [new("far"), new("above", 2), new("below", upper: 0)]
        );
        Assert.True(posterior.Converged);
        Assert.All(posterior.Names.Zip([5000, 3, -1e-3]), p =>
            Assert.Equal(p.Second, posterior[p.First].Mean, 4 * posterior[p.First].Mcse)
        );
    }

    [Fact]
    public void Mistakes_throw_what_the_documentation_says()
    {
        Assert.Contains(
            "Did you mean china-hbv?",
            Assert.Throws<InputException>(() => Study.Load("china-hvb")).Message
        );
        Assert.Throws<InputException>(() => Study.Load("seacr").Fit());
        Assert.Throws<InputException>(() => Posterior.Sample(_ => double.NaN, [new("x")]));
        Assert.Throws<ArgumentException>(() => new Variable("x", 1, 1));
    }
}
