using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Tests.Analysis.Forecasting;

public class TargetTests
{
    /// <summary>I = 100 exp(-k t), with k even between 0.1 and 0.3.</summary>
    private const string Decay = """
        param k = 0.2
        k ~ uniform(0.1, 0.3)
        state I = 100
        flow cure: I -> = k * I
        scenario faster from 1: k = 2 * k

        """;

    private static readonly double Ln2 = Math.Log(2);

    [Fact]
    public void Probability_and_time_match_the_closed_form_under_each_scenario()
    {
        var forecast = Run(Decay + "target half: I <= 50 by 3", 5);
        var (baseline, faster) = (forecast.Futures[0].Targets[0], forecast.Futures[1].Targets[0]);
        Assert.Equal((0.3 - (Ln2 / 3)) / 0.2, baseline.Probability, 1e-3);
        Assert.Equal((0.3 - (Ln2 / 5)) / 0.2, faster.Probability, 1e-3);
        Assert.Equal((0.3 - (Ln2 / 5)) / 0.2, baseline.EverMet, 1e-3);
        Assert.Equal(Ln2 / 0.2, baseline.Time.Median, 1e-4);
        Assert.Equal(Ln2 / 0.295, baseline.Time.Lower, 1e-4);
        Assert.Equal(double.PositiveInfinity, baseline.Time.Upper);
        Assert.Equal(((Ln2 / 0.2) + 1) / 2, faster.Time.Median, 1e-4);
    }

    [Fact]
    public void A_target_is_judged_when_it_is_due_whatever_the_end()
    {
        var result = Run(Decay + "target half: I <= 50 by 3.21", 1).Baseline.Targets[0];
        Assert.Equal((0.3 - (Ln2 / 3.21)) / 0.2, result.Probability, 1e-3);
    }

    [Fact]
    public void One_that_is_met_and_lost_does_not_hold()
    {
        var result = Run(Decay + "target window: I <= 90 and I > 80 by 10", 10).Baseline.Targets[0];
        Assert.Equal((0.0, 1.0, 1.0), (result.Probability, result.EverMet, result.Lost));
        Assert.Equal(-Math.Log(0.9) / 0.2, result.Time.Median, 1e-3);
    }

    [Fact]
    public void A_comparison_that_cannot_be_made_is_left_out_and_not_counted_as_false()
    {
        var forecast = Run(Decay + "target odd: sqrt(k - 0.2) * I >= 0 by 1", 1, "sqrt(k - 0.2) * I >= 0");
        Assert.Equal(1, forecast.Baseline.Targets[0].Probability);
        Assert.InRange(forecast.Baseline.Targets[0].Undefined, 1000, 1001);
        Assert.Equal(1, forecast.Baseline.Expressions[0].Probability[^1]);
    }

    [Fact]
    public void Differences_are_taken_draw_by_draw_and_conditions_give_probabilities()
    {
        var faster = Run(Decay, 3, "log(I)", "I < 50", "I").Futures[1].Expressions;
        Assert.Equal(-2 * 0.295, faster[0].Difference.Values[^1].Lower, 1e-4);
        Assert.Equal(-2 * 0.105, faster[0].Difference.Values[^1].Upper, 1e-4);
        Assert.Equal((0.3 - (Ln2 / 5)) / 0.2, faster[1].Probability[^1], 1e-3);
        Assert.Equal(Math.Exp(-0.4) - 1, faster[2].Difference.Share.Median, 1e-5);
        Assert.Equal(1, faster[2].Difference.ChanceLower);
    }

    [Fact]
    public void A_study_without_data_is_forecast_from_its_priors_within_its_requirements()
    {
        var study = Hb.Load(Decay + "require k > 0.2\ntarget half: I <= 50 by 3");
        var forecast = Forecaster.Run(study, ParameterSets.FromPriors(study, 4000, 1), new(3));
        Assert.Equal((0.3 - (Ln2 / 3)) / 0.1, forecast.Baseline.Targets[0].Probability, 4 * 0.5 / Math.Sqrt(4000));
    }

    [Fact]
    public void Target_and_by_are_still_names()
    {
        var study = Hb.Load(
            "param by = 2\nstate target = 1\ntarget' = -by *\n  target\ntarget(0) ~ normal(1, 1)\n"
                + "target target: target <= by by 4"
        );
        Assert.Equal(4, Assert.Single(study.Targets).By);
        Hb.Near(Math.Exp(-2), Hb.Solve(study, "target", [1])[0], 1e-5);
    }

