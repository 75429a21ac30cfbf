using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Times;

public class AgencyTimeTests
{
    [Theory]
    [InlineData("2019*")]
    [InlineData("*2019")]
    [InlineData("2019p")]
    [InlineData("2019 (P)")]
    [InlineData("2019 r")]
    [InlineData("2019¹")]
    [InlineData("2019 2)")]
    [InlineData("2019 1/")]
    [InlineData("2019†‡")]
    [InlineData("2019 [note 3]")]
    [InlineData("2019 [a][b]")]
    [InlineData("2019 (vorläufig)")]
    [InlineData("2019 provisoire")]
    [InlineData("2019 - preliminar")]
    [InlineData("Provisional 2019")]
    [InlineData("2019（暫定値）")]
    [InlineData("X2019")]
    public void A_mark_on_a_year_changes_nothing(string year)
    {
        AssertRead($"year,p,n|2018,National,1|{year},National,2", "year: n", "2018=1 2019=2", "Marks on times");
        AssertRead($"p,2018,{year},2020|A,1,2,3", "year: n", "2018=1 2019=2 2020=3", "Marks on times");
    }

    [Theory]
    [InlineData("quarter", "2018.4|2019.1")]
    [InlineData("Trimestre", "20184|20191")]
    [InlineData("季度", "201804|201901")]
    [InlineData("t", "2018T4|2019T1")]
    [InlineData("t", "2018K4|2019K1")]
    [InlineData("t", "4Q2018|1Q2019")]
    [InlineData("t", "4Q18|1Q19")]
    [InlineData("t", "Q4-18|Q1-19*")]
    [InlineData("t", "4. Quartal 2018|1. Quartal 2019")]
    [InlineData("t", "2018 IV|2019 I")]
    [InlineData("t", "2018年第四季度|2019年第一季度")]
    [InlineData("t", "Oct-Dec 2018|Jan-Mar 2019")]
    [InlineData("t", "107年第4季|108年第1季")]
    [InlineData("t", "2018 Q4|Q1", "; yearlabel start")]
    public void Every_form_of_a_quarter_covers_that_quarter(string name, string times, string clauses = "") =>
        Assert.Equal("2018-10-01..2019-01-01 2019-01-01..2019-04-01", Spans(name, times, clauses));

    [Theory]
    [InlineData("t", "111/12|112/01")]
    [InlineData("t", "111年12月|112年1月")]
    [InlineData("t", "民國111年12月|民國112年1月")]
    [InlineData("年月", "111.12|112.01")]
    [InlineData("t", "11112|11201", "; calendar roc")]
    [InlineData("日期", "1111201|1120101")]
    [InlineData("t", "111/12/01|112/01/01")]
    [InlineData("t", "令和4年12月|令和5年1月")]
    [InlineData("t", "2565-12|2566-01")]
    [InlineData("t", "2022년 12월|2023년 1월")]
    [InlineData("t", "декабрь 2022|январь 2023")]
    [InlineData("t", "dic 2022|gen 2023")]
    [InlineData("t", "2022 XII|2023 I")]
    [InlineData("month", "2022.12|2023.1")]
    [InlineData("t", "Dec 2022 (p)|2023-01*")]
    public void Every_calendar_gives_the_same_months(string name, string times, string clauses = "") =>
        Assert.Equal("2022-12-01..2023-01-01 2023-01-01..2023-02-01", Spans(name, times, clauses));

