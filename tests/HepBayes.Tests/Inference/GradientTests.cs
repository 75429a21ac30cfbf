using System.Runtime.Intrinsics;
using HepBayes.Inference;
using HepBayes.Inference.Gradients;
using HepBayes.Numerics;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Tests.Inference;

/// <summary>Gradients against finite differences of the ordinary posterior, which is solved far more tightly.</summary>
public sealed class GradientTests
{
    private const int Lanes = IGradientEvaluator.Chains;
    private const string Table = "time,y,n\n1,12,40\n2,19,40\n3,0,50\n4,25,50\n6,31,60\n";

    private const string Epidemic = """
        beta ~ lognormal(0, 0.2)
        gamma ~ uniform(0.2, 0.6)
        state S = 990
        state I = 10
        I(0) ~ loguniform(5, 20)
        flow: I -> = gamma * I
        start 0
        data "d.csv" by time ending

        """;

    private const string Plain = Epidemic + "flow new: S -> I = beta * S * I / 1000\n";

    private static readonly Dictionary<string, string> Studies = new()
    {
        ["states"] = Plain + "s ~ exponential(0.2)\nobserve y ~ normal(I, 20 + s)",
        ["totals"] = Plain + "k ~ gamma(4, 0.5)\nobserve y ~ negbinomial(0.3 * total(new), k)",
        ["two series"] =
            Plain + "observe y ~ binomial(n, S / 2000)\nobserve n ~ poisson(0.1 * cumulative(new) + sqrt(I))",
        ["seasons"] =
            Epidemic
            + "a ~ beta(2, 5)\nflow: S -> I = beta * (1 + a * sin(3 * t)) * S * I^0.9 / 1000\n"
            + "observe y ~ student_t(4, I, 30)",
        ["steps in time"] =
            Epidemic
            + "b ~ normal(0, 0.3)\nflow: S -> I = exp(if(t < 2.5, log(beta), b)) * S * I / 1000\n"
            + "observe y ~ cauchy(I, 30)",
        ["an unknown time"] =
            Epidemic
            + "when ~ uniform(1, 5)\nflow: S -> I = if(t < when, beta, 0.3 * beta) * S * I / 1000\n"
            + "observe n ~ lognormal(log(I), 0.5)",
        ["a kink"] = Epidemic + "flow: S -> I = beta * S * I / 1000 * max(0.5, 1 - t / 4)\nobserve y ~ poisson(I)",
        ["pooled priors"] = """
            m ~ normal(1, 0.3)
            s ~ lognormal(0, 0.3)
            a ~ normal(m, s)
            b ~ lognormal(a / 4, s / 2)
            c ~ gamma(2 + s, b)
            d ~ beta(1 + s, 2 + b)
            e ~ exponential(s)
            f ~ normal(0, s) in (0, inf)
            g ~ uniform(0, 1 + s)
            h ~ student_t(3 + s, m, s)
            z1 ~ normal(0, 1)
            z2 ~ normal(1, 2)
            data "d.csv" by time
            observe y ~ normal(a + b * t + c + d * e - f * g + h + (m + s * z1) * t + s * z2, 10)
            """,
    };

