using HepBayes.Data;
using HepBayes.Language;

namespace HepBayes.Tests.Data;

/// <summary>
/// The studies in Fixtures, each with a table as agencies save them. Its opening comment gives the answer.
/// </summary>
public class SavedStudyTests
{
    private const string SixMonths =
        "2015-01-01=101 2015-02-01=102 2015-03-01=103 2015-04-01=104 2015-05-01=105 2015-06-01=106";

    private static readonly string Folder = Repository.Path("tests/HepBayes.Tests/Data/Fixtures");

    [Theory]
    [InlineData("column-without-width", SixMonths, "")]
    [InlineData("dates-1904", SixMonths, "")]
    [InlineData("dotted-quarters", "2018-Q1=14 2018-Q2=19 2018-Q3=12 2018-Q4=16 2019-Q1=15", "")]
    [InlineData("encoding-cp949", "2018=12 2019=9", "")]
    [InlineData("error-as-zero", "2018=12 2019=NaN 2020=9", "#REF!")]
    [InlineData("half-converted", "2020-03-11=4 2020-03-12=9 2020-03-13=7 2020-03-14=12", "mixed")]
    [InlineData("provisional-as-total", "2018=61 2019=55 2020=72", "")]
    [InlineData("roc-months", "2022-11=14 2022-12=19 2023-01=12 2023-02=16", "Taiwan")]
    [InlineData("season-weeks", "2017-W50=3 2017-W51=8 2017-W52=21 2018-W01=34 2018-W02=18 2018-W03=6", "New Year")]
    [InlineData("strict", "2018=12 2019=9", "")]
    [InlineData("sum-both-sexes", "2018=100 2019=80", "")]
    [InlineData("wide-databank", "2018=91 2019=88 2020=93", "")]
    [InlineData("wide-dotted-months", "2015-01=14 2015-02=19 2015-03=12", "")]
    [InlineData("wide-footnoted-year", "2018=14 2019=25 2020=19 2021=31 2022=22", "")]
    [InlineData("wide-two-row-header", "2018=310 2019=520 2020=430", "")]
    [InlineData("year-written-once", "2018=6 2019=4", "")]
    [InlineData("zhouqi", "2018-01=51 2018-02=43 2018-03=66 2018-04=58", "")]
    public void Is_read_as_it_stands(string name, string series, string warning)
    {
        var study = Load(name);
        Assert.Equal(series, Series(study));
        var warnings = study.Warnings.Where(text => text.Contains(name));
        Assert.Equal(warning.Length == 0 ? [] : [true], warnings.Select(text => text.Contains(warning)));
    }

    [Theory]
    [InlineData("fiscal-years", "yearstart april", "2007-04-01=120 2008-04-01=135 2009-04-01=128 2010-04-01=141")]
    [InlineData("fiscal-years-late", "yearstart april", "2018-04-01=120 2019-04-01=135 2020-04-01=128")]
    [InlineData("line-list", "repeats count", "2021-03-01=2 2021-03-02=0 2021-03-03=1")]
    [InlineData("sum-with-unused-group", "blank zero", "2018=42 2019=42")]
    [InlineData("suppressed", "missing \"<5, X\"", "2018=12 2019=NaN 2020=NaN 2021=NaN 2022=17")]
    [InlineData("week-53-hong-kong", "weeks jan1", "2016-12-18=14 2016-12-25=19 2017-01-01=12")]
    public void Is_refused_until_the_option_that_the_message_names_is_added(string name, string option, string series)
    {
        Assert.Contains($"`{option}`", Assert.Throws<InputException>(() => Load(name)).Message);
        var study = Load(name, option);
        var rows = study.Tables[0].Rows;
        Assert.Equal(series, Series(study));
        Assert.Equal(rows.Skip(1).Select(row => row.Begin), rows.SkipLast(1).Select(row => row.End));
    }

