using System.Globalization;
using HepBayes.Data;
using HepBayes.Errors;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Times;

public sealed class MixedOrderTests
{
    private const string Line = "date: n; unit Days";

    [Theory]
    [InlineData("3/12/2020 13/03/2020", "dmy", "2020-03-12 2020-03-13")]
    [InlineData("3/11/2020 3/12/2020 13/03/2020 14/03/2020", "dmy", "2020-03-11 2020-03-12 2020-03-13 2020-03-14")]
    [InlineData("14/03/2020 13/03/2020 03/12/2020 03/11/2020", "dmy", "2020-03-11 2020-03-12 2020-03-13 2020-03-14")]
    [InlineData("30/03/2020 31/03/2020 4/1/2020 4/2/2020", "dmy", "2020-03-30 2020-03-31 2020-04-01 2020-04-02")]
    [InlineData("11/03/2020 12/03/2020 03/13/2020", "mdy", "2020-03-11 2020-03-12 2020-03-13")]
    public void Two_orders_in_a_column_are_refused_and_the_remedy_reads_them(string dates, string order, string meant)
    {
        AssertRefused(Bytes(Table(dates)), Line, ErrorCode.AmbiguousDate.Number, $"`dates {order} swapped yes`");
        Assert.Equal(meant, Labels(dates, $"{Line}; dates {order}; swapped yes"));
    }

    [Fact]
    public void One_stray_date_in_a_long_column_is_named()
    {
        var dates = Days(new(2018, 1, 1), 1000, 1, "dd/MM/yyyy").Replace("12/03/2020", "03/12/2020");
        AssertRefused(Bytes(Table(dates)), Line, ErrorCode.AmbiguousDate.Number, "could be 2020-12-03 or 2020-03-12");
    }

    [Fact]
    public void A_stated_order_is_believed() =>
        Assert.Equal("2020-03-13 2020-12-03", Labels("3/12/2020 13/03/2020", $"{Line}; dates dmy"));

    [Fact]
    public void A_run_of_the_first_release_keeps_its_reading_with_a_warning()
    {
        var table = TableReader.Read(Bytes(Table("3/12/2020 13/03/2020")), Request(Line) with { IsLegacy = true });
        Assert.Equal("2020-03-13=1 2020-12-03=1", table.Series());
        Assert.Contains("was a guess", Assert.Single(table.Log.Warnings));
    }

    [Fact]
    public void Neighbours_vouch_for_a_date_that_only_lost_its_zero() =>
        Assert.Equal("2020-03-11 2020-03-12 2020-03-13", Labels("11/3/2020 12/3/2020 13/03/2020", Line));

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("d/M/yyyy")]
    [InlineData("d/MM/yyyy")]
    [InlineData("M/d/yyyy")]
    [InlineData("MM/dd/yyyy")]
    public void A_column_in_one_order_is_read(string format)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 40; trial++)
        {
            var first = new DateOnly(2019, 1, 1).AddDays(random.Next(700));
            var (count, step) = (random.Next(20, 60), trial % 2 == 0 ? 1 : 7);
            var dates = Days(first, count, step, format).Split(' ');
            if (trial % 4 >= 2)
            {
                random.Shuffle(dates);
            }

            Assert.Equal(Days(first, count, step, "O"), Labels(string.Join(' ', dates), Line));
        }
    }

    private static string Days(DateOnly first, int count, int step, string format) =>
        string.Join(
            ' ',
            Enumerable
                .Range(0, count)
                .Select(i => first.AddDays(step * i).ToString(format, CultureInfo.InvariantCulture))
        );

    private static string Table(string dates) => "date,n|" + dates.Replace(" ", ",1|") + ",1";

    private static string Labels(string dates, string line) =>
        string.Join(' ', Read(Table(dates), line).Rows.Select(row => row.Label));
}
