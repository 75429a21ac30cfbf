using System.Globalization;
using System.Text;
using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Tests.Data;

/// <summary>Short ways to ask for a table and to compare what was read. In a test's table, | ends a line.</summary>
internal static class Tables
{
    public static Word Word(string text) => new(text, new Place("study.hb", 1));

    /// <summary>
    /// A request from a line such as <c>year,month: cases; from 2004; where province=Anhui; unit Days</c>.
    /// </summary>
    public static TableRequest Request(string line)
    {
        var clauses = line.Split("; ");
        var names = clauses[0].Split(": ").Select(list => list.Split(',').Select(Word).ToArray()).ToArray();
        var request = new TableRequest(Word("table.csv"), names[0], names[1]) { Unit = TimeUnit.Years };
        return clauses
            .Skip(1)
            .Select(clause => clause.Split(' ', 2))
            .Aggregate(request, (r, clause) => clause switch
                {
                    ["ending"] => r with { Ending = true },
                    ["periods"] => r with { UsesPeriods = true },
                    ["from", var time] => r with { From = Word(time) },
                    ["to", var time] => r with { To = Word(time) },
                    ["unit", var unit] => r with { Unit = Enum.TryParse<TimeUnit>(unit, out var known) ? known : null },
                    ["where", var test] => r with
                    {
                        Where = [.. r.Where, (Word(test.Split('=')[0]), Word(test.Split('=')[1]))],
                    },
                    _ => r with { Options = [.. r.Options, (Word(clause[0]), Word(clause[1]))] },
                });
    }

    public static byte[] Bytes(string table) => Encoding.UTF8.GetBytes(table.Replace('|', '\n'));

    public static DatedTable Read(string table, string line) => TableReader.Read(Bytes(table), Request(line));

    /// <summary>Rows as <c>2004=10 2005=20</c>.</summary>
    public static string Series(this DatedTable table) =>
        string.Join(' ', table.Rows.Select(row => $"{row.Label}={string.Join('/', row.Values.Select(Text))}"));

    /// <summary>Rows as <c>begin..end</c>.</summary>
    public static string Spans(this DatedTable table) =>
        string.Join(' ', table.Rows.Select(row => $"{Text(row.Begin)}..{Text(row.End)}"));

    /// <summary>Asserts the series, and that one of the remarks or warnings has some words.</summary>
    public static void AssertRead(string table, string line, string series, string told = "")
    {
        var read = Read(table, line);
        Assert.Equal(series, read.Series());
        Assert.Contains(told, string.Join(' ', read.Log.Remarks.Concat(read.Log.Warnings)));
    }

    public static void AssertRefused(byte[] content, string line, int code, string words)
    {
        var error = Assert.Throws<InputException>(() => TableReader.Read(content, Request(line)));
        Assert.True(error.Problems[0].Code.Number == code && error.Message.Contains(words), error.Message);
    }

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Text(Moment moment) => moment.Date is { } date ? TimeText.Text(date) : Text(moment.Number);
}
