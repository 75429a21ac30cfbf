using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Tests.Solving;

namespace HepBayes.Tests.Language;

public class DateTests
{
    private const string Days = "time in days\nstart 2020-03-01\n";

    [Fact]
    public void A_date_in_a_rate_switches_on_that_day()
    {
        var simulation = Input.Simulate(Input.Load("date-in-expression"), 60, 60, "t - 2020-03-21");
        Assert.Equal(86759.3, simulation.Column("S")[^1], 0.05);
        Assert.Equal(251.46, simulation.Column("I")[^1], 0.005);
        Assert.Equal(40, simulation.Column("t - 2020-03-21")[^1]);
    }

    [Theory]
    [InlineData(Days, "2020-03-21", 20)]
    [InlineData(Days, "2 * 2020-03-21 - 2020-02-28", 42)]
    [InlineData(Days, "max(2020-03-21-1, 0)", 19)]
    [InlineData(Days, "2020 - 03 - 21", 1996)]
    [InlineData(Days, "10000-10-10", 9980)]
    [InlineData("time in weeks\nstart 2020-03-01\n", "2020-03-15", 2)]
    [InlineData("time in months\nstart 2020-01\n", "2021-03-01", 14)]
    [InlineData("time in years\n", "2020-07-02", 2020.5)]
    public void Dates_count_in_the_unit_of_the_model(string head, string value, double expected)
    {
        var study = Hb.Load($"{head}param p = {value}");
        Assert.Equal(expected, Value(study), 1e-9);
        Assert.Empty(study.Warnings);
    }

    [Theory]
    [InlineData("", "2 * 2020-03-21", 4016)]
    [InlineData(Days, "2020-02-30", 1988)]
    [InlineData(Days, "2020-3-21", 1996)]
    [InlineData(Days, "1799-12-31", 1756)]
    [InlineData(Days, "2020-03", 2017)]
    [InlineData(Days, "21-03-2020", -2002)]
    [InlineData(Days, "2020/02/10", 101)]
    public void What_only_looks_like_a_date_is_arithmetic_with_a_warning(string head, string value, double expected)
    {
        var study = Hb.Load($"{head}param p = {value}");
        Assert.Equal(expected, Value(study), 1e-9);
        Assert.Contains("looks like a date", Assert.Single(study.Warnings));
    }

    [Fact]
    public void A_setting_takes_a_date() =>
        Assert.Equal(31, Value(Hb.Load(Days + "param p = 1", null, "p=2020-04-01")));

    [Fact]
    public void Without_a_start_dates_count_from_the_first_row()
    {
        var study = Hb.Load(
            "time in days\np ~ uniform(2020-03-11, 50)\ndata \"d.csv\" by day\nobserve n ~ normal(t > p, 1)",
            "day,n\n2020-03-01,0\n2020-03-02,1\n"
        );
        Assert.Equal(10, study.Priors[0].Lower.Value);
    }

    [Fact]
    public void A_date_with_nothing_to_count_from_is_refused() =>
        Assert.Equal(
            ErrorCode.DateWithoutOrigin,
            Assert.Single(Hb.Problems("time in days\nparam p = 2020-03-21")).Code
        );

    private static double Value(StudyDefinition study) => study.Model.DefaultValues([study.Model.Get("p")])[0];
}
