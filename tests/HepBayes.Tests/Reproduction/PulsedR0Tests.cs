using HepBayes.Analysis.Thresholds;
using HepBayes.Reproduction;

namespace HepBayes.Tests.Reproduction;

/// <summary>Every expected value is a closed form, and the second road must agree with it.</summary>
public class PulsedR0Tests
{
    private const string Sir = """
        param beta = 20; param gamma = 12; param mu = 0.02; param gap = 2; param p = 0.6
        state S = 0.99; state I = 0.01; state R = 0; infected I; let N = S + I + R

        """;

    private const string Flows = """
        infection: S -> I = beta * S * I / N; flow: I -> R = gamma * I; flow: S, I, R -> = mu * each

        """;

    private const string Open = Sir + Flows + "flow: -> S = mu; ";

    private const string Equations = """
        S' = mu - beta * S * I - mu * S; I' = new(beta * S * I) - (gamma + mu) * I; R' = gamma * I - mu * R

        """;

    private const string Sis = """
        param beta = 3; state S = 90; state I = 10; infected I; flow: I -> S = I

        """;

    [Theory]
    [InlineData(Open + "pulse every gap from 0: S -> R = p * S")]
    [InlineData(Open + "start 1990.25; pulse every 2 from 2010: S -> R = p * S")]
    [InlineData(Open + "pulse every 4 from 0: S -> R = p * S; pulse every 4 from 2: S -> R = p * S")]
    [InlineData(Sir + Equations + "pulse every gap from 1: S -> R = p * S")]
    [InlineData(Sir + Flows + "flow: -> S = mu * N; pulse every gap from 1: S -> R = p * S")]
    public void Repeated_vaccination_gives_the_periodic_R0(string lines)
    {
        var (r0, review) = Find(lines);
        Hb.Near(0.0743888, r0[0], 1e-6);
        Assert.DoesNotContain(review.Remarks, remark => remark.IsWarning);
    }

    [Theory]
    [InlineData(20, 12, 2, 1)]
    [InlineData(3000, 2000, 1, 0.9)]
    [InlineData(0.5, 0.01, 0.02, 0.001)]
    [InlineData(20, 12, 30, 0)]
    public void It_follows_the_mean_of_the_susceptible(double beta, double gamma, double gap, double p)
    {
        var kept = Math.Exp(-0.02 * gap);
        var mean = 1 - (p * (1 - kept) / (0.02 * gap * (1 - ((1 - p) * kept))));
        var settings = FormattableString.Invariant(
            $"set beta = {beta}; set gamma = {gamma}; set gap = {gap}; set p = {p}"
        );
        var model = Load(Open + "pulse every gap from 0: S -> R = p * S; " + settings);
        Hb.Near(
            beta * mean / (gamma + 0.02),
            new NextGeneration(model, []).CreateCalculator().EvaluateOrExplain()[0],
            2e-6
        );
    }

    [Theory]
    [InlineData("beta")]
    [InlineData("beta * (1 + 0.5 * cos(2 * pi * t / 3))")]
    public void Mass_treatment_shortens_the_infection(string rate) =>
        Hb.Near(
            3 / (1 + (Math.Log(5) / 2)),
            Find(Sis + $"infection: S -> I = {rate} * S * I / 100; pulse every 2 from 0: I -> S = 0.8 * I").R0[0],
            1e-6
        );

    [Fact]
    public void Births_in_pulses_set_the_growth_that_the_infection_must_beat() =>
        Hb.Near(20 / (12 + Math.Log(1.5)), Find(Sir + Flows + "pulse every 1 from 0: -> S = 0.5 * N").R0[0], 1e-6);

    [Fact]
    public void Yearly_ageing_gives_the_periodic_R0_and_its_components()
    {
        var (r0, _) = Find(
            """
            group age = 0 to 2; split by age; state S = 1; state I = 0.01; infected I; ageing age yearly
            flow: -> S[age = 0] = 1; flow: S, I -> = 0.5 * each
            infection peers: -> I[age = 0] = 0.7 * I[age = 0]
            infection elders: -> I[age = 0] = 3 * I[age = 1]
            component among: by peers; component across: by elders
            """
        );
        var u = 0.7 * Math.Exp(0.5) / 3;
        Hb.Near(0.7 / Math.Log(1 + u), r0[0], 1e-6);
        Hb.Near(u / ((1 + u) * Math.Log(1 + u)), r0[2] / r0[0], 1e-4);
    }

