using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes.Tests.Analysis.Forecasting;

public sealed class RowCalendarTests
{
    /// <summary>
    /// The periods that continue the first rows must be those that the table reader gives the whole table.
    /// </summary>
    [Theory]
    [InlineData("days", "", "2015-11 2015-12 2016-01 2016-02 2016-03")]
    [InlineData("years", "", "2015-11 2015-12 2016-01 2016-02 2016-03")]
    [InlineData("months", "ending", "2015-11 2015-12 2016-01 2016-02 2016-03")]
    [InlineData("weeks", "", "2015-W51 2015-W52 2015-W53 2016-W01 2016-W02")]
    [InlineData("days", "ending", "2016-02-13 2016-02-20 2016-02-27 2016-03-05 2016-03-12")]
    [InlineData("days", "", "2015-11-30 2015-12-31 2016-01-31 2016-02-29 2016-03-31")]
    [InlineData("days", "", "2016-02-27 2016-02-28 2016-02-29 2016-03-01")]
    [InlineData("years", "", "2015-Q3 2015-Q4 2016-Q1 2016-Q2")]
    [InlineData("years", "", "2014 2015 2016 2017")]
    [InlineData("days", "", "0.1 0.2 0.3 0.4 0.5 0.6")]
    [InlineData("days", "ending", "7 14 21 28")]
    public void The_future_continues_the_calendar(string unit, string option, string labels)
    {
        var all = labels.Split(' ');
        var (whole, beginning) = (Load(unit, option, all), Load(unit, option, all[..2]));

        var rows = RowCalendar.Through(beginning, beginning.Series[0], beginning.TimeOf(new(all[^1], new("--to"))));

        Assert.Equal(whole.Series[0].Rows.Select(Period), rows.Select(Period));
    }

    [Fact]
    public void Years_in_a_model_of_days_keep_their_leap_days()
    {
        var study = Load("days", "", ["2014", "2015"], "year");

        var rows = RowCalendar.Through(study, study.Series[0], study.TimeOf(new("2017-01", new("--to"))));

        Assert.Equal(
            [("2014", 365.0), ("2015", 365), ("2016", 366), ("2017", 365)],
            rows.Select(row => (row.Label, row.End - row.Begin))
        );
    }

    [Fact]
    public void A_gap_is_filled_and_ends_the_observed_total()
    {
        var study = Load("years", "", ["2008", "2009", "2011"]);

        var rows = ForecastRows.Of(study, study.Series[0], 2012);

        Assert.Equal(["2008", "2009", "2010", "2011", "2012"], rows.Rows.Select(row => row.Label));
        Assert.Equal([105, 110, double.NaN, double.NaN, double.NaN], rows.ObservedTotals(100));
        Assert.Equal(4, rows.Fitted);
    }

    private static (string, double, double, double) Period(Row row) =>
        (row.Label, Math.Round(row.At, 9), Math.Round(row.Begin, 9), Math.Round(row.End, 9));

    private static StudyDefinition Load(string unit, string option, string[] labels, string column = "when") =>
        Sketch.Study(
            $"time in {unit}\nstate y = 1\ny' = 0\ndata \"d.csv\" by {column} {option}\n"
                + "observe cases ~ poisson(total(y))",
            column + ",cases\n" + string.Concat(labels.Select(label => label + ",5\n"))
        );
}
