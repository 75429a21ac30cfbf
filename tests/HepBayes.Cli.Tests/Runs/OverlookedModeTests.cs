using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

public sealed class OverlookedModeTests
{
    /// <summary>
    /// The likelihood is a wide hill, and a needle with 0.3 of the mass that no climb is likely to meet. The sum of
    /// squares leads straight to the needle.
    /// </summary>
    private const string Needle = """
        a ~ uniform(-10, 10)
        b ~ uniform(-10, 10)
        c ~ uniform(-10, 10)
        d ~ uniform(-10, 10)
        let to_hill = (a + 2)^2 + (b + 2)^2 + (c + 2)^2 + (d + 2)^2
        let to_needle = (a - 3)^2 + (b - 3)^2 + (c - 3)^2 + (d - 3)^2
        let density = 1e-100 + 0.7 * exp(-to_hill / 2) + 0.3 * exp(-to_needle / (2 * 0.1^2)) / 0.1^4
        data "zero.csv" by time
        observe z ~ normal(1e-6 * to_needle, 1 / density)
        """;

    [Fact]
    public void A_mode_that_only_least_squares_finds_gets_its_share_of_the_draws()
    {
        using var work = new Workspace();
        work.Write("zero.csv", "time,z\n1,0\n");
        var result = Run("fit", work.Write("needle.hb", Needle), "--out", work.Path("run"), "--no-report");

        result.Succeeded();
        Assert.Contains("Least squares found a mode that the draws lack", result.Error);
        var share = DrawsFile.Read(work.Path("run/draws.csv"))["a"].Average(a => a > 2 ? 1.0 : 0);
        var error = Math.Sqrt(0.3 * 0.7 / 2000);
        Assert.InRange(share, 0.3 - (4 * error), 0.3 + (4 * error));
    }
}
