using HepBayes.Analysis.Comparison;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Numerics;
using HepBayes.Sampling;
using MathNet.Numerics.Distributions;
using static HepBayes.Tests.Inference.LeastSquares.SmallStudies;

namespace HepBayes.Tests.Analysis.Comparison;

public sealed class ComparisonTests
{
    private const string Level = "state x = a\nx' = 0\na ~ uniform(-1000, 1000)\n";
    private const string Y = "observe y ~ normal(x, 8)\n",
        Z = "observe z ~ normal(100 * x, 900)\n";

    [Fact]
    public void EachKindOfDisagreementIsFound()
    {
        var agreed = new ComparedQuantity(
            "R0",
            true,
            new(1.5, 1.2, 1.9),
            new(1.4, 1.1, 1.7),
            null,
            new("R0", 1.6, 1.3, 1.8)
        );
        Assert.Empty(agreed.Disagreements);
        Assert.Equal(
            [Disagreement.PublishedOutsideBootstrap],
            (agreed with { Figure = new("R0", 1.8, null, null) }).Disagreements
        );
        Assert.Equal(
            [Disagreement.PublishedOutsidePosterior],
            (agreed with { Figure = new("R0", 1.15, null, null) }).Disagreements
        );
        Assert.Equal(
            [Disagreement.PublishedFarNarrower],
            (agreed with { Figure = new("R0", 1.6, 1.55, 1.65) }).Disagreements
        );
        Assert.Equal(
            [Disagreement.PosteriorOutsideBootstrap],
            (agreed with { LeastSquares = new(1.6, 1.55, 1.7) }).Disagreements
        );
        Assert.Equal(
            [Disagreement.SidesOfOne, Disagreement.LeastSquaresOutsidePosterior],
            (agreed with { LeastSquares = new(0.9) }).Disagreements
        );
    }

    [Fact]
    public void AFixedValueAgreesWithItsRoundedFigure()
    {
        Assert.False(new IntervalEstimate(1.770511, 1.770511, 1.770511).Excludes(1.77));
        Assert.True(new IntervalEstimate(1.770511, 1.770511, 1.770511).Excludes(1.8));
    }

    /// <summary>
    /// With a flat prior and a known sd, a row left out is normal about the others' mean, with variance sd² n / (n -
    /// 1).
    /// </summary>
    [Fact]
    public void LeaveOneOutMatchesItsClosedForm()
    {
        var (n, model) = (Scatter.Length, Rank(Exact(Level + Y), Exact(Level + Y)).Models[0]);
        var exact = Scatter.Select(y => Normal.PDFLn((Scatter.Sum() - y) / (n - 1), 8 * Math.Sqrt(n / (n - 1.0)), y));
        Assert.All(model.Loo.Points.Zip(exact), row =>
            Assert.Equal(row.Second, row.First.Elpd, 4 * 0.5 / Math.Sqrt(8000))
        );
        Assert.Empty(model.Unreliable);
    }

    [Fact]
    public void TheOrderOfObserveLinesDoesNotMatter()
    {
        var models = Rank(Exact(Level + Y + Z), Exact(Level + Z + Y)).Models;
        Assert.Equal((0, 0), models[0].Loo.Against(models[1].Loo));
    }

    [Fact]
    public void OtherDataAreRefusedWithTheRowThatDiffers()
    {
        var other = Exact(Level + Y) with { Study = Load(Level + Y, [.. Scatter[..^1], 25]) };
        var problem = Assert.Throws<InputException>(() => Rank(Exact(Level + Y), other)).Problems[0];
        Assert.Equal(ErrorCode.DifferentData, problem.Code);
        Assert.Contains("25 in 11 where that has 24.5 in 11", problem.Message);
    }

    [Theory]
    [InlineData(100, 0.5)]
    [InlineData(1000, 2.0 / 3)]
    [InlineData(10_000, 0.7)]
    public void TheLimitOfParetoKFallsWithFewDraws(int draws, double limit) =>
        Assert.Equal(limit, HepBayes.Statistics.SmoothedWeights.MaxReliableK(draws), 1e-12);

    [Theory]
    [InlineData(99, false)]
    [InlineData(100, true)]
    public void LeaveOneOutNamesAWinnerOnlyFromAHundredRows(int rows, bool canName)
    {
        double[] data = [.. Enumerable.Range(0, rows).Select(row => Scatter[row % Scatter.Length])];
        var candidate = Exact(Level + Y) with { Study = Load(Level + Y, data) };
        Assert.Equal(canName, Rank(candidate, candidate).LooCanNameWinner);
    }

    private static ModelRanking Rank(params Candidate[] candidates) =>
        ModelRanking.Of(candidates, Criterion.Counts, LeastSquaresSettings.Quick);

    /// <summary>Independent draws from the posterior of the level given y alone.</summary>
    private static Candidate Exact(string text)
    {
        var random = new RandomStream(2);
        double[] draws =
        [
            .. Enumerable
                .Range(0, 8000)
                .Select(_ => Scatter.Average() + (8 / Math.Sqrt(Scatter.Length) * random.NextNormal())),
        ];
        return new("run", Load(text, Scatter), new Draws(["a"], [draws], 4));
    }
}
