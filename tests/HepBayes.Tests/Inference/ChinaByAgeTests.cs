using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Tests.Sampling;

namespace HepBayes.Tests.Inference;

/// <summary>The reference values are from a separate solver and sampler.</summary>
public class ChinaByAgeTests
{
    private static readonly StudyDefinition Study = StudyLoader.Load("china-hbv-age");

    [Fact]
    public void The_values_at_the_defaults_agree_to_six_digits()
    {
        var prevalence = Hb.Solve(Study, "prevalence", [1948, 2030], SolverOptions.Tight);
        Hb.Near(8.27221125, prevalence[0], 1e-7);
        Hb.Near(3.78040800, prevalence[1], 1e-7);
        Hb.Near(0.130161003, Hb.Solve(Study, "under_five", [2030], SolverOptions.Tight)[0], 1e-7);
        Hb.Near(1.2368834, new NextGeneration(Study.Model, []).CreateCalculator().EvaluateOrExplain()[0], 1e-7);
    }

    [Fact]
    public void The_posterior_and_the_chance_of_meeting_the_target_agree()
    {
        const double Allowed = 4;
        var fit = Fitting.Run(Study, new() { Ess = 400, Chains = 4 });
        Assert.True(fit.Result.Converged);
        var draws = fit.Draws;
        double Z(IEnumerable<double> values, double bound, double share) =>
            KnownTarget.ZScore(values.Select(value => value <= bound ? 1.0 : 0), draws.Chains, share);

        (string Name, double Median)[] reference =
        [
            ("beta_child", 0.523),
            ("beta_older", 0.212),
            ("vertical", 0.202),
            ("dose_effect", 0.863),
            ("vaccine_effect", 0.918),
            ("clearance", 0.0105),
            ("fall", 0.912),
            ("noise", 0.199),
            ("R0", 1.219),
        ];
        Assert.All(reference, known => Assert.InRange(Z(draws[known.Name], known.Median, 0.5), 0, Allowed));
        Assert.True(Z(draws["vertical"], 0.324, 0.5) > Allowed, "The control, the prior's median, must fail.");

        var wanted = StudyLoader.ParseExpression(Study.Model, "under_five", Errors.Setting.Expressions);
        var underFive = new double[draws.Count];
        new Simulator(Study.Model, Study.Unknowns, [Readout.At([wanted], [2030])])
            .CreateSolver()
            .Solve(draws.Inputs(Study.Unknowns), underFive, draws.Count);
        Assert.InRange(Z(underFive, 0.1, 0.24), 0, Allowed);
    }

    [Fact]
    public void Draws_from_far_and_wide_start_endemic_exactly_when_R0_is_above_1()
    {
        var model = Study.Model;
        Parameter[] inputs = [model.Get("beta_child"), model.Get("beta_older"), model.Get("clearance")];
        var wanted = StudyLoader.ParseExpression(model, "prevalence", Errors.Setting.Expressions);
        var simulator = new Simulator(model, inputs, [Readout.At([wanted], [1948])]);
        var calculator = new NextGeneration(model, inputs).CreateCalculator();
        var random = new Random(5);
        double Around(double value) => value * Math.Pow(10, (3 * random.NextDouble()) - 1.5);
        for (var i = 0; i < 200; i++)
        {
            double[] values = [Around(0.5), Around(0.25), Around(0.012)];
            Assert.Equal(calculator.EvaluateOrExplain(values)[0] > 1, simulator.SolveOne(values)[0] > 0);
        }
    }
}