    public static TheoryData<string> Names => [.. Studies.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gradient_equals_finite_differences(string name)
    {
        const double Step = 1e-4;
        var target = new StudyTarget(Hb.Load(Studies[name], Table), SolverOptions.Tight);
        var (evaluator, position) = Prepare(target);
        var gradient = new Vector512<double>[target.Dimension];
        var logDensity = evaluator.Evaluate(position, gradient);
        AssertNear(Exact(target, evaluator, position), logDensity);
        for (var i = 0; i < position.Length; i++)
        {
            Vector512<double> At(double shift) =>
                Exact(target, evaluator, [.. position.Select((x, j) => j == i ? x + Vector512.Create(shift) : x)]);
            AssertNear((At(Step) - At(-Step)) / (2 * Step), gradient[i]);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_first_and_roughest_gradient_is_near_the_finest(string name)
    {
        var target = new StudyTarget(Hb.Load(Studies[name], Table));
        var (evaluator, position) = Prepare(target);
        var (fine, rough) = (new Vector512<double>[target.Dimension], new Vector512<double>[target.Dimension]);
        evaluator.Evaluate(position, fine);
        evaluator.Use(AnyCentring(target), refinement: 0);
        evaluator.Evaluate(position, rough);
        var error = fine.Zip(rough, (a, b) => Vector512.Sum(Vector512.Abs(a - b))).Sum();
        Assert.InRange(error / fine.Sum(slope => Vector512.Sum(Vector512.Abs(slope))), 0, 0.02);
    }

    [Theory]
    [InlineData("an unknown time")]
    [InlineData("pooled priors")]
    public void Gradients_do_not_depend_on_the_width_of_lanes_or_on_their_neighbours(string name)
    {
        var study = Hb.Load(Studies[name], Table);
        Vector512<double>[] With(int bits, Vector512<long> order)
        {
            var (evaluator, position) = Prepare(new(study, new() { Width = LaneWidth.Of(bits) }));
            var gradient = new Vector512<double>[position.Length];
            evaluator.Evaluate([.. position.Select(x => Vector512.Shuffle(x, order))], gradient);
            return [.. gradient.Select(slope => Vector512.Shuffle(slope, order))];
        }

        Assert.Equal(With(512, Vector512<long>.Indices), With(128, Vector512.Create(0L, 7, 6, 5, 4, 3, 2, 1)));
    }

    [Fact]
    public void A_point_gives_back_its_position()
    {
        var target = new StudyTarget(Hb.Load(Studies["pooled priors"], Table));
        var (evaluator, position) = Prepare(target);
        var point = new Vector512<double>[position.Length];
        evaluator.ToPoint(position, point);
        var again = new double[position.Length];
        AnyCentring(target).ToPosition([.. point.Select(x => x[0])], target.Pooled, evaluator, again);
        Assert.Equal(position.Select(x => x[0]), again, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(9, target.Pooled.Count);
    }

    [Theory]
    [InlineData("m + s * a + (m + s * b) * t", "a b")]
    [InlineData("(s * a + r * b) * t + (s * c + r * d)", "a b c d")]
    [InlineData("m + s * a + (m + s * b) * t + a", "")]
    [InlineData("a * t + b * t^2 + 2 * c + 2 * d", "")]
    public void A_hierarchy_that_is_typed_non_centred_is_found(string mean, string pooled)
    {
        var priors = "abcdm".Select(name => $"param {name}\n{name} ~ normal(0, 1)\n");
        var study = Hb.Load(
            string.Concat(priors)
                + "param s\nparam r\ns ~ exponential(1)\nr ~ exponential(1)\n"
                + $"data \"d.csv\" by time\nobserve y ~ normal({mean}, 1)",
            Table
        );
        Assert.Equal(pooled, string.Join(' ', Hierarchy.Of(study).Select(one => study.Priors[one.Index].Name)));
    }

    private static Centring AnyCentring(StudyTarget target) =>
        new([.. Enumerable.Range(0, 2 * target.Pooled.Count).Select(i => 0.1 * (i % 7))]);

    private static (IGradientEvaluator, Vector512<double>[]) Prepare(StudyTarget target)
    {
        var random = new RandomStream(1);
        var position = new Vector512<double>[target.Dimension];
        for (var lane = 0; lane < Lanes; lane++)
        {
            var point = new double[target.Dimension];
            target.DrawFromPrior(random, point);
            LaneCopy.Write([.. point.Select(x => Math.Clamp(x, -2, 2))], position, lane);
        }

        var evaluator = target.CreateGradientEvaluator();
        evaluator.Use(AnyCentring(target), target.Refinements);
        return (evaluator, position);
    }

    private static Vector512<double> Exact(StudyTarget target, IGradientEvaluator map, Vector512<double>[] position)
    {
        var point = new Vector512<double>[position.Length];
        var logJacobian = map.ToPoint(position, point);
        double[] points = [.. Enumerable.Range(0, Lanes).SelectMany(lane => point.Select(x => x[lane]))];
        var (logPrior, logLikelihood) = (new double[Lanes], new double[Lanes]);
        target.CreateEvaluator().Evaluate(points, logPrior, logLikelihood);
        return Vector512.Create(logPrior) + Vector512.Create(logLikelihood) + logJacobian;
    }

    private static void AssertNear(Vector512<double> expected, Vector512<double> actual)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            Assert.True(double.IsFinite(expected[lane]));
            Assert.Equal(expected[lane], actual[lane], 1e-4 * (1 + Math.Abs(expected[lane])));
        }
    }
}
