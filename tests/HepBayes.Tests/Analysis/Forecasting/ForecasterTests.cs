using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Analysis.Forecasting;

public sealed class ForecasterTests
{
    private const string Steady = """
        a ~ uniform(0, 1000)
        state y = 0
        y' = a
        data "d.csv" by t to 1
        scenario half from 3: a = a / 2

        """;

    private const string Table = "t,cases,tested\n0,90,1\n1,120,2\n2,104,3\n";

    [Fact]
    public void Totals_and_cases_averted_are_summed_within_each_draw()
    {
        // Counts of 100 + a and 100 - a take turns, so every second total is certain although no count is.
        var turns = Sketch.Study(
            "a ~ uniform(-50, 50)\ndata \"d.csv\" by t\nobserve cases ~ normal(100 + a * cos(pi * t), 1)",
            Table
        );
        var totals = Forecaster.Run(turns, Sketch.Draws(("a", Sketch.Even(-50, 50, 201))), new(5)).Baseline.Series[0];
        Assert.Equal(95, totals.Count[5].Upper - totals.Count[5].Lower, 1e-9);
        Assert.All(totals.Total[5].Values, total => Assert.Equal(600, total, 1e-9));

        var study = Sketch.Study(Steady + "observe cases ~ poisson(total(a))", Table);
        var averted = Forecaster
            .Run(study, Sketch.Draws(("a", Sketch.Even(0, 200, 201)[1..])), new(6))
            .Futures[1]
            .Series[0]
            .Averted;
        Assert.Equal(2 * 100.5, averted.Cases.Median, 1e-6);
        Assert.All(averted.Share.Values, share => Assert.Equal(0.5, share, 1e-9));
        Assert.Equal(1, averted.Chance);
    }

    [Fact]
    public void A_series_of_running_totals_is_not_added_up_again()
    {
        var study = Sketch.Study(Steady + "observe cases ~ poisson(cumulative(a))", Table);

        var forecast = Forecaster.Run(study, Sketch.Draws(("a", [100])), new(6));

        Assert.Equal(700, forecast.Baseline.Series[0].Total[^1].Median, 1e-6);
        Assert.Equal(200, forecast.Futures[1].Series[0].Averted.Cases.Median, 1e-6);
    }

    [Fact]
    public void Predictions_and_scores_match_the_normal_closed_forms()
    {
        const int count = 20_000;
        var study = Sketch.Study(Steady + "observe cases ~ normal(total(a), 4)", Table);
        var draws = Sketch.Draws(("a", Sketch.Sample(count, 0, random => 100 + (3 * random.NextNormal()))));

        var forecast = Forecaster.Run(
            study,
            draws,
            new(5)
            {
                Draws = count,
                Before = 1000,
                Scenarios = [],
                Every = 5,
            }
        );

        // A 97.5% quantile has a standard error of 2.7 sd / sqrt(n). Four future rows share a, so their sum has
        // variance 16 * 9 + 4 * 16.
        var (series, error, z) = (forecast.Baseline.Series[0], 4 * 2.7 / Math.Sqrt(count), 0.8);
        Assert.Equal(100 + (1.96 * 3), series.Count[^1].Upper, 3 * error);
        Assert.Equal(100 + (1.96 * 5), series.Predicted[^1].Upper, 5 * error);
        Assert.Equal(1210 + 400 + (1.96 * Math.Sqrt(208)), series.PredictedTotal[^1].Upper, 15 * error);
        var score = Assert.Single(forecast.HoldOuts);
        Assert.Equal(Normal.PDFLn(100, 5, 104), score.LogScore, 0.02);
        Assert.Equal(
            5 * ((z * ((2 * Normal.CDF(0, 1, z)) - 1)) + (2 * Normal.PDF(0, 1, z)) - (1 / Math.Sqrt(Math.PI))),
            score.Crps,
            0.12
        );
        Assert.Equal(4 / 104.0, score.Mape, 0.002);
        Assert.Equal((1, 0), (score.Covered, score.CoveredByHalf));
    }

    [Fact]
    public void A_column_that_the_future_lacks_keeps_its_latest_value()
    {
        var study = Sketch.Study(Steady + "observe cases ~ poisson(tested * total(a))", Table + "3,,7\n");

        var series = Forecaster.Run(study, Sketch.Draws(("a", [10])), new(5)).Baseline.Series[0];

        Assert.Equal([10, 20, 30, 70, 70, 70], series.Count.Select(count => Math.Round(count.Median, 6)));
        Assert.Equal(["tested"], series.Rows.Carried);
    }

