using System.Globalization;
using HepBayes.Data.Times;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Times;

public class CalendarTests
{
    [Theory]
    [InlineData("2011-01|2011-02")]
    [InlineData("2011/1/1|2011/2/1")]
    [InlineData("Jan 2011|February 2011")]
    [InlineData("Jan-11|Feb-11")]
    [InlineData("11-Jan|11-Feb")]
    [InlineData("2011年1月|2011年2月")]
    [InlineData("2011年1月1日|2011年2月1日")]
    [InlineData("01/2011|02/2011")]
    [InlineData("2011M01|2011M02")]
    [InlineData("2011.01|2011.02")]
    [InlineData("201101|201102")]
    [InlineData("20110101|20110201")]
    [InlineData("40544|40575")]
    [InlineData("2011-01-01|40575")]
    [InlineData("01.01.2011|01.02.2011")]
    [InlineData("1-Jan-11|1-Feb-11")]
    [InlineData("\"Jan 1, 2011\"|\"Feb 1st, 2011\"")]
    [InlineData("2011-01-01T00:00:00Z|2011-02-01 00:00:00")]
    [InlineData("2011-01-31|2011-02-28")]
    public void Every_form_of_a_month_covers_that_month(string times) =>
        Assert.Equal("2011-01-01..2011-02-01 2011-02-01..2011-03-01", Read(Table(times), "t: n").Spans());

    [Theory]
    [InlineData("2008|2009|2011", "", "2008..2009 2009..2010 2011..2012")]
    [InlineData("0|7|21", "; ending", "-7..0 0..7 14..21")]
    [InlineData("0.1|0.2|0.3", "; to 0.2", "0.1..0.2 0.2..0.3")]
    [InlineData("1|2|10|20", "; from 10", "10..11 20..21")]
    [InlineData("2000|2005", "; period year", "2000..2001 2005..2006")]
    [InlineData("2004|2005", "; from 2005-01-01", "2005..2006")]
    [InlineData("2012-02|2012-04", "", "2012-02-01..2012-03-01 2012-04-01..2012-05-01")]
    [InlineData("2012-Q1|Q4 2012", "", "2012-01-01..2012-04-01 2012-10-01..2013-01-01")]
    [InlineData(
        "2012-02-28|2012-02-29|2012-03-05",
        "",
        "2012-02-28..2012-02-29 2012-02-29..2012-03-01 2012-03-05..2012-03-06"
    )]
    [InlineData("2012-01-02|2012-01-16|2012-01-23", "; to 2012-01-16", "2012-01-02..2012-01-09 2012-01-16..2012-01-23")]
    [InlineData("2012-01-07|2012-01-14", "; ending", "2012-01-01..2012-01-08 2012-01-08..2012-01-15")]
    [InlineData("2011-12-31|2012-12-31", "", "2011-01-01..2012-01-01 2012-01-01..2013-01-01")]
    [InlineData("2012-01-01|2012-01-04", "; period between", "2012-01-01..2012-01-04 2012-01-04..2012-01-07")]
    [InlineData("2015-W53|2016-W01", "", "2015-12-28..2016-01-04 2016-01-04..2016-01-11")]
    [InlineData("2014-W53|2015-W01", "", "2014-12-28..2015-01-04 2015-01-04..2015-01-11")]
    [InlineData("2014-W52|2015-W01|2016-W01", "; from 2015; to 2015", "2014-12-29..2015-01-05")]
    [InlineData("2014-12|2015-12|2016-01", "; from 2015; to 2015", "2015-12-01..2016-01-01")]
    [InlineData("12/04/2011|13/04/2011", "", "2011-04-12..2011-04-13 2011-04-13..2011-04-14")]
    [InlineData("4/12/11|4/13/11", "", "2011-04-12..2011-04-13 2011-04-13..2011-04-14")]
    [InlineData("03/04/2011", "; dates mdy", "2011-03-04..2011-03-05")]
    [InlineData("22-Jan|23-Jan", "; year 1978", "1978-01-22..1978-01-23 1978-01-23..1978-01-24")]
    [InlineData("40544|40545", "; dates numbers", "40544..40545 40545..40546")]
    public void Each_row_gets_its_true_period(string times, string clauses, string spans) =>
        Assert.Equal(spans, Read(Table(times), "t: n" + clauses).Spans());

    [Theory]
    [InlineData("year,month,n|2011,12,1|2012,Jan,2|,2,3", "year,month: n", "2011-12=1 2012-01=2 2012-02=3")]
    [InlineData("月,年,n|12月,2011年,1", "月,年: n", "2011-12=1")]
    [InlineData("year,week,n|2015,53,1", "year,week: n", "2015-W53=1")]
    [InlineData("a,b,c,n|2012,2,29,1", "a,b,c: n", "2012-02-29=1")]
    [InlineData("week,n|01,1", "week: n; year 2012", "2012-W01=1")]
    [InlineData("week,n|201201,1", "week: n", "2012-W01=1")]
    [InlineData("p,Jan,Feb|A,1,2", "month: n; year 2012", "2012-01=1 2012-02=2")]
    public void Times_may_be_spread_over_columns_and_options(string table, string line, string series) =>
        Assert.Equal(series, Read(table, line).Series());

    [Fact]
    public void Years_are_calendar_years_in_a_model_of_months() =>
        Assert.Equal("2004-01-01..2005-01-01", Read("year,n|2004,1", "year: n; unit Months").Spans());

    [Theory]
    [InlineData("03/04/2011|03/05/2011", "", 212, "`dates mdy` if it is 2011-03-04")]
    [InlineData("Jan-11|Jan-12", "", 212, "day or a year")]
    [InlineData("Jan|Feb", "", 212, "year 2012")]
    [InlineData("40544|40575", "; unit none", 212, "dates excel")]
    [InlineData("2012-01-02|2012-01-09|2012-01-17|2012-01-23|2012-01-30", "", 212, "2012-01-17 is out of step")]
    [InlineData("2011-02-28|2011-02-29", "", 211, "row 3")]
    [InlineData("2013-W52|2013-W53", "", 211, "no such week")]
    [InlineData("2011-01|2011-02-01|2011-03", "", 211, "is a day")]
    [InlineData("2011-01-01|2011-01-02", "; period week", 213, "overlaps")]
    [InlineData("2011-01", "; from 3", 214, "like 2011-01")]
    [InlineData("1|2", "; from 2011-01", 214, "like 1")]
    public void Refuses_times_that_are_impossible_or_ambiguous(string times, string clauses, int code, string words) =>
        AssertRefused(Bytes(Table(times)), "t: n" + clauses, code, words);

    [Fact]
    public void Weeks_agree_with_the_ISO_calendar_of_the_runtime()
    {
        for (var year = 1990; year < 2060; year++)
        {
            Assert.Equal(ISOWeek.GetWeeksInYear(year) == 53, TimeLabel.OfWeek(year, 53, fromSunday: false) is not null);
            Assert.Equal(
                DateOnly.FromDateTime(ISOWeek.GetYearStart(year)),
                TimeLabel.OfWeek(year, 1, fromSunday: false).Start
            );
        }
    }

    private static string Table(string times) => "t,n|" + times.Replace("|", ",1|") + ",1";
}
