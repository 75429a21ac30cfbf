using HepBayes.Analysis.Calibration;
using HepBayes.Numerics;
using HepBayes.Sampling;

namespace HepBayes.Tests.Analysis.Calibration;

public sealed class UniformityTests
{
    /// <summary>With two levels it is the two-sided sign test: 2 heads or fewer in 10, or as few tails.</summary>
    [Fact]
    public void TwoLevelsGiveTheSignTest() =>
        Assert.Equal(2 * 56 / 1024.0, Uniformity.PValue([0, 0, 1, 1, 1, 1, 1, 1, 1, 1], 2), 1e-12);

    /// <summary>
    /// A p-value is exact if, over every equally likely outcome, the share with one as small is the p-value itself.
    /// </summary>
    [Fact]
    public void ThePValueIsExact()
    {
        double[] all =
        [
            .. Enumerable
                .Range(0, 1 << 10)
                .Select(code => Uniformity.PValue([.. Enumerable.Range(0, 5).Select(i => (code >> (2 * i)) & 3)], 4)),
        ];
        Assert.All(all.Distinct(), p => Assert.Equal(p, all.Count(other => other <= p + 1e-12) / 1024.0, 1e-9));
    }

    [Theory]
    [InlineData(0.0, 1.0, true)]
    [InlineData(0.5, 1.0, false)]
    [InlineData(0.0, 1.6, false)]
    [InlineData(0.0, 0.5, false)]
    public void ShiftedNarrowAndWidePosteriorsAreSeen(double shift, double spread, bool passes)
    {
        var random = new RandomStream(4);
        int Rank(double truth) => Enumerable.Range(0, 99).Count(_ => random.NextNormal() < truth);
        int[] ranks = [.. Enumerable.Range(0, 200).Select(_ => Rank(shift + (spread * random.NextNormal())))];
        Assert.Equal(passes, Uniformity.PValue(ranks, 100) > 0.01);
    }

    [Fact]
    public void HolmsAdjustment() =>
        Assert.Equal([0.06, 0.02, 0.06, 0.5], Uniformity.Adjusted([0.02, 0.005, 0.025, 0.5]));
}
