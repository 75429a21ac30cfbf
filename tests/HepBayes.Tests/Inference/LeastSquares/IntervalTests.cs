using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;
using static HepBayes.Tests.Inference.LeastSquares.SmallStudies;

namespace HepBayes.Tests.Inference.LeastSquares;

public sealed class IntervalTests
{
    /// <summary>The 97.5% point of Student's t with 10 degrees of freedom.</summary>
    private const double T = 2.228139;

    [Fact]
    public void ALinesProfileIsTheTextbookInterval()
    {
        var (fit, textbook) = (
            LeastSquaresFit.Run(Load(Line, Scatter), Criterion.Counts, new() { Refits = 0 }),
            Regress(Scatter)
        );
        var slope = fit.Profiles.Of(1);
        Assert.Equal(textbook.B - (T * textbook.SeB), slope.Lower.Value, 1e-3 * textbook.SeB);
        Assert.Equal(textbook.B + (T * textbook.SeB), slope.Upper.Value, 1e-3 * textbook.SeB);
        Assert.Equal((EndKind.Data, EndKind.Data), (slope.Lower.Kind, slope.Upper.Kind));
    }

    /// <summary>
    /// Here R0 = a + 5.5 b, the line's height at the mean time, whose standard error is that of a mean.
    /// </summary>
    [Fact]
    public void TheProfileOfR0IsThatOfTheCombinationItIs()
    {
        var study = Load(Line + "state I = 1\ninfected I\nI' = new((a + 5.5 * b) * I) - I", Scatter);
        var fit = LeastSquaresFit.Run(study, Criterion.Counts, new() { Refits = 0 });
        var (r0, se) = (
            fit.Profiles.Of(fit.Best.Problem.Quantities.R0Index),
            Math.Sqrt(Regress(Scatter).Rss / 10 / 12)
        );
        Assert.Equal(Scatter.Average() - (T * se), r0.Lower.Value, 1e-3 * se);
        Assert.Equal(Scatter.Average() + (T * se), r0.Upper.Value, 1e-3 * se);
    }

    [Fact]
    public void AnEndSaysWhetherABoundOrNothingSetsIt()
    {
        const string Decay =
            "state x = 0\nx' = 0\na ~ uniform(0, 10.1)\nk ~ exponential(1)\n"
            + "observe y ~ normal(x + a * (t + 1) / (t + 1 + 1 / k), 1)";
        var profiles = LeastSquaresFit
            .Run(Load(Decay, 9.5, 10.5, 9.4, 10.4, 9.8, 10.1), Criterion.Counts, new() { Refits = 0 })
            .Profiles;
        Assert.Equal((10.1, EndKind.Bounds), (Math.Round(profiles.Of(0).Upper.Value, 9), profiles.Of(0).Upper.Kind));
        Assert.Equal((EndKind.Data, EndKind.Open), (profiles.Of(1).Lower.Kind, profiles.Of(1).Upper.Kind));
    }

    /// <summary>
    /// For a line the bootstrap's variance is exactly the textbook's. Without the widening it would be 10/12 of that.
    /// </summary>
    [Fact]
    public void ALinesBootstrapHasTheTextbookSpread()
    {
        const int Refits = 6000;
        var fit = LeastSquaresFit.Run(
            Load(Line, Scatter),
            Criterion.Counts,
            new() { Refits = Refits, Profiles = false }
        );
        var (textbook, slopes) = (Regress(Scatter), Moments.Of(fit.Bootstrap.Columns[1]));
        Assert.Equal(textbook.B, slopes.Mean, 4 * textbook.SeB / Math.Sqrt(Refits));
        Assert.Equal(1, slopes.Variance / (textbook.SeB * textbook.SeB), 4 * Math.Sqrt(2.0 / Refits));
        Assert.Equal((Refits, 0, 0), (fit.Bootstrap.Refits.Count, fit.Bootstrap.Failed, fit.Bootstrap.Unsettled));
    }

    /// <summary>
    /// The control is the profile, which treats running totals as independent and so covers far less often.
    /// </summary>
    [Fact]
    public void TheBootstrapOfRunningTotalsCoversTheTruth()
    {
        const int Trials = 150;
        var study = Load("state x = a\nx' = 0\na ~ uniform(0, 100)\nobserve y ~ normal(x, 1)", new double[40]);
        var (problem, random) = (new LeastSquaresProblem(study, Criterion.Totals), new RandomStream(3));
        var (settings, byBootstrap, byProfile) = (
            new LeastSquaresSettings
            {
                Starts = 2,
                Refits = 200,
                Polish = false,
                Threads = 1,
            },
            0,
            0
        );
        for (var trial = 0; trial < Trials; trial++)
        {
            var fit = BestFit.Find(
                problem,
                settings with
                {
                    Seed = trial,
                },
                [.. problem.Observed.Select(_ => 20 + random.NextNormal())]
            );
            byBootstrap += Bootstrap.Of(fit, settings with { Seed = trial }).Interval(0) is { Lower: < 20, Upper: > 20 }
                ? 1
                : 0;
            byProfile += Profiles.Of(fit, settings, []).Of(0) is { Lower.Value: < 20, Upper.Value: > 20 } ? 1 : 0;
        }

        var tolerance = 4 * Math.Sqrt(Trials * 0.95 * 0.05);
        Assert.Equal(0.95 * Trials, byBootstrap, tolerance);
        Assert.NotEqual(0.95 * Trials, byProfile, tolerance);
    }

    [Fact]
    public void WithoutSpareRowsThereIsNoInterval()
    {
        var fit = LeastSquaresFit.Run(Load(Line + "require b < 0", 1, 2), Criterion.Counts, new());
        Assert.False(fit.Best.IsExact);
        Assert.Equal((null, null), (fit.Bootstrap, fit.Profiles));
    }

    [Fact]
    public void NothingDependsOnTheNumberOfThreads()
    {
        var study = StudyLoader.Load("china-hbv");
        double[] Numbers(int threads)
        {
            var fit = LeastSquaresFit.Run(
                study,
                Criterion.Logs,
                new()
                {
                    Threads = threads,
                    Refits = 30,
                    Starts = 10,
                    PushUnknowns = false,
                }
            );
            var ends = fit.Profiles.All.SelectMany(p => new[] { p.Lower.Value, p.Upper.Value });
            return [.. fit.Best.Values, .. fit.Bootstrap.Columns.SelectMany(column => column), .. ends];
        }

        Assert.Equal(Numbers(1), Numbers(3));
    }
}