    [Theory]
    [InlineData("target a: I by 3", "not a condition")]
    [InlineData("target a: total(cure) < 1 by 3", "cannot use total()")]
    [InlineData("target a: I < 1 by 0", "not due after")]
    [InlineData("target a: I < 1", "Expected 'by'")]
    [InlineData("target a: J < 1 by 3", "'J' is not declared")]
    [InlineData("target a: I < 1 by 3\ntarget a: I < 2 by 3", "already given")]
    public void A_bad_line_is_explained(string line, string message) =>
        Assert.Contains(message, Assert.Single(Hb.Problems(Decay + line)).ToString());

    [Fact]
    public void A_large_grouped_model_is_summed_and_its_reproduction_numbers_are_found_sparingly()
    {
        var study = Hb.Load(
            """
            group age = 0 to 39
            split by age
            param k = 0.2
            k ~ uniform(0.1, 0.3)
            state S = 99
            state I = 1
            infected I
            infection: S -> I = 0.4 * S * sum(I) / 4000
            flow: I -> S = k * I
            """
        );
        var settings = new ForecastSettings(10) { Extra = Output.ParseExtra(study.Model, ["I[age < 2]"]) };
        var forecast = Forecaster.Run(study, Sketch.Draws(("k", Sketch.Even(0.1, 0.3, 999))), settings);
        Assert.Equal(["sum(S)", "sum(I)", "(I[age < 2])[0]", "(I[age < 2])[1]"], forecast.Outputs.Select(o => o.Name));

        var logistic = 2000 / (1 + (49 * Math.Exp(-2)));
        var numbers = forecast.Baseline.Reproduction;
        Hb.Near(logistic, forecast.Baseline.Outputs[1][^1].Median, 1e-5);
        Hb.Near(2 * (1 - (logistic / 4000)), numbers.Effective[^1].Median, 2e-3);
        Assert.True(numbers.Draws < forecast.Draws);
        Assert.Equal(21, numbers.Effective.Count(spread => !double.IsNaN(spread.Median)));
    }

    [Fact]
    public void A_large_model_warns_of_a_state_that_goes_negative_in_one_draw()
    {
        var study = Hb.Load(
            "group a = 0 to 39\nsplit by a\nparam k = 0\nk ~ uniform(0, 2)\nstate S = 1 + a\nflow: S -> = k"
        );
        double[] rates = [.. Sketch.Even(0, 0.5, 333), 2, .. Sketch.Even(0, 0.5, 666)];
        var warning = Assert.Single(Forecaster.Run(study, Sketch.Draws(("k", rates)), new(1)).Baseline.Warnings);
        Assert.Contains("1 of 1000 draws", warning);
        Assert.Contains("S[0]", warning);
    }

    [Fact]
    public void A_prevalence_by_group_is_not_summed_over_time_but_cases_are()
    {
        var study = Sketch.Study(
            "group sex = f, m\nsplit by sex\nstart 0\n"
                + Decay
                + "data \"d.csv\" by t\nobserve level ~ normal(I, 1)\nobserve cases ~ poisson(total(cure))",
            "t,sex,level,cases\n0,f,100,18\n0,m,100,18\n1,f,82,15\n1,m,82,15\n"
        );
        var series = Forecaster.Run(study, Sketch.Draws(("k", [0.2])), new(3)).Futures[1].Series;
        Assert.Equal([false, false, true, true], series.Select(one => one.Averted is not null));
    }

    [Fact]
    public void A_target_is_found_by_name_or_written_out()
    {
        var study = Hb.Load(Decay + "target half: I <= 50 by 3");
        Target written = Targets.Find(study, "I <= 50 by 3");
        Assert.Equal((Targets.Find(study, "half").Condition, 3), (written.Condition, written.By));
        Sketch.Refuses(ErrorCode.UnknownName, () => Targets.Find(study, "halve"));
    }

    private static Forecast Run(string text, double end, params string[] expressions)
    {
        var study = Hb.Load(text);
        return Forecaster.Run(
            study,
            Sketch.Draws(("k", Sketch.Even(0.1, 0.3, 2001))),
            new(end) { Extra = Output.ParseExtra(study.Model, expressions) }
        );
    }
}