    [Theory]
    [InlineData("pulse at 1, 3: S -> R = p * S")]
    [InlineData("pulse every 1 from 0 to 9: S -> R = p * S")]
    public void Pulses_that_end_give_R0_at_the_start_with_a_warning(string line)
    {
        var (r0, review) = Find(Open + line);
        Hb.Near(20 / 12.02, r0[0], 1e-9);
        Assert.Contains(review.Remarks, remark => remark.IsWarning && remark.Text.Contains("leaves out pulses"));
    }

    [Fact]
    public void A_closed_population_that_is_all_vaccinated_in_the_end_has_its_R0_at_the_start()
    {
        var (r0, review) = Find(
            Sir
                + "infection: S -> I = beta * S * I; flow: I -> R = gamma * I; "
                + "state V = 0; pulse every 1 from 1: S -> V = p * S"
        );
        Hb.Near(20.0 / 12, r0[0], 1e-6);
        Assert.Contains(review.Remarks, remark => remark.IsWarning && remark.Text.Contains("drifts"));
    }

    [Theory]
    [InlineData("pulse every 1 from 0: S -> R = p * S; pulse every pi from 0: R -> S = p * R", "no common period")]
    [InlineData("pulse every 1 from 0: S -> R = p * S; infection: S -> I = S * lag(I, 1)", "both delays")]
    public void What_the_rule_does_not_reach_is_refused(string lines, string reason)
    {
        var calculator = new NextGeneration(Load(Open + lines), []).CreateCalculator();
        var error = Assert.Throws<InputException>(() => calculator.EvaluateOrExplain());
        Assert.Contains(reason, error.Problems[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_scenario_changes_the_interval_from_its_time_on()
    {
        var study = Hb.Load(
            Lines(Open + "set gap = 7; pulse every gap from 0: S -> R = p * S; scenario s from 5: gap = gap - 5")
        );
        var calculator = new NextGeneration(
            study.Model,
            [study.Model.Get("gap")],
            study.Scenarios[0]
        ).CreateCalculator();
        double[] r0 = [0];
        calculator.Evaluate([7], r0, time: 5);
        Hb.Near(0.0743888, r0[0], 1e-6);
        calculator.Evaluate([2], r0, time: 4);
        Hb.Near(0.0743888, r0[0], 1e-6);
    }

    [Fact]
    public void The_disease_free_state_is_that_after_a_pulse_and_the_second_road_sees_the_pulses()
    {
        var model = Load(Open + "pulse every gap from 0: S -> R = p * S");
        var analysis = AtDefaults.Analysis(model);
        var values = model.DefaultValues(model.Parameters);
        var point = analysis.At(values);
        Hb.Near(0.0254744619, point.DiseaseFree.States["S"], 1e-7);
        Hb.Near(12.02 * (0.0743888 - 1), point.Floquet.Exponent, 1e-6);
        Assert.Equal(1, point.Elasticities[0], 1e-4);

        var spreadEvenly = 20 / 12.02 * 0.02 / 0.32;
        analysis.Calculator.EvaluateOrExplain(values);
        var road = new SeededSimulation(analysis.Plan, keepsImports: true);
        Assert.Equal(R0Agreement.TooHigh, road.Check(values, analysis.Calculator, spreadEvenly));
    }

    private static string Lines(string text) => text.Replace(';', '\n');

    private static HepBayes.Language.Model Load(string lines) => Hb.Load(Lines(lines)).Model;

    private static (double[] R0, R0Review Review) Find(string lines)
    {
        var plan = new NextGeneration(Load(lines), []);
        var r0 = plan.CreateCalculator().EvaluateOrExplain();
        var review = new R0Reviewer(plan).Review(
            [
                [],
            ],
            "0"
        );
        Assert.Equal(R0Agreement.Agrees, review.Agreement);
        return (r0, review);
    }
}
