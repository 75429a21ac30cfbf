using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Times;

public class SeasonTests
{
    private const string Weeks = "2017-W51=1 2017-W52=2 2018-W01=3 2018-W02=4";
    private const string Months = "2017-11=1 2017-12=2 2018-01=3 2018-02=4";
    private const string AprilYears = "2011-04-01=1 2012-04-01=2";

    [Theory]
    [InlineData("KW;n|51;1|52;2|1;3|2;4", "KW: n; year 2017", Weeks)]
    [InlineData("week,n|2,4|1,3|52,2|51,1", "week: n; year 2017", Weeks)]
    [InlineData("t,n|W51,1|W52,2|W01,3|W02,4", "t: n; year 2018; yearlabel end", Weeks)]
    [InlineData("t,n|51,1|52,2|1,3|2,4", "t: n; year 2017; dates weeks", Weeks)]
    [InlineData(
        "p,week,n|A,51,1|A,52,1|A,1,1|A,2,1|B,51,0|B,52,1|B,1,2|B,2,3",
        "week: n; year 2017; repeats sum",
        Weeks
    )]
    [InlineData("week,51,52,1,2|n,1,2,3,4", "week: n; year 2017", Weeks)]
    [InlineData("Season,Week,n|2017/18,51,1|2017/18,52,2|2017/18,1,3|2017/18,2,4", "Season,Week: n", Weeks)]
    [InlineData("Saison;Woche;n|2017-2018;1;3|2017-2018;2;4|2017-2018;51;1|2017-2018;52;2", "Saison,Woche: n", Weeks)]
    [InlineData("Season,Week,n|17/18,51,1|,52,2|,1,3|,2,4", "Season,Week: n", Weeks)]
    [InlineData("t,n|2017/18 W51,1|2017/18 W52,2|2017/18 W01,3|2017/18 W02,4", "t: n", Weeks)]
    [InlineData("Week,2017/18,2018/19|51,1,5|52,2,6|1,3,7|2,4,8", "season,week: n; to 2018-W02", Weeks)]
    [InlineData("year,week,n|2017,51,1|2017,52,2|2017,1,3|2017,2,4", "year,week: n; yearlabel start", Weeks)]
    [InlineData("year,week,n|2017,51,1|2017,52,2|2017,1,3|2018,2,4", "year,week: n", Weeks)]
    [InlineData("month,n|Nov,1|Dec,2|Jan,3|Feb,4", "month: n; year 2017", Months)]
    [InlineData("月份,n|十一月,1|十二月,2|一月,3|二月,4", "月份: n; year 2017", Months)]
    [InlineData("FY,month,n|2018,Nov,1|2018,Dec,2|2018,Jan,3|2018,Feb,4", "FY,month: n; yearlabel end", Months)]
    [InlineData("Year,Nov,Dec,Jan,Feb|2017-18,1,2,3,4", "year,month: n", Months)]
    [InlineData("y,month,n|2017/18,1,3|2017/18,2,4|2017/18,11,1|2017/18,12,2", "y,month: n; yearstart april", Months)]
    [InlineData("t,n|30-Dec,1|31-Dec,2|1-Jan,3", "t: n; year 2017", "2017-12-30=1 2017-12-31=2 2018-01-01=3")]
    [InlineData("week,n|52,1|53,2|1,3", "week: n; year 2014", "2014-W52=1 2014-W53=2 2015-W01=3")]
    [InlineData("year,week,n|2020,52,1|2021,53,2|2021,1,3", "year,week: n", "2020-W52=1 2020-W53=2 2021-W01=3")]
    public void A_season_runs_on_across_New_Year(string table, string line, string series) =>
        AssertRead(table, line, series);

    [Theory]
    [InlineData("month,n|Mar,3|Feb,2|Jan,1", "month: n; year 2017", "2017-01=1 2017-02=2 2017-03=3")]
    [InlineData("month,n|10,1|11,2|9,3", "month: n; year 2017", "2017-09=3 2017-10=1 2017-11=2")]
    [InlineData("year,month,n|2017,12,2|2017,1,1", "year,month: n; yearlabel calendar", "2017-01=1 2017-12=2")]
    [InlineData("t,n|2017-12,2|2017-01,1", "t: n", "2017-01=1 2017-12=2")]
    public void Rows_that_are_only_out_of_order_are_sorted(string table, string line, string series) =>
        AssertRead(table, line, series, "put in time order");