    [Theory]
    [InlineData("mmwr-named", 7, 14)]
    [InlineData("week-ending-named", 0, 7)]
    public void A_column_s_name_places_its_weeks(string name, double begin, double end)
    {
        var first = Load(name).Tables[0].Rows[0];
        Assert.Equal((begin, end), (first.Begin, first.End));
    }

    [Fact]
    public void Reports_twice_a_week_cover_three_and_four_days()
    {
        Assert.Contains("`period between`", Assert.Throws<InputException>(() => Load("08-irregular-dates")).Message);
        var rows = Load("08-irregular-dates", "period between").Tables[0].Rows;
        Assert.All(rows, row => Assert.Equal(100, row.Columns[0] / (row.End - row.Begin)));
    }

    [Fact]
    public void A_grid_gives_24_months()
    {
        var rows = Load("year-by-month-grid").Tables[0].Rows;
        Assert.Equal(
            [5, 7, 6, 9, 4, 8, 7, 6, 5, 9, 8, 4, 6, 5, 8, 7, 9, 4, 6, 8, 7, 5, 6, 9],
            rows.Select(row => row.Columns[0])
        );
        Assert.Equal((2018, 2020), (rows[0].Begin, rows[^1].End));
    }

    [Fact]
    public void Deaths_are_not_read_as_cases() =>
        Assert.Contains("\"Deaths\"", Assert.Throws<InputException>(() => Load("wide-wrong-measure")).Message);

    [Fact]
    public void Groups_in_a_Cyrillic_code_page_keep_their_names()
    {
        var content = File.ReadAllBytes(Path.Combine(Folder, "encoding-cp1251-groups.csv"));
        Assert.Equal(
            ["Москва", "Тверь"],
            TableReader.Groups(content, Tables.Request("year: cases"), Tables.Word("region"))
        );
        var study = Load("encoding-cp1251-groups", "where region = \"Тверь\"");
        Assert.Equal("2018=12 2019=9", Series(study));
        Assert.Contains(study.Warnings, warning => warning.Contains("WINDOWS-1251"));
    }

    [Theory]
    [InlineData("t;n\n1;13,445\n2;987", "poisson(k)", "1=13445 2=987")]
    [InlineData("t\tn\n1\t13.445\n2\t12.000", "negbinomial(k, 5)", "1=13445 2=12000")]
    [InlineData("t,n\n1,12.000\n2,7.000", "poisson(k)", "1=12 2=7")]
    [InlineData("t;n;m\n1;12;13.445", "binomial(m, 0.1)", "1=12")]
    public void A_count_likelihood_settles_thousands(string table, string likelihood, string series) =>
        Assert.Equal(series, Series(Hb.Load(Study(likelihood), table)));

    [Fact]
    public void Another_likelihood_does_not() =>
        Assert.Equal(210, Hb.Problems(Study("normal(k, 1)"), "t;n\n1;13,445\n2;987")[0].Code.Number);

    [Fact]
    public void States_may_be_read_at_uneven_times() =>
        Assert.Equal("0=1 3=2 7=3", Series(Hb.Load(Study("poisson(X)"), "t,n\n0,1\n3,2\n7,3")));

    private static string Study(string likelihood) =>
        $"state X = 1\nparam k = 1\nX' = k\ndata \"d.csv\" by t\nobserve n ~ {likelihood}";

    private static string Series(StudyDefinition study) =>
        string.Join(' ', study.Tables[0].Rows.Select(row => $"{row.Label}={row.Columns[0]}"));

    private static StudyDefinition Load(string name, string options = "")
    {
        using var scratch = new Scratch();
        var lines = File.ReadAllLines(Path.Combine(Folder, name + ".hb"));
        var data = Array.FindIndex(lines, line => line.StartsWith("data ", StringComparison.Ordinal));
        var table = lines[data].Split('"')[1];
        lines[data] += " " + options;
        scratch.Write(table, File.ReadAllBytes(Path.Combine(Folder, table)));
        return StudyLoader.Load(scratch.Write("study.hb", string.Join('\n', lines)));
    }
}
