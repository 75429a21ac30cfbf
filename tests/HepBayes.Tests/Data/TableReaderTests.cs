using HepBayes.Data;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data;

public class TableReaderTests
{
    [Theory]
    [InlineData("year,cases|2005,20|2004,1200")]
    [InlineData("\uFEFF YEAR ;  Cases |2004; 1 200|2005;20,0|")]
    [InlineData("sep=;|year;cases|2004;1.200,0|2005;20")]
    [InlineData("year\tcases\r2004\t1'200\r2005\t20\r")]
    [InlineData("year   cases|2004    1200|2005      20")]
    [InlineData("year，cases|２００４，\"1200\"|2005，20")]
    [InlineData("\"\",\"year\",\"cases\"|\"1\",2004,\"1,200\"|\"2\",2005,2e1")]
    [InlineData(
        "Hepatitis B, by year|Unit: persons||year,cases,,|2004,1200,,|,,,|2005,20,,|Total,1220|Source: China CDC, 2021"
    )]
    [InlineData("year,cases|2004,1200|2005,20|,1220")]
    [InlineData("year,cases|2004,1200|2005,20|2023-09-08 06:34")]
    [InlineData("year,cases|2004,1200|year,cases|# 2003,5|2005,20")]
    [InlineData("# year,Cases (n)|,persons|2004,1200|2005*,20")]
    [InlineData(",cases|year,|2004,1200|2005,20")]
    [InlineData(",cases|2004,1200|2005,20")]
    [InlineData("year,cases|2004,1200|2005,20||age,count|10,5|20,7")]
    [InlineData("year,cases|2004,1200|2005,20||year,deaths|2004,5|2005,7")]
    [InlineData("year,note,cases|2004,\"two|lines\",1200|2005,5\" disk,20")]
    [InlineData("Region,2005,2004,Total|Gansu,20,1200,1220")]
    [InlineData("year,2004,2005|deaths,1,2|cases,1200,20")]
    [InlineData("2004,2005|1200,20")]
    public void Reads_the_same_series_however_it_is_saved(string table) =>
        Assert.Equal("2004=1200 2005=20", Read(table, "year: cases").Series());

    [Theory]
    [InlineData("t,n|1,|2,NA|3,-|4,0", "t: n", "1=NaN 2=NaN 3=NaN 4=0")]
    [InlineData("t,n|1,|2,NA|3,-|4,0", "t: n; blank zero", "1=0 2=NaN 3=0 4=0")]
    [InlineData("t,n|1,1.234|2,−2", "t: n", "1=1.234 2=-2")]
    [InlineData("t;n|1;1.234|2;0,5", "t: n", "1=1234 2=0.5")]
    [InlineData("t;n;m|1;1.234;1.234.567", "t: n", "1=1234")]
    [InlineData("t;n|1;1.234", "t: n; decimal comma", "1=1234")]
    [InlineData("t;n|0,5;1|1,5;2", "t: n", "0.5=1 1.5=2")]
    [InlineData("t,In bed,N,n|1,2,3,4", "t: in_bed,n", "1=2/4")]
    [InlineData("t,A,,B,|,x,y,x,y|1,2,3,4,5", "t: B x", "1=4")]
    [InlineData("t,p,n|1,A,1|1,b,2|2,B ,3", "t: n; where p=B", "1=2 2=3")]
    [InlineData("p,t,n|A,1,1|,2,2|B,1,3|,2,4", "t: n; where p=B", "1=3 2=4")]
    [InlineData("t,p,n|1,A,1|1,B,2|1,Total,3", "t: n; repeats sum", "1=3")]
    [InlineData("t,n|1,1|1,2", "t: n; repeats last", "1=2")]
    [InlineData(
        "p,2004,2005,2006|A,1,2,3|B,1900,2000,2100|C,4,5,6",
        "year: n; where p=B",
        "2004=1900 2005=2000 2006=2100"
    )]
    [InlineData("p,what,2004,2005|A,n,1,2|A,m,3,4|B,n,5,6", "year: m,n; where p=A", "2004=3/1 2005=4/2")]
    [InlineData("Cases|year,n|2004,1||Deaths|year,n|2004,2", "year: n; table deaths", "2004=2")]
    [InlineData("t,n|1,x|2,2|3,y", "t: n; from 2; to 2", "2=2")]
    public void Reads_as_the_data_line_says(string table, string line, string series) =>
        Assert.Equal(series, Read(table, line).Series());