    [Theory]
    [InlineData("年,月,n|99,12,1|100,1,2", "年,月: n", "2010-12=1 2011-01=2", "era")]
    [InlineData("民國年,n|99,1|100,2", "民國年: n", "2010=1 2011=2", "era")]
    [InlineData("年度,n|108,1|109,2", "年度: n", "108=1 109=2", "`calendar roc`")]
    [InlineData("地區,108年,109年|A,1,2", "年: n", "2019=1 2020=2", "era")]
    [InlineData("年週,n|11152,1|11201,2", "年週: n", "2022-W52=1 2023-W01=2", "Taiwan")]
    [InlineData("t,n|101,1|102,2", "t: n", "101=1 102=2", "")]
    [InlineData("t,n|2018.9,1|2018.1,2|2018.11,3", "t: n", "2018-09=1 2018-10=2 2018-11=3", "month")]
    [InlineData("t,n|2018.25,1|2018.5,2|2019.25,3", "t: n", "2018.25=1 2018.5=2 2019.25=3", "")]
    [InlineData("week,n|2018.52,1|2019.01,2", "week: n", "2018-W52=1 2019-W01=2", "week")]
    [InlineData("t,n|2018.4,1|2019.1,2", "t: n; dates quarters", "2018-Q4=1 2019-Q1=2", "quarter")]
    [InlineData("t,n|2018,1|2019 (outbreak),2", "t: n; flags (outbreak)", "2018=1 2019=2", "flag")]
    [InlineData(
        "t,n|2020-01-01,1|2020-01-02,2|2021-01-01,3",
        "t: n; swapped yes",
        "2020-01-01=1 2020-02-01=2 2021-01-01=3",
        "swapped"
    )]
    [InlineData("t,n|44138,1|44168,2|13/03/2020,3", "t: n", "2020-03-11=1 2020-03-12=2 2020-03-13=3", "undone")]
    [InlineData("t,n|2020-03-12,2|13/03/2020,3", "t: n", "2020-03-12=2 2020-03-13=3", "`swapped yes`")]
    [InlineData(
        "t,n|2020-03-05,1|2020-03-06,2|2020-03-09,3",
        "t: n; periods",
        "2020-03-05=1 2020-03-06=2 2020-03-09=3",
        "`period between`"
    )]
    public void What_was_assumed_is_told(string table, string line, string series, string told) =>
        AssertRead(table, line, series, told);

    [Theory]
    [InlineData("MMWR week", "201501", "2015-01-04..2015-01-11")]
    [InlineData("epiweek", "201501", "2015-01-04..2015-01-11")]
    [InlineData("Semana epidemiológica", "2015-01", "2015-01-04..2015-01-11")]
    [InlineData("ISO week", "2015-01", "2014-12-29..2015-01-05")]
    [InlineData("epi_week", "2015-W53", "2015-12-28..2016-01-04")]
    [InlineData("week_ending_date", "2020-01-04", "2019-12-29..2020-01-05")]
    [InlineData("W/E", "2020-01-05|2020-01-12", "2019-12-30..2020-01-06 2020-01-06..2020-01-13")]
    [InlineData("t", "Week ending 4 Jan 2020", "2019-12-29..2020-01-05")]
    [InlineData("t", "Week of 5 Jan 2020|Week of 12 Jan 2020", "2020-01-05..2020-01-12 2020-01-12..2020-01-19")]
    [InlineData("Week beginning", "2020-01-05|2020-01-12", "2020-01-05..2020-01-12 2020-01-12..2020-01-19")]
    [InlineData("Year ended", "2019-06-30|2020-06-30", "2018-07-01..2019-07-01 2019-07-01..2020-07-01")]
    public void A_column_s_name_says_what_its_weeks_are(string name, string times, string spans) =>
        Assert.Equal(spans, Spans(name, times, ""));

    [Theory]
    [InlineData("2018.3|2018.4|2019.1|2019.2", "", 212, "`dates quarters`")]
    [InlineData("2018-3|2018-4|2019-1|2019-2", "", 212, "`dates quarters`")]
    [InlineData("20182|20183|20184|20191|20192", "", 212, "`dates quarters`")]
    [InlineData("2018.51|2018.52|2019.01|2019.02", "", 212, "`dates weeks`")]
    [InlineData("2020-01-01|2020-01-02|2020-01-03|2021-01-01", "", 212, "`swapped yes`")]
    [InlineData("2020-03-02|2020-03-05|2020-03-08", "; periods", 212, "`period between`")]
    [InlineData("2020-03-01|2020-03-11|2020-03-21|2020-04-01", "; periods", 212, "`period day`")]
    [InlineData("0|3|7|10", "; periods", 212, "`period between`")]
    [InlineData("2018|20191|2020", "", 211, "footnote")]
    [InlineData("2018|2019|2020 (Jan-Jun)", "", 211, "row 4")]
    [InlineData("|111/01", "; calendar roc", 211, "row 2")]
    [InlineData("2018|#REF!|2020", "", 211, "row 3")]
    public void A_guess_is_refused(string times, string clauses, int code, string words) =>
        AssertRefused(Bytes(Table("t", times)), "t: n" + clauses, code, words);

    private static string Table(string name, string times) => $"{name},n|" + times.Replace("|", ",7|") + ",7";

    private static string Spans(string name, string times, string clauses) =>
        Read(Table(name, times), $"{name}: n{clauses}").Spans();
}
