using HepBayes.Numerics;
using HepBayes.Sampling;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Numerics;

public sealed class RandomStreamTests
{
    private const int Count = 400_000;

    /// <summary>The 0.1% point of Kolmogorov's distribution.</summary>
    private const double Critical = 1.95;

    [Fact]
    public void The_first_output_follows_the_definition() =>
        Assert.Equal((5UL << 23) + 1, new RandomStream(0) { State = new(1, 2, 3, 4) }.NextBits());

    [Fact]
    public void Seeds_and_streams_all_differ() =>
        Assert.Distinct(
            from seed in Enumerable.Range(-20, 40)
            from stream in Enumerable.Range(-20, 40)
            select new RandomStream(seed, stream).NextBits()
        );

    [Fact]
    public void Variates_follow_their_distributions()
    {
        var random = new RandomStream(3);
        Assert.InRange(Distance(random.NextDouble, x => x), 0, Critical);
        Assert.InRange(Distance(random.NextNormal, x => Normal.CDF(0, 1, x)), 0, Critical);
        Assert.InRange(Distance(() => random.NextGamma(0.4), x => Gamma.CDF(0.4, 1, x)), 0, Critical);
        Assert.InRange(Distance(() => random.NextGamma(7), x => Gamma.CDF(7, 1, x)), 0, Critical);
        Assert.True(Distance(random.NextNormal, x => Normal.CDF(0, 1.03, x)) > Critical, "The control must fail.");
    }

    [Fact]
    public void Normals_reach_beyond_the_ziggurat_as_often_as_they_should()
    {
        var random = new RandomStream(4);
        var expected = 1e7 * 2 * Normal.CDF(0, 1, -4);
        var seen = Enumerable.Range(0, 10_000_000).Count(_ => Math.Abs(random.NextNormal()) > 4);
        Assert.InRange((seen - expected) / Math.Sqrt(expected), -4, 4);
    }

    [Fact]
    public void Whole_numbers_cover_their_range_and_no_more()
    {
        var random = new RandomStream(5);
        Assert.Equal([-2, -1, 0, 1], Enumerable.Range(0, 200).Select(_ => random.Next(-2, 2)).Distinct().Order());
    }

    private static double Distance(Func<double> draw, Func<double, double> cdf) =>
        Math.Sqrt(Count)
        * Enumerable
            .Range(0, Count)
            .Select(_ => draw())
            .Order()
            .Select((x, i) => Math.Abs(cdf(x) - ((i + 0.5) / Count)))
            .Max();
}
