using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Tests.Statistics;

public sealed class SummaryTests
{
    [Fact]
    public void The_ess_of_an_autoregressive_chain_is_the_known_one()
    {
        var summary = Summary.Of("x", AgreementWithRTests.Chains(new(1), 8, 50_000, 0.8), 8);
        Assert.InRange(summary.EssBulk / (400_000 * 0.2 / 1.8), 0.95, 1.05);
        Assert.True(summary.HasConverged(2000));
        Assert.False(summary.HasConverged(100_000));
    }

    [Fact]
    public void A_constant_is_fixed_even_with_round_off()
    {
        var summary = Summary.Of("x", [.. Enumerable.Range(0, 400).Select(i => i % 3 == 0 ? 0.1 + 0.2 : 0.3)], 4);
        Assert.True(summary is { IsFixed: true, Sd: 0, Mean: 0.3, Rhat: double.NaN } && summary.HasConverged(2000));
    }

    [Fact]
    public void A_tiny_quantity_is_not_mistaken_for_a_constant()
    {
        var values = AgreementWithRTests.Chains(new(2), 4, 500, 0.5);
        var tiny = Summary.Of("x", [.. values.Select(value => Math.ScaleB(value, -100))], 4);
        Assert.Equal(Summary.Of("x", values, 4).Ess, tiny.Ess);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(16)]
    public void Chains_frozen_at_different_values_have_not_converged(int chains)
    {
        var summary = Summary.Of("x", [.. Enumerable.Range(0, 100 * chains).Select(i => 0.1 * (i / 100))], chains);
        Assert.True(summary is { IsFixed: false, Rhat: double.PositiveInfinity } && !summary.HasConverged(1));
    }

    [Fact]
    public void Any_values_are_sorted_and_summarised_without_a_fault()
    {
        double[] odd =
        [
            double.NaN,
            double.PositiveInfinity,
            double.NegativeInfinity,
            double.MaxValue,
            -0.0,
            0,
            1,
            1 + 1e-12,
            double.Epsilon,
        ];
        var random = new RandomStream(3);
        for (var trial = 0; trial < 3000; trial++)
        {
            var (chains, share, first) = (random.Next(1, 4), random.Next(3) / 2.0, random.Next(odd.Length));
            double Next() => random.NextDouble() < share ? odd[random.Next(first, odd.Length)] : random.NextNormal();
            double[] values = [.. Enumerable.Range(0, chains * random.Next(30)).Select(_ => Next())];
            var summary = Summary.Of("x", values, chains);
            Assert.Equal(values.Count(double.IsNaN), summary.Undefined);
            Assert.Equal(values.Length, ParetoSmoothing.Smooth(values).LogWeights.Length);
            Assert.Equal(summary.Median, Quantiles.Of(values, 0.5)[0]);
            using var sorted = new SortedDraws(values);
            Assert.True(summary.Undefined > 0 || sorted.Values.SequenceEqual([.. values.Order()]));
        }
    }
}
