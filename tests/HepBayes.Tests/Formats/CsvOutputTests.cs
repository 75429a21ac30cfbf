using System.Globalization;
using System.Text.RegularExpressions;
using HepBayes.Formats;

namespace HepBayes.Tests.Formats;

public class CsvOutputTests
{
    [Fact]
    public void Writes_numbers_in_their_shortest_form() =>
        Assert.Equal(
            "0.1,-2,1E-20,NA,Inf,-Inf,NA\n",
            Row(0.1, -2, 1e-20, double.NaN, double.PositiveInfinity, double.NegativeInfinity, (string)null)
        );

    [Theory]
    [InlineData("新疆", "新疆")]
    [InlineData("2011-01", "2011-01")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-1+A1", "'-1+A1")]
    [InlineData("  @SUM(A1)", "'  @SUM(A1)")]
    [InlineData("a;=1", "\"a;'=1\"")]
    public void Text_stays_text(string text, string written) => Assert.Equal(written + "\n", Row(text));

    [Fact]
    public void Numbers_read_back_exactly()
    {
        var random = new Random(1);
        foreach (
            var number in Enumerable
                .Range(0, 5000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64()))
                .Where(double.IsFinite)
        )
        {
            Assert.Equal(-number, double.Parse(Row(-number), CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public void No_delimiter_exposes_a_formula()
    {
        var random = new Random(2);
        for (var i = 0; i < 5000; i++)
        {
            var row = Row(new string(random.GetItems("=+-@;\t\r\n \"a".AsSpan(), random.Next(8))));
            Assert.False(Regex.IsMatch(row, "(^|[;\t\r\n])[\" ]*[=+@-]"), row);
        }
    }

    private static string Row(params CsvCell[] cells)
    {
        var writer = new StringWriter();
        CsvOutput.Write(writer, ["x"], [cells]);
        return writer.ToString()["x\n".Length..];
    }
}
