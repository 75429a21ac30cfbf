using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Layouts;

public class LayoutTests
{
    [Theory]
    [InlineData("p,2018,,2019,|,Rate,Cases,Rate,Cases|A,1.5,31,2.5,52|B,1,1,1,1")]
    [InlineData("p,2018,2018,2019,2019|p,Deaths,Cases*,Deaths,Cases*|A,1,31,2,52")]
    [InlineData(",2018,,2019,|p,Rate,Cases,Rate,Cases|A,1.5,31,2.5,52")]
    [InlineData("Year,2018,,2019,|p,Rate,Cases,Rate,Cases|A,1.5,31,2.5,52")]
    [InlineData("p,,2018,,,2019,|,Cases,Rate,CI,Cases,Rate,CI|A,31,1.5,1-2,52,2.5,2-3")]
    [InlineData("p,2018,,2019,|,No.,Rate*,No.,Rate*|A,31,1.5,52,2.5")]
    [InlineData(",Deaths,,Cases,|p,2018,2019,2018,2019|A,1,2,31,52")]
    [InlineData("p,Deaths,Deaths,Cases,Cases|,2018,2019,2018,2019|A,1,2,31,52")]
    [InlineData("p,Rate 2018,Cases 2018,Rate 2019,Cases 2019|A,1.5,31,2.5,52")]
    [InlineData("p,2018 cases,2019 cases,2018 deaths,2019 deaths|A,31,52,1,2")]
    [InlineData("p,cases_2018,cases_2019|A,31,52")]
    [InlineData("p,2018,2019|,persons,persons|A,31,52")]
    [InlineData("p,2018,2019,2018-2019,% change|A,31,52,83,68")]
    [InlineData("p,what,2018,2019|A,Cases (per 100k),1,2|,Cases,31,52|B,Cases (per 100k),1,2|,Cases,3,4")]
    [InlineData("p,what,2018,2019|,,-,-|A,Deaths,1,2|,Cases,31,52|B,Deaths,1,2|,Cases,3,4|Total,,36,60")]
    [InlineData(",2019,,2018,p|Cases,Rate,Cases,Rate,|52,2.5,31,1.5,A")]
    [InlineData("p,2018,2019|Deaths,,|A,1,2|Cases,,|A,31,52")]
    [InlineData("p,2018,2019|A¹,31,52|B,1,1")]
    [InlineData("year,p,cases|2018,B,1|,A,31|,Total,32|2019,B,1|,A,52|,Total,53|Total,B,2|,A,83")]
    [InlineData("p,year,cases|B,2018,1|A,,31|B,2019,1|A,,52|Razem,,85")]
    [InlineData("year,p,cases|2018,,|,A,31|,B,1|2019,,|,A,52|,B,1")]
    [InlineData("Year¹,p,Cases [note 2]|2018,A,31|2019,A*,52")]
    [InlineData("year,p,Cases† (provisional)|2018,A,31|2019,A,52")]
    public void Finds_the_cases_of_one_group(string table) =>
        AssertRead(table, "year: cases; where p=A", "2018=31 2019=52");

    [Theory]
    [InlineData("Year,Jan,Feb,Total|2018,1,2,3|2019,3,4,7|Mean,2,3,5", "year,month: n")]
    [InlineData("Month,2018,2019|January,1,3|February,2,4|Total,3,7", "year,month: n")]
    [InlineData("Month,2018,2019|1,1,3|2,2,4", "month,year: n")]
    [InlineData("Año;Ene;Feb|2019;3;4|2018;1;2", "Año,mes: n")]
    [InlineData("年份,1月,2月,合计|2018年,1,2,3|2019年,3,4,7", "年份,月份: n")]
    [InlineData("Jahr,1,2|2018,1,2|2019,3,4", "Jahr,Monat: n")]
    [InlineData("Cases by month|,Jan,Feb|2018,1,2|2019*,3,4", "year,month: n")]
    [InlineData("p,year,Jan,Feb|A,2018,1,2|,2019,3,4|B,2018,9,9|,2019,9,9", "year,month: n; where p=A")]
    [InlineData("Month,2018,,2019,|,n,rate,n,rate|Jan,1,0.1,3,0.3|Feb,2,0.2,4,0.4", "year,month: n")]
    [InlineData("p,2018,,2019,|,Jan,Feb,Jan,Feb|A,1,2,3,4", "month: n")]
    [InlineData("p,2018,,,2019,,|,1,2,Total,1,2,Total|A,1,2,3,3,4,7", "year,month: n")]
    [InlineData("p,2018,,,,2019,,,|,Jan,,Feb,,Jan,,Feb,|,m,n,m,n,m,n,m,n|A,9,1,9,2,9,3,9,4", "month: n")]
    [InlineData("p,201801,201802,201901,201902|A,1,2,3,4", "month: n")]
    [InlineData("t,n|2018 Jan,1|Feb,2|2019 Jan,3|Feb,4", "t: n")]
    [InlineData("t,n|2018,3|Jan,1|Feb,2|2019,|Jan,3|Feb,4", "t: n")]
    [InlineData("year,month,n|2018,,|,1,1|,2,2|2019,,|,1,3|,2,4", "year,month: n")]
    [InlineData("month,year,n|1,2018,1|2,,2|1,2019,3|2,,4", "month,year: n")]
    [InlineData(
        "year,month,p,n|2018,1,A,9|,,B,1|,2,A,9|,,B,2|2019,1,A,9|,,B,3|,2,A,9|,,B,4",
        "year,month: n; where p=B"
    )]
    [InlineData("t,n|2018-01,1|2018-02,2|2018,3|2019-01,3|2019-02,4|2019,7", "t: n")]
    [InlineData("year,month,n|2018,1,1|,2,2|,Évi,3|2019,1,3|,2,4|,Évi,7|Összesen,,10", "year,month: n")]
    public void Finds_the_months_of_each_year(string table, string line) =>
        AssertRead(table, line, "2018-01=1 2018-02=2 2019-01=3 2019-02=4");

