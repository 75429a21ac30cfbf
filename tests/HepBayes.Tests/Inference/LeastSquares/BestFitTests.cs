using HepBayes.Errors;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using static HepBayes.Tests.Inference.LeastSquares.SmallStudies;

namespace HepBayes.Tests.Inference.LeastSquares;

public sealed class BestFitTests
{
    private const string Level = "state x = a\nx' = 0\nsd ~ exponential(1)\nobserve y ~ normal(x, sd)\n";
    private const string Growth =
        "state I = 1\ninfected I\nI' = new(beta * I) - gamma * I\nbeta ~ uniform(0, 5)\ngamma ~ uniform(0.5, 2)\n"
        + "observe y ~ normal(I, 1)\n";

    [Fact]
    public void AnyLineMatchesTheTextbookUnderUnboundedPriors()
    {
        var random = new RandomStream(1);
        for (var i = 0; i < 8; i++)
        {
            var (scale, a, b) = (Math.Pow(10, i - 3), random.NextNormal(), random.NextNormal());
            double[] y = [.. Enumerable.Range(0, 7).Select(t => scale * (a + (b * t) + (0.3 * random.NextNormal())))];
            var (fit, textbook) = (Fit(Line, y), Regress(y));
            Assert.Equal(textbook.A, fit.Estimates["a"], 1e-5 * scale);
            Assert.Equal(textbook.B, fit.Estimates["b"], 1e-5 * scale);
            Assert.Equal(1, fit.Rss / textbook.Rss, 1e-8);
        }
    }

    [Fact]
    public void EachCriterionGivesItsOwnMean()
    {
        var (y, study) = (Scatter, Load(Level + "a ~ uniform(0, 100)", Scatter));
        double Estimate(Criterion criterion) => SmallStudies.Estimate(study, criterion).Estimates["a"];
        Assert.Equal(y.Average(), Estimate(Criterion.Counts), 1e-6);
        Assert.Equal(Math.Exp(y.Average(Math.Log)), Estimate(Criterion.Logs), 1e-6);
        Assert.Equal(Math.Sqrt(y.Average(value => value * value)), Estimate(Criterion.ChiSquare), 1e-6);
        var rows = Enumerable.Range(1, y.Length);
        Assert.Equal(rows.Sum(k => k * y[..k].Sum()) / rows.Sum(k => k * k), Estimate(Criterion.Totals), 1e-6);
    }

    [Fact]
    public void EachSeriesHasItsOwnRunningTotal()
    {
        const string Second = "a ~ uniform(0, 100)\nc ~ uniform(0, 10000)\nobserve z ~ normal(c, sd)";
        var fit = SmallStudies.Estimate(Load(Level + Second, Scatter), Criterion.Totals);
        Assert.Equal(100, fit.Estimates["c"] / fit.Estimates["a"], 1e-3);
        Assert.Equal(SeriesAccuracy.Of(fit)[0].Mape, SeriesAccuracy.Of(fit)[1].Mape, 1e-3);
    }

    [Theory]
    [InlineData("require a + b <= 4")]
    [InlineData("require a + b < 4 and a > -50")]
    [InlineData("require not (a + b > 4)")]
    [InlineData("require exp(a + b) <= exp(4)")]
    public void TheEstimateSlidesAlongARequirement(string requirement)
    {
        var fit = Fit(Line + requirement, Scatter);
        var slope =
            Scatter.Select((y, t) => (t - 1) * (y - 4)).Sum() / Scatter.Select((_, t) => (t - 1) * (t - 1)).Sum();
        Assert.Equal(slope, fit.Estimates["b"], 1e-5);
        Assert.InRange(fit.Estimates["a"] + fit.Estimates["b"], 4 - 1e-7, 4);
        Assert.True(fit.IsOnEdge);
        Assert.False(Fit(Line + "require a + b <= 40", Scatter).IsOnEdge);
    }

    [Fact]
    public void ARequirementWithOrIsKept() =>
        Assert.InRange(Fit(Level + "a ~ uniform(0, 100)\nrequire a < 5 or a > 15", Scatter).Estimates["a"], 15, 15.001);