    [Theory]
    [InlineData("", "t: n", 208, "empty")]
    [InlineData("t,n", "t: n", 208, "no rows")]
    [InlineData("t,n|1,2", "t: n; shet a", 203, "Did you mean sheet?")]
    [InlineData("t,n|1,2", "t: n; decimal dot", 203, "decimal point")]
    [InlineData("year,cases|2004,2100|2005,2", "year: case", 204, "Did you mean \"cases\"?")]
    [InlineData("year,cases|2004,2005|2005,2", "yaer: cases", 204, "Did you mean \"year\"?")]
    [InlineData("2004,10|2005,20", "year: cases", 204, "no header")]
    [InlineData("t,n,n|1,2,3", "t: n", 205, "columns 2 and 3")]
    [InlineData("t,A,|,x,y|1,2,3", "t: A", 205, "\"A x\"")]
    [InlineData("Cases|year,n|2004,1|Deaths|year,n|2004,2", "year: n", 206, "table 2: row 5, \"Deaths\"")]
    [InlineData("t,n|1,1,234|2,5", "t: n", 207, "table.csv:2")]
    [InlineData("t,n,note|1,1,\"open|2,5,", "t: n", 207, "table.csv:2")]
    [InlineData("t,p,n|1,Xinjiang,2", "t: n; where p=Xinjang", 208, "Did you mean \"Xinjiang\"?")]
    [InlineData("t,n|1,2", "t: n; from 5", 208, "from 1 to 1")]
    [InlineData("t,n|1,2|2,<5", "t: n", 209, "row 3, column n")]
    [InlineData("t,n|1,2|2,1e999", "t: n", 209, "row 3")]
    [InlineData("t;n|1;2,5|2;3,5|3;1.5", "t: n", 209, "decimal mark is a comma")]
    [InlineData("t;n|1;1.234|2;987", "t: n", 210, "`decimal comma` to read it as 1234")]
    [InlineData("t,n|2004,1|2O05,2|2006,3", "t: n", 211, "row 3")]
    [InlineData("t,n|2004,1|,2|2006,3", "t: n", 211, "row 3")]
    [InlineData("t,n|2004,1|2005,1|,7", "t: n", 211, "row 4")]
    [InlineData("t,p,n|1,A,1|1,B,2", "t: n", 213, "where p = \"A\"")]
    [InlineData("t,n|1,1|1,1", "t: n", 213, "repeats sum")]
    public void Refuses_with_the_cause_and_the_remedy(string table, string line, int code, string words) =>
        AssertRefused(Bytes(table), line, code, words);

    [Fact]
    public void Lists_several_problems_but_not_hundreds()
    {
        var table = "t,n|" + string.Join('|', Enumerable.Range(1, 500).Select(t => $"{t},x"));
        var problems = Assert.Throws<InputException>(() => Read(table, "t: n")).Problems;
        Assert.Equal(11, problems.Count);
        Assert.Contains("490", problems[^1].Message);
    }

    [Fact]
    public void Keeps_later_rows_and_notes_what_was_skipped()
    {
        var table = Read("Title|year,cases|2003,1|2004,|2006,3|2007,4|Total,8", "year: cases; from 2004; to 2006");
        Assert.Equal(["2007"], table.LaterRows.Select(row => row.Label));
        Assert.Equal(4, table.Rows[0].Place.Line);
        Assert.Contains("Skipped row 7: totals.", table.Notes);
        Assert.Contains("No row covers the time just after \"2004\".", table.Notes);
        Assert.Contains(table.Notes, note =>
            note.StartsWith("cases is missing for \"2004\"", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("year,p,sex,n|2004,B,f,1|2004,Total,f,2|2004,C,m,1|2005,b,f,1|2005,A,f,1", "year: n; where sex=f")]
    [InlineData("p,2004,2005|全国,3,3|B,1,1|A,2,2|Source: CDC", "year: n")]
    [InlineData("p,year,n|B,2004,1|,2005,1|A,2004,1|,2005,1", "year: n")]
    public void Groups_are_distinct_and_leave_out_totals(string table, string line) =>
        Assert.Equal(["B", "A"], TableReader.Groups(Bytes(table), Request(line), Word("p")));
}