    [Theory]
    [InlineData("2011/12|2012/13")]
    [InlineData("2011-12|2012-13")]
    [InlineData("2011–2012|2012–2013")]
    [InlineData("FY2011/12|FY 2012/13 (provisional)")]
    [InlineData("11/12|12/13")]
    [InlineData("2011 to 2012|2012 to 2013")]
    [InlineData("2011-12 school year|2012-13 school year")]
    [InlineData("2011-2012学年|2012-2013学年")]
    public void A_fiscal_year_needs_its_first_month(string years)
    {
        var table = "t,n|" + years.Replace("|", ",1|") + ",2";
        AssertRefused(Bytes(table), "t: n", 212, "`yearstart april`");
        Assert.Equal("2011-04-01..2012-04-01 2012-04-01..2013-04-01", Read(table, "t: n; yearstart april").Spans());
    }

    [Theory]
    [InlineData("p,2011/12,2012/13|A,1,2", "year: n; yearstart 4", AprilYears)]
    [InlineData("t,n|FY2012,1|FY2013,2", "t: n; yearstart apr; yearlabel end", AprilYears)]
    [InlineData("t,n|FY11,1|FY12,2", "t: n; yearstart apr; yearlabel start", AprilYears)]
    [InlineData("年度,n|2011,1|2012,2", "年度: n; yearstart april; yearlabel start", AprilYears)]
    [InlineData("t,n|2010/11,0|2011/12,1|2012/13,2", "t: n; yearstart april; from 2011/12", AprilYears)]
    [InlineData("t,n|2011/12 Q4,1|2012/13 Q1,2", "t: n; yearstart april", "2012-Q1=1 2012-Q2=2")]
    [InlineData("year,quarter,n|2011/12,4,1|2012/13,1,2", "year,quarter: n; yearstart july", "2012-Q2=1 2012-Q3=2")]
    [InlineData("t,n|2007-08,1|2008-09,2", "t: n; dates months", "2007-08=1 2008-09=2")]
    [InlineData("t,n|2011-11,1|2011-12,2", "t: n", "2011-11=1 2011-12=2")]
    [InlineData("t,n|2011-12,2", "t: n", "2011-12=2")]
    public void Fiscal_years_are_placed_as_the_data_line_says(string table, string line, string series) =>
        AssertRead(table, line, series);

    [Fact]
    public void Plain_years_under_a_fiscal_name_draw_a_warning() =>
        AssertRead("Fiscal year,n|2011,1|2012,2", "Fiscal year: n", "2011=1 2012=2", "`yearstart`");

    [Theory]
    [InlineData("Week no,n|51,1|52,2|1,3|2,4", "Week no: n", "`year 2017`")]
    [InlineData("t,n|51,1|52,2|1,3|2,4", "t: n", "`dates weeks`")]
    [InlineData("mes,n|10,1|11,1|12,2|1,3", "mes: n", "`year 2017`")]
    [InlineData("year,week,n|2017,51,1|,52,2|,1,3|,2,4", "year,week: n", "`yearlabel start`")]
    [InlineData("Year,Oct,Nov,Dec,Jan|2017,1,2,3,4|2018,1,2,3,4", "year,month: n", "`yearlabel end`")]
    [InlineData("t,n|2017 Nov,1|Dec,2|Jan,3", "t: n", "`yearlabel start`")]
    [InlineData("season,week,n|2017/18,1,1|2017/18,2,1", "season,week: n", "`yearstart W40`")]
    [InlineData("t,n|FY2012,1|FY2013,2", "t: n; yearstart october", "`yearlabel end`")]
    [InlineData("t,n|2007-08-01,1|2008-09-01,2|2009-10-01,3", "t: n", "`yearstart april`")]
    [InlineData("t,n|2011/12 Q4,1|2012/13 Q1,2", "t: n", "`yearstart april`")]
    public void A_year_in_doubt_is_refused(string table, string line, string words) =>
        AssertRefused(Bytes(table), line, 212, words);
}