    [Fact]
    public void APriorBoundedByAnotherUnknownIsKept()
    {
        var fit = Fit(Level + "top ~ uniform(1, 10)\na ~ uniform(0, top)", Scatter);
        Assert.Equal(10, fit.Estimates["a"], 1e-6);
        Assert.Equal(["a"], fit.Estimates.Keys);
    }

    [Fact]
    public void TheBestOfSeveralValleysIsFound()
    {
        double[] y = [.. Enumerable.Range(0, 25).Select(t => Math.Sin(2.3 * t) + (t % 3 == 0 ? 0.05 : -0.02))];
        Assert.Equal(
            2.3,
            Fit("state x = 0\nx' = 0\nw ~ uniform(0, 3)\nobserve y ~ normal(x + sin(w * t), 1)", y).Estimates["w"],
            0.005
        );
    }

    /// <summary>
    /// Growth at rate r fixes only beta - gamma, so R0 = 1 + r / gamma runs between the bounds of gamma.
    /// </summary>
    [Theory]
    [InlineData(0.0)]
    [InlineData(0.01)]
    public void ARidgeGivesTheWholeRangeOfR0(double noise)
    {
        var fit = Fit(
            Growth,
            [.. Enumerable.Range(0, 8).Select(t => Math.Exp(0.5 * t) * (1 + (t % 2 == 0 ? noise : -noise)))]
        );
        var (rate, range) = (
            fit.Estimates["beta"] - fit.Estimates["gamma"],
            fit.Ranges[fit.Problem.Quantities.R0Index]
        );
        Assert.True(fit.HasRivals);
        Assert.Equal(1 + (rate / 2), range.Least, 1e-3);
        Assert.Equal(1 + (rate / 0.5), range.Most, 1e-3);
        Assert.Equal(noise > 0, fit.AllowsIntervals);
    }

    [Fact]
    public void AnUnknownThatOnlyR0DependsOnGivesARange()
    {
        var fit = Fit(Line + "state I = 1\ninfected I\nI' = new(beta * I) - I\nbeta ~ uniform(2, 3)", Scatter);
        var range = fit.Ranges[fit.Problem.Quantities.R0Index];
        Assert.True(fit.HasRivals);
        Assert.Equal((2, 3), (Math.Round(range.Least, 6), Math.Round(range.Most, 6)));
        Assert.DoesNotContain("beta", fit.Estimates.Keys);
    }

    [Fact]
    public void ChinaFitsBetterThanThePapersValuesAndKeepsItsRequirements()
    {
        var problem = new LeastSquaresProblem(StudyLoader.Load("china-hbv"));
        var fit = BestFit.Find(problem, LeastSquaresSettings.Quick);
        var published = problem.Simulator.SolveOne(problem.Study.Model.DefaultValues(problem.Moving));
        Assert.True(fit.Rss < problem.Residuals(published, problem.Observed, new double[problem.Rows]));
        Assert.True(fit.HasRivals);
        Assert.All(problem.QuantitiesAt(fit.Found.Select(found => found.X)), values =>
            Assert.True(values[0] >= values[1])
        );
    }

    [Fact]
    public void BadInputIsRefusedByName()
    {
        static Problem Refusal(Action action) => Assert.Throws<InputException>(action).Problems[0];
        var zero = Refusal(() => SmallStudies.Estimate(Load(Line, 1, 0, 2), Criterion.Logs));
        Assert.Equal((ErrorCode.CriterionDoesNotApply, 3), (zero.Code, zero.Place.Line));
        Assert.Equal(ErrorCode.NothingToFit, Refusal(() => Fit("param a = 1\n" + Level, Scatter)).Code);
        Assert.Equal(
            ErrorCode.ImpossiblePrior,
            Refusal(() => Fit(Level + "a ~ uniform(0, 1)\nrequire a > 2", Scatter)).Code
        );
        Assert.Equal(
            ErrorCode.NoLeastSquaresStart,
            Refusal(() => SmallStudies.Estimate(Load(Level + "a ~ uniform(-2, -1)", 1, 2), Criterion.Logs)).Code
        );
    }
}