    [Theory]
    [InlineData("p,2018,,2019,|,n,m,n,m|A,1,2,3,4", "year: m,n", "2018=2/1 2019=4/3", "headed")]
    [InlineData("Week,2015,2016|52,1,3|53,2,", "year,week: n", "2015-W52=1 2015-W53=2 2016-W52=3", "")]
    [InlineData("p,2018,2019,2020 (to June)|A,1,2,3", "year: n", "2018=1 2019=2", "\"2020 (to June)\"")]
    [InlineData("p,Measure,2018,2019|A,Deaths,1,2", "year: cases", "2018=1 2019=2", "No row is named")]
    [InlineData("p,m,2018,2019|A,Deaths,1,2|B,Cases,3,4", "year: cases; where m=Deaths", "2018=1 2019=2", "Deaths")]
    [InlineData(
        "y,p,s,n|2018,A,m,1|,,f,2|,B,m,5|,,f,9|2019,A,m,3|,,f,4|,B,m,5|,,f,9",
        "y: n; where p=A; repeats sum",
        "2018=3 2019=7",
        "A blank p"
    )]
    [InlineData("p,y,n|A,2018,1|,2019,2|B,2018,3|C,2018,4", "y: n; where p=A", "2018=1", "blank in row 3")]
    [InlineData("year,p,n|2018,All,1|2019,All,2|Current,All,4", "year: n", "2018=1 2019=2", "was left out")]
    [InlineData("year,Cases (%)|2018,1", "year: cases", "2018=1", "\"Cases (%)\"")]
    [InlineData("year,n|2018,1|2019,2|Unknown,5", "year: n", "2018=1 2019=2", "was left out")]
    public void Tells_what_it_chose(string table, string line, string series, string told) =>
        AssertRead(table, line, series, told);

    [Theory]
    [InlineData("p,2018,,2019,|,Male,Female,Male,Female|A,1,2,3,4", 204, "\"Male\", \"Female\"")]
    [InlineData("p,what,2018,2019|A,Deaths,1,2|B,Reported cases,3,4", 204, "none of the rows chosen")]
    [InlineData("p,2018,2019|Cases,,|B,3,4|Deaths,,|A,1,2", 204, "\"Deaths\"")]
    [InlineData("p,2018,2019 (unaudited),2020|A,1,2,3", 211, "`flags \"(unaudited)\"`")]
    [InlineData("year,p,cases|2018,A,1|,A,2|2020,A,3", 211, "row 3")]
    [InlineData("year,p,cases|2018,B,1|2018,A,2|2019,B,3|,A,4", 211, "row 5")]
    public void Refuses_what_is_not_there(string table, int code, string words) =>
        AssertRefused(Bytes(table), "year: cases; where p=A", code, words);

    [Theory]
    [InlineData("id,t|1,2021-03-03|2,2021-03-01|3,2021-03-03", "", "2021-03-01=1 2021-03-02=0 2021-03-03=2")]
    [InlineData("t|2021-03-01|2021-03-07|2021-03-15", "; period week", "2021-W09=2 2021-W10=0 2021-W11=1")]
    [InlineData("t|2021-03-01|2021-03-07", "; period week; weeks mmwr", "2021-W09=1 2021-W10=1")]
    [InlineData("t;sex|31.01.2021;f|01.03.2021;m|02.03.2021;f", "; period month", "2021-01=1 2021-02=0 2021-03=2")]
    [InlineData("t,sex|1,f|2,m|2,|3,", "; where sex=m", "1=0 2=1 3=0")]
    [InlineData("id,t|a,|b,2021-03-02|c,unknown|d,2021-03-02 14:30|e,", "", "2021-03-02=2")]
    [InlineData("t|2021-03-02", "; from 2021-03-01; to 2021-03-03", "2021-03-01=0 2021-03-02=1 2021-03-03=0")]
    public void Counts_a_row_for_each_case(string table, string clauses, string series) =>
        AssertRead(table, "t: cases; repeats count" + clauses, series, "counted as one case");

    [Fact]
    public void Cases_without_a_date_draw_a_warning() =>
        Assert.Contains("not counted", Read("id,t|a,2021-03-02|b,", "t: n; repeats count").Log.Warnings.Single());
}
