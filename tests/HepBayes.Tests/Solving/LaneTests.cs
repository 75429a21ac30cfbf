using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using HepBayes.Tests.Symbolic;

namespace HepBayes.Tests.Solving;

public class LaneTests
{
    /// <summary>The outputs are many enough to be cut into several methods.</summary>
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Compiled_expressions_agree_with_the_interpreter(int bits)
    {
        var random = new Random(bits);
        Expr[] expressions =
        [
            .. Enumerable.Range(0, 400).Select(_ => RandomExpressions.Draw(random, RandomExpressions.Everything, 4)),
        ];
        double[][] points = [.. Enumerable.Range(0, 11).Select(_ => RandomExpressions.Point(random))];
        var outputs = new double[points.Length * expressions.Length];
        new CompiledFunction(RandomExpressions.Symbols, expressions, LaneWidth.Of(bits))
            .CreateCaller()
            .Call([.. points.SelectMany(p => p)], outputs, points.Length);

        var cases = points
            .SelectMany(point => expressions.Select(e => (e, point)))
            .Zip(outputs)
            .Where(c => c.First.e.IsTame(c.First.point))
            .ToList();
        Assert.True(cases.Count > 1000);
        Assert.All(cases, c => Assert.Equal(c.First.e.At(c.First.point), c.Second, 1e-8));
    }

    [Fact]
    public void Exp_is_right_at_its_extremes()
    {
        var results = new double[5];
        new CompiledFunction([Expr.Time], [Expr.Exp(Expr.Time)])
            .CreateCaller()
            .Call([-1e4, 1e4, double.NaN, double.NegativeInfinity, 0], results, 5);
        Assert.Equal([0, double.PositiveInfinity, double.NaN, 0, 1], results);
    }

    [Theory]
    [InlineData("china-hbv")]
    [InlineData("xinjiang-hbv-delay")]
    public void Results_are_identical_at_every_width_and_in_any_company(string name)
    {
        const int Count = 21;
        var study = StudyLoader.Load(name);
        var (space, random, inputs) = (new PriorSpace(study), new Random(1), new double[Count * study.Priors.Count]);
        Enumerable
            .Range(0, Count)
            .ToList()
            .ForEach(i => space.DrawValues(random, inputs.AsSpan(i * space.Dimension, space.Dimension)));
        inputs[3 * space.Dimension] = double.NaN;

        var simulators = new[] { 128, 256, 512 }
            .Select(bits => StudyTarget.LikelihoodOf(study, new() { Width = LaneWidth.Of(bits) }))
            .ToList();
        double[] alone = [.. inputs.Chunk(space.Dimension).SelectMany(row => simulators[0].SolveAll(row, 1))];
        Assert.Equal(simulators[0].OutputCount, alone.Count(double.IsNaN));
        Assert.All(simulators, simulator => Assert.Equal(alone, simulator.SolveAll(inputs, Count)));
    }

    [Theory]
    [InlineData("china-hbv")]
    [InlineData("xinjiang-hbv-delay")]
    public void Evaluating_the_posterior_allocates_nothing(string name)
    {
        const int Count = 200;
        var target = new StudyTarget(StudyLoader.Load(name));
        var (evaluator, random) = (target.CreateEvaluator(), new Random(1));
        double[] points = new double[Count * target.Dimension],
            prior = new double[Count],
            likelihood = new double[Count],
            values = new double[Count * target.QuantityNames.Count];
        Enumerable
            .Range(0, Count)
            .ToList()
            .ForEach(i => target.DrawFromPrior(random, points.AsSpan(i * target.Dimension, target.Dimension)));
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            evaluator.Evaluate(points, prior, likelihood);
            evaluator.Quantities(points, values);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
        Assert.Contains(likelihood, double.IsFinite);
    }
}
