using HepBayes.Data;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data;

/// <summary>
/// Files exactly as agencies and analysts saved them. The expected values are the files' own cells and totals.
/// </summary>
public class AgencyFileTests
{
    private const string Brazil = "brazil_datasus_hepatitis_deaths_2008_2021.csv";
    private const string Workbook = "china_hbv_provinces_analyst_workbook.xlsx";

    [Theory]
    [InlineData(Brazil, "year: deaths; where Unidade da Federação=53 Distrito Federal; blank zero", 14, 37)]
    [InlineData(Brazil, "year: deaths; repeats sum; blank zero", 14, 5781)]
    [InlineData(Workbook, "year: cases; where 地区=新疆; table 1", 13, 505631)]
    [InlineData(Workbook, "year: 乙肝死亡数; where 地区=新疆", 13, 159)]
    [InlineData(Workbook, "year: people; where 地区=北京市; table 3; from 2017", 2, 2154 + 2171)]
    [InlineData(Workbook, "month: num; to 2016-02", 2, 89699 + 82204)]
    [InlineData("china_nbs_population_by_province.csv", "year: people; where Region=Xinjiang; to 2001", 2, 1849 + 1876)]
    [InlineData(
        "germany_rki_survstat_hbv_2012.csv",
        "Week of notification: Lörrach County; year 2012; blank zero",
        52,
        3
    )]
    [InlineData(
        "singapore_moh_weekly_bulletin.csv",
        "epi_week: count_of_cases; where disease=Acute Viral hepatitis B",
        574,
        593
    )]
    public void Reads_an_unbroken_series(string file, string line, int rows, double total)
    {
        var table = TableReader.Read(Content(file), Request(line));
        Assert.Equal((rows, total), (table.Rows.Count, table.Rows.Sum(row => row.Values[0])));
        Assert.Equal(table.Rows.Skip(1).Select(row => row.Begin), table.Rows.SkipLast(1).Select(row => row.End));
    }

    [Fact]
    public void A_table_of_one_month_holds_no_series()
    {
        var content = Content("china_phsciencedata_hbv_2008-01.xls");
        AssertRefused(content, "month: 发病数", 204, "\"地 区\", \"发病数\"");
        AssertRefused(content, "地区: 发病数", 211, "holds no times");
    }

    [Fact]
    public void The_workbook_has_31_provinces() =>
        Assert.Equal(31, TableReader.Groups(Content(Workbook), Request("year: cases; table 1"), Word("地区")).Count);

    private static byte[] Content(string file) => File.ReadAllBytes(Needs.Reference("data/as-saved/" + file));
}
