using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Numerics;
using HepBayes.Tests.Analysis.Forecasting;

namespace HepBayes.Tests.Analysis.Decisions;

public class CostEffectivenessTests
{
    [Fact]
    public void Icers_are_ratios_of_discounted_means_along_the_frontier()
    {
        var rates = Sketch.Even(0.1, 0.3, 41);
        var result = Run(
            """
            param k = 0.2
            k ~ uniform(0.1, 0.3)
            param spend = 0
            state I = 100
            flow: I -> = k * I
            scenario most from 2: k = 4 * k, spend = 90
            scenario wasteful from 2: k = 1.5 * k, spend = 50
            scenario timid from 2: k = 1.1 * k, spend = 15
            scenario some from 2: k = 2 * k, spend = 30
            """,
            "spend + I / 10",
            "-I",
            0.03,
            rates
        );
        var rho = Math.Log(1.03);
        static double Annuity(double rate) => (1 - Math.Exp(-10 * rate)) / rate;
        double Ill(double factor) => rates.Average(k => 100 * Math.Exp(-2 * k) * Annuity((factor * k) + rho));
        double Icer(double spend, double from, double to) => (spend * Annuity(rho) / (Ill(from) - Ill(to))) - 0.1;

        Assert.Equal(["baseline", "some", "most"], result.Efficient.Select(choice => choice.Name));
        Assert.Equal(new(Dominance.Strong, 4), result.Choices[2].Place);
        Assert.Equal(new(Dominance.Extended), result.Choices[3].Place);
        Hb.Near(Icer(30, 1, 2), result.Choices[4].Place.Icer, 1e-5);
        Hb.Near(Icer(60, 2, 4), result.Choices[1].Place.Icer, 1e-5);
        Hb.Near(Ill(1) - Ill(4), result.Choices[1].ExtraEffect.Mean, 1e-5);
        Assert.Empty(result.Warnings);
    }

    /// <summary>With k even on (0, 1), small is best where 1 &lt; w k &lt; 3, and large where w k > 3.</summary>
    [Fact]
    public void Acceptability_matches_the_closed_form()
    {
        var result = Run(
            """
            param k = 0.5
            k ~ uniform(0, 1)
            param size = 0
            scenario small from 2: size = 1
            scenario large from 2: size = 2
            """,
            "size^2",
            "k * size",
            0.05,
            Sketch.Even(0, 1, 2001)
        );
        Assert.True(result.Willingness[^1] >= 2 * 5.999);
        foreach (var (i, w) in result.Willingness.Index())
        {
            var (below1, below3) = (Math.Min(1, 1 / w), Math.Min(1, 3 / w));
            Assert.Equal(below1, result.Choices[0].Acceptability[i], 1e-3);
            Assert.Equal(below3 - below1, result.Choices[1].Acceptability[i], 1.5e-3);
            Assert.Equal(1 - below3, result.Choices[2].Acceptability[i], 1e-3);
        }
    }

    [Fact]
    public void The_discount_is_yearly_in_any_time_unit_and_a_campaign_at_the_beginning_is_paid_for()
    {
        var result = Run(
            """
            time in months
            param k = 0
            k ~ uniform(0, 1)
            param doses = 0
            state V = 0
            pulse campaign at 2, 8: -> V = doses
            scenario vaccinate from 2: doses = 100
            """,
            "3 * campaign",
            "V",
            0.1,
            [0.5]
        );
        Hb.Near(300 * (1 + Math.Pow(1.1, -0.5)), result.Choices[1].ExtraCost.Mean, 1e-9);
    }

    [Fact]
    public void A_choice_is_on_the_frontier_exactly_if_it_is_best_at_some_willingness()
    {
        var random = new RandomStream(5, 0);
        for (var round = 0; round < 300; round++)
        {
            (double Cost, double Effect)[] choices =
            [
                .. Enumerable.Range(0, 2 + random.Next(7)).Select(_ => (random.NextDouble(), random.NextDouble())),
            ];
            var ties =
                from a in choices
                from b in choices
                where a.Effect > b.Effect && a.Cost > b.Cost
                select (a.Cost - b.Cost) / (a.Effect - b.Effect);
            int BestAt(double w) => choices.Index().MaxBy(one => (w * one.Item.Effect) - one.Item.Cost).Index;
            var winners = ties.Select(w => w * (1 + 1e-9)).Append(0).Select(BestAt).ToHashSet();
            foreach (var (i, place) in Frontier.Of(choices).Index())
            {
                var isBeaten = choices.Any(one => one.Cost < choices[i].Cost && one.Effect > choices[i].Effect);
                Assert.Equal(
                    winners.Contains(i) ? Dominance.None
                        : isBeaten ? Dominance.Strong
                        : Dominance.Extended,
                    place.Dominance
                );
                if (!double.IsNaN(place.Icer))
                {
                    Assert.Equal(
                        (place.Against, i),
                        (BestAt(place.Icer * (1 - 1e-9)), BestAt(place.Icer * (1 + 1e-9)))
                    );
                }
            }
        }
    }

    [Fact]
    public void What_is_no_rate_and_a_study_without_scenarios_are_refused()
    {
        const string Model = "param k = 1\nk ~ uniform(0, 1)\nstate I = 1\nflow cure: I -> = k * I\n";
        Sketch.Refuses(ErrorCode.NothingToAnalyse, () => Run(Model, "cure", "-I", 0, [1]));
        Sketch.Refuses(ErrorCode.UnsuitedExpression, () =>
            Run(Model + "scenario a from 2: k = 2", "cumulative(cure)", "-I", 0, [1])
        );
        Sketch.Refuses(ErrorCode.EndTooEarly, () => Run(Model + "scenario a from 20: k = 2", "cure", "-I", 0, [1]));
    }

    private static CostEffectiveness Run(string text, string cost, string effect, double discount, double[] k)
    {
        var study = Hb.Load(text);
        var valuation = Valuation.Parse(study, cost, effect, study.Scenarios, null, 12) with { Discount = discount };
        return CostEffectiveness.Of(
            study,
            new ParameterSets(study.Unknowns, k, k.Length),
            study.Scenarios,
            valuation,
            new()
        );
    }
}