    [Fact]
    public void Reproduction_numbers_follow_the_closed_forms_of_SIR()
    {
        var study = Sketch.Study(
            """
            beta ~ uniform(0, 1)
            state S = 990
            state I = 10
            state R = 0
            infected I
            infection contact: S -> I = beta * S * I / (S + I + R)
            flow: I -> R = 0.1 * I
            scenario distance from 10: beta = beta / 4
            """
        );
        var extra = Output.ParseExtra(study.Model, ["beta * S / 100"]);

        var futures = Forecaster
            .Run(study, Sketch.Draws(("beta", Sketch.Even(0.2005, 0.5995, 400))), new(30) { Extra = extra })
            .Futures;

        Assert.Equal(4, futures[0].Reproduction.R0.Median, 1e-9);
        Assert.Equal(1, futures[1].Reproduction.R0.Median, 1e-9);
        Assert.Equal([0, 0.5], futures.Select(future => future.Reproduction.ChanceBelowOne));
        Assert.All(futures, future =>
            Assert.All(future.Outputs[^1].Zip(future.Reproduction.Effective), pair =>
                Assert.Equal(pair.First.Upper, pair.Second.Upper, 1e-9)
            )
        );
    }

    [Fact]
    public void Draws_that_cannot_be_solved_are_counted_and_left_out()
    {
        var study = Sketch.Study("a ~ uniform(0, 1)\nstate y = 1\ny' = a * y^2");

        var future = Forecaster.Run(study, Sketch.Draws(("a", [0.1, 0.25, 0.4, 0.8, 0.9])), new(2)).Baseline;

        Assert.Equal(2, future.Failures);
        Assert.Equal(2, future.Outputs[0][^1].Median, 1e-4);
        Sketch.Refuses(ErrorCode.SolveFailed, () => Forecaster.Run(study, Sketch.Draws(("a", [0.9])), new(2)));
    }

    [Fact]
    public void An_end_inside_the_data_or_too_far_off_is_refused()
    {
        var (study, draws) = (
            Sketch.Study(Steady + "observe cases ~ poisson(total(a))", Table),
            Sketch.Draws(("a", [1]))
        );

        Sketch.Refuses(ErrorCode.EndTooEarly, () => Forecaster.Run(study, draws, new(0.5)));
        Sketch.Refuses(ErrorCode.TooMuchOutput, () => Forecaster.Run(study, draws, new(1e9)));
    }

    [Fact]
    public void Xinjiang_is_scored_on_2013_to_2018_whatever_the_threads()
    {
        var study = StudyLoader.Load("xinjiang-hbv");
        var draws = Sketch.Fit(study);

        var (one, three) = (Run(1), Run(3));

        Assert.Equal(
            ["2013", "2014", "2015", "2016", "2017", "2018"],
            one.HoldOuts[0].Rows.Select(row => row.Row.Label)
        );
        Assert.Equal(546431, one.Baseline.Series[0].Rows.ObservedTotals(18725)[2017 - 2005]);
        Assert.True(
            one.Baseline.Series[0].PredictedTotal[2017 - 2005].Covers(600_000),
            "The paper forecasts about 600,000 by the end of 2017."
        );
        Assert.Equal(one.HoldOuts[0].Rows, three.HoldOuts[0].Rows);
        Assert.Equal(one.Futures[2].Series[0].PredictedTotal, three.Futures[2].Series[0].PredictedTotal);
        Assert.Equal(one.Futures[1].Reproduction.Effective, three.Futures[1].Reproduction.Effective);

        Forecast Run(int threads) =>
            Forecaster.Run(
                study,
                draws,
                new(2018)
                {
                    Before = 18725,
                    Threads = threads,
                    Draws = 800,
                }
            );
    }

    /// <summary>The paper forecasts about 700,000 cases from 2008 to 2028. The yearly counts give more.</summary>
    [Fact]
    public void The_delay_study_passes_the_papers_total_before_2028()
    {
        var study = StudyLoader.Load("xinjiang-hbv-delay");

        var series = Forecaster
            .Run(
                study,
                Sketch.Fit(study),
                new(2028)
                {
                    Before = 49504,
                    Scenarios = [],
                    Draws = 1000,
                }
            )
            .Baseline.Series[0];

        // The counts of 2008 to 2018 add up to 460,746. Ten more years at the level of 2018 would make 826,836, and the
        // fit declines.
        Assert.Equal(460_746, series.PredictedTotal[2018 - 2009].Median);
        Assert.True(series.PredictedTotal[2025 - 2009].Covers(700_000));
        Assert.InRange(series.PredictedTotal[^1].Lower, 700_000, 826_836);
        Assert.InRange(series.PredictedTotal[^1].Median, 700_000, 826_836);
    }
}
