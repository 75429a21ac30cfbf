using HepBayes.Statistics;

namespace HepBayes.Tests.Statistics;

public sealed class HistogramTests
{
    [Fact]
    public void Ranks_show_separate_chains()
    {
        double[] low = [1, 2, 3];
        double[] high = [4, 5, 6];
        Assert.Equal([2, 0, 0, 2], RankHistogram.OfChains([low, high], 2).SelectMany(chain => chain));
    }

    [Fact]
    public void Ranks_are_flat_for_a_constant()
    {
        double[] constant = [7, 7];
        Assert.Equal([1, 1, 1, 1], RankHistogram.OfChains([constant, constant], 2).SelectMany(chain => chain));
    }

    [Fact]
    public void The_expected_counts_are_the_binomial_interval_of_R() =>
        Assert.Equal((10, 32), RankHistogram.ExpectedCounts(200, 10));

    [Fact]
    public void Missing_values_are_passed_over_but_keep_their_share_of_the_density()
    {
        var sample = new EmpiricalDistribution([4, double.NaN, 1, 2, 8]);
        Assert.Equal(5, sample.Quantile(0.75));
        Assert.Equal([0.2, 0.1], sample.Densities([1, 2, 8]));
    }

    [Fact]
    public void On_a_log_scale_the_density_is_per_decade() =>
        Assert.Equal([0.25, 0.25], new EmpiricalDistribution([0, 2, 20, 1000], log: true).Densities([1, 10, 1000]));
}
