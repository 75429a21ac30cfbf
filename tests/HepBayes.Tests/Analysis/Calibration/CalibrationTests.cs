using HepBayes.Analysis.Calibration;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using static HepBayes.Tests.Inference.LeastSquares.SmallStudies;

namespace HepBayes.Tests.Analysis.Calibration;

public sealed class CalibrationTests
{
    private const string Growth = "state I = 50\ninfected I\nI' = new(beta * I) - I\nbeta ~ uniform(0.9, 1.4)\n";
    private const string Right = Growth + "observe y ~ negbinomial(I, 5)\n",
        Wrong = Growth + "observe y ~ poisson(I)\n";

    private static readonly CalibrationSettings Settings = new(CalibrationSettings.DefaultSampler, Refits: 40);

    [Fact]
    public void TheRightLikelihoodPassesAndCovers()
    {
        const int Count = 60;
        var result = Calibrate(new(Study(Right), Settings), Count);
        var r0 = result.Quantities.Single(quantity => quantity.Name == "R0");
        Assert.Equal(CalibrationVerdict.Passed, result.Verdict);
        Assert.Equal(0.5, r0.Coverage.Share50, 3 * Math.Sqrt(0.25 / Count));
        Assert.Equal(0.95, r0.Coverage.Share95, 3 * Math.Sqrt(0.95 * 0.05 / Count));
        Assert.Equal((Count, Count), (r0.Ranks.Count, result.Bootstrap.Count));
        Assert.Contains(CalibrationJob.LogLikelihood, result.Quantities.Select(quantity => quantity.Name));
    }

    [Fact]
    public void APoissonLikelihoodForOverdispersedCountsFails()
    {
        var result = Calibrate(new(Study(Wrong), Settings with { Refits = 0 }, Study(Right)), 30);
        Assert.Equal(CalibrationVerdict.Failed, result.Verdict);
        Assert.False(result.Quantities.Single(quantity => quantity.Name == "R0").IsUniform);
    }

    [Fact]
    public void AReplicateDependsOnlyOnItsNumber()
    {
        var together = RunAll(new(Study(Right), Settings), 3)[2];
        var read = new CalibrationJob(Study(Right), Settings).Run(3);
        Assert.Equal(together.Quantities, read.Quantities);
        Assert.Equal(together, read with { Quantities = together.Quantities });
        Assert.NotNull(read.Bootstrap);
    }

    /// <summary>Half the prior gives a negative mean, from which no count can be drawn.</summary>
    [Fact]
    public void ReplicatesThatFailOrAreMissingAreCounted()
    {
        var job = new CalibrationJob(
            Study("state x = a\nx' = 0\na ~ uniform(-50, 50)\nobserve y ~ poisson(x)"),
            Settings
        );
        var finished = RunAll(job, 10);
        var (failed, result) = (
            finished.Count(r => r.Status == ReplicateStatus.Failed),
            CalibrationResult.Collect(finished.Reverse(), 12, "R0")
        );
        Assert.InRange(failed, 1, 9);
        Assert.Equal(
            (failed + 2, 10 - failed),
            (result.Count(ReplicateStatus.Failed), result.Quantities[0].Ranks.Count)
        );
        Assert.Equal((true, CalibrationVerdict.Inconclusive), (result.IsTroubled, result.Verdict));
        Assert.Equal(
            ErrorCode.DamagedReplicate,
            Refusal(() => CalibrationResult.Collect([finished[0], finished[0]], 2, "R0"))
        );
    }

    [Fact]
    public void TruthsKeepTheRequirements()
    {
        var (simulator, random) = (new DataSimulator(Study(Right + "require beta > 1.3")), new RandomStream(1));
        double[] truths = [.. Enumerable.Range(0, 400).Select(_ => simulator.DrawUnknowns(random)[0])];
        Assert.All(truths, beta => Assert.InRange(beta, 1.3, 1.4));
        Assert.Equal(1.35, truths.Average(), 4 * 0.1 / Math.Sqrt(12 * 400));
    }

    [Fact]
    public void StudiesThatCannotBeCalibratedAreRefused()
    {
        Assert.Equal(
            ErrorCode.TruthDoesNotMatch,
            Refusal(() => new CalibrationJob(Study(Right), Settings, Load(Right, 1, 2)))
        );
        Assert.Equal(
            ErrorCode.CannotSimulate,
            Refusal(() => new CalibrationJob(Study(Right + "observe z ~ poisson(100 * y)"), Settings))
        );
    }

    private static ErrorCode Refusal(Func<object> action) => Assert.Throws<InputException>(action).Problems[0].Code;

    private static StudyDefinition Study(string text) => Load(text, 50, 52, 61, 58, 70, 66, 81, 90);

    private static CalibrationResult Calibrate(CalibrationJob job, int count) =>
        CalibrationResult.Collect(RunAll(job, count), count, "R0");

    private static Replicate[] RunAll(CalibrationJob job, int count) =>
        [.. Enumerable.Range(1, count).AsParallel().AsOrdered().Select(number => job.Run(number))];
}
