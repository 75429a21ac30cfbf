using HepBayes.Analysis.Trust;
using HepBayes.Inference;
using HepBayes.Tests.Solving;

namespace HepBayes.Tests.Analysis.Trust;

public class LogUniformPriorTests
{
    [Fact]
    public void It_is_power_scaled_and_its_interval_is_the_summary_s()
    {
        var study = Input.Load("loguniform-prior");
        var fitted = Fitting.Run(study, new() { Ess = 2 * TrustCheck.DrawsUsed });
        var trust = new TrustCheck(study, seed: 1).Of(fitted.Draws);
        Assert.True(trust.Influences.Single(one => one.Prior.Name == "beta").PowerScaling > PriorInfluence.PowerLimit);
        Assert.True(double.IsNaN(trust.Influences.Single(one => one.Prior.Name == "gamma").PowerScaling));
        foreach (var (unknown, summary) in trust.Unknowns.Zip(fitted.Result.Summaries))
        {
            Assert.Equal(
                (summary.Q2_5, summary.Median, summary.Q97_5),
                (unknown.After.Lower, unknown.After.Median, unknown.After.Upper)
            );
        }
    }
}
