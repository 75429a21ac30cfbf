using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Errors;
using HepBayes.Numerics;
using HepBayes.Tests.Analysis.Forecasting;

namespace HepBayes.Tests.Analysis.Decisions;

public class EffortTests
{
    /// <summary>The target is met if the integral of k + boost * effort over ten years is at least 4.</summary>
    private const string Decay = """
        param k = 0.2
        k ~ uniform(0.1, 0.3)
        param effort = 0
        param boost = 1
        param rate = k + boost * effort
        param idle = 1
        state I = 1 + effort
        flow: I -> = rate * I
        target low: I <= exp(-4) by 10
        scenario early from 2: k = 2 * k
        scenario late from 8: boost = 3
        scenario derived from 8: rate = 2 * rate
        scenario same from 6: effort = 1

        """;

    [Fact]
    public void The_value_holds_from_its_time_on_and_combines_with_each_scenario()
    {
        var effort = Solve(Decay, "effort=0:1", 5);
        Assert.Equal(["baseline", "early", "late", "derived"], effort.Scenarios.Select(one => one.Name));
        double[] medians = [(4 - 2) / 5.0, (4 - 3.6) / 5, (4 - 2) / 9.0, (4 - 2.4) / 7];
        Assert.All(medians.Zip(effort.Scenarios), pair => Assert.Equal(pair.First, pair.Second.Value.Median, 1e-5));
        Assert.Equal((4 - 1.05) / 5, effort.Scenarios[0].Value.Upper, 1e-5);
        Assert.Equal((0.3 - (4 / 18.0)) / 0.2, effort.Scenarios[1].Always, 0.005);
    }

    [Fact]
    public void Draws_that_no_value_suits_count_in_the_quantiles()
    {
        var result = Solve(Decay, "effort=0.3:0.45", 5).Scenarios[0];
        Assert.Equal(0.375, result.Never, 0.005);
        Assert.Equal(0.25, result.Always, 0.005);
        Assert.Equal(0.4, result.Value.Median, 1e-5);
        Assert.Equal((double.NegativeInfinity, double.PositiveInfinity), (result.Value.Lower, result.Value.Upper));
        Assert.Equal(1 - result.Never, result.Chances[^1], 1e-12);
    }

    [Fact]
    public void Less_may_be_better_and_an_unknown_keeps_its_draw_until_then()
    {
        var result = Solve(Decay.Replace("I <= exp", "I >= exp"), "k=0:2", 5).Scenarios[0];
        Assert.Equal(0, result.MoreHelps);
        Assert.Equal((4 - (5 * 0.295)) / 5, result.Value.Lower, 1e-5);
    }

    [Fact]
    public void Several_crossings_are_counted()
    {
        var result = Solve(Decay.Replace("boost * effort", "boost * sin(effort)"), "effort=0:3.14", 5).Scenarios[0];
        Assert.Equal(401, result.Several);
        Assert.Equal(Math.Asin(0.4), result.Value.Median, 1e-5);
    }

    [Fact]
    public void All_the_cells_of_a_parameter_are_set_together()
    {
        const string Grouped = """
            group sex = f, m
            split by sex
            param k = 0.2
            k ~ uniform(0.1, 0.3)
            param effort[sex] = 0, 0
            state I = 0.5
            flow: I -> = (k + effort) * I
            target low: sum(I) <= exp(-4) by 10
            """;
        Assert.Equal(0.4, Solve(Grouped, "effort=0:1", 5).Scenarios[0].Value.Median, 1e-5);
    }

    [Fact]
    public void What_cannot_be_solved_for_is_refused()
    {
        Sketch.Refuses(ErrorCode.Misplaced, () => Solve(Decay, "I(0)=0:1", 5));
        Sketch.Refuses(ErrorCode.BadRange, () => Solve(Decay, "effort=1:0", 5));
        Sketch.Refuses(ErrorCode.BadRange, () => Solve(Decay, "effort", 5));
        Sketch.Refuses(ErrorCode.UnknownName, () => Solve(Decay, "efort=0:1", 5));
        Sketch.Refuses(ErrorCode.EndTooEarly, () => Solve(Decay, "effort=0:1", 10));
        Sketch.Refuses(ErrorCode.Misplaced, () =>
            Solve(Decay.Replace("rate * I", "rate * lag(I, idle)"), "idle=1:2", 5)
        );
    }

    [Fact]
    public void A_bracket_closes_on_smooth_steep_and_broken_functions()
    {
        var random = new RandomStream(3, 0);
        Func<double, double>[] shapes = [x => x, x => Math.Exp(40 * x) - 1, x => x * x * x, x => x > 0 ? 1 : -1e-300];
        foreach (var shape in shapes.SelectMany(shape => Enumerable.Repeat(shape, 50)))
        {
            var root = random.NextDouble();
            var (bracket, steps) = (new Bracket((0, shape(-root)), (1, shape(1 - root)), 1e-12), 0);
            for (; !bracket.IsDone && steps < 60; steps++)
            {
                bracket.Take(shape(bracket.Next - root));
            }

            Assert.InRange(steps, 1, 59);
            Hb.Near(root, bracket.Root, 3e-6);
        }
    }

    [Fact]
    public void Sensitivity_ranks_the_parameters_by_each_outcome_under_a_scenario()
    {
        var study = Hb.Load(Decay.Replace("param effort = 0", "param effort = 0.01"));
        var (early, target) = (study.Scenarios[0], study.Targets[0]);
        var settings = new SensitivitySettings
        {
            Parameters = ["k", "boost", "idle"],
            Samples = 401,
            Spread = 0.05,
        };
        IReadOnlyList<Response> Responses(SensitivitySettings asked) => SensitivityAnalysis.Run(study, asked).Responses;

        var margin = settings with { Target = target };
        Assert.True(Responses(margin)[0].Of("k").Value.Value > 0.99);
        Assert.Null(Responses(margin)[0].Of("idle"));
        Hb.Near(
            Math.Exp(-4) - (1.01 * Math.Exp(-3.7)),
            Responses(margin with { Scenario = early })[0].Values.Median,
            0.02
        );

        var needed = Responses(settings with { Lever = Lever.Parse(study, "effort=0:1", target, 5) })[0];
        Hb.Near((2 + Math.Log(1.01) - 0.05) / 5, needed.Values.Median, 0.01);
        Assert.True(needed.Of("boost").Value.Value < -0.9);

        var change = Responses(settings with { Scenario = early, Difference = true, Of = ["log(I)"], End = 10 })[0];
        Hb.Near(-1.6, change.Values.Median, 0.002);

        var valuation = Valuation.Parse(study, "idle * rate", "k", [early], null, 10) with { Willingness = 3 };
        var value = Responses(settings with { Scenario = early, Valuation = valuation, End = 10 });
        Assert.All(value.Zip([1.6, 1.6, 3.2, 1]), pair => Hb.Near(pair.Second, pair.First.Values.Median, 0.01));
        Assert.True(value[3].Of("idle").Value.Value > 0.999);

        Sketch.Refuses(ErrorCode.UnsuitedExpression, () => Responses(settings with { Scenario = early, Of = ["k"] }));
    }

    private static Effort Solve(string text, string range, double from)
    {
        var study = Hb.Load(text);
        var draws = new ParameterSets(study.Unknowns, Sketch.Even(0.1, 0.3, 401), 401);
        return Effort.Of(study, draws, study.Scenarios, Lever.Parse(study, range, study.Targets[0], from), new());
    }
}
