using System.Globalization;
using System.IO.Compression;
using System.Text;
using HepBayes.Data;
using HepBayes.Tests.Data.Formats;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data;

public class TableProperties
{
    /// <summary>HEPBAYES_FUZZ_ROUNDS asks for a longer search.</summary>
    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("HEPBAYES_FUZZ_ROUNDS"),
        out var rounds
    )
        ? rounds
        : 6000;

    [Fact]
    public void A_series_survives_any_way_of_saving_it()
    {
        var random = new Random(4);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        for (var round = 0; round < 1000; round++)
        {
            var first = new DateOnly(random.Next(1960, 2030), random.Next(1, 13), 1);
            var rows = Enumerable
                .Range(0, random.Next(6, 30))
                .Where(i => i < 4 || random.Next(5) > 0)
                .Select(i => (Month: first.AddMonths(i), Value: random.Next(1, 300_000_000) / 100.0))
                .ToArray();
            var (delimiter, quoted) = (Pick(",", ";", "\t"), Pick(true, false));
            var dates = Pick(
                "yyyy-MM",
                "yyyy/M/d",
                "MMM yyyy",
                "yyyy年M月",
                "dd.MM.yyyy",
                "MMMM d, yyyy",
                "yyyyMM",
                "MMM-yy"
            );
            var numbers = Pick<NumberFormatInfo>(
                new(),
                new() { NumberDecimalSeparator = ",", NumberGroupSeparator = Pick(".", " ", "\u00A0") }
            );
            var format = Pick("F2", "N2");
            string Line(params string[] cells) =>
                string.Join(delimiter, cells.Select(cell => quoted || cell.Contains(delimiter) ? $"\"{cell}\"" : cell));
            var body = rows.Select(row =>
                    Line(
                        "新疆",
                        row.Month.ToString(dates, CultureInfo.InvariantCulture),
                        row.Value.ToString(format, numbers)
                    )
                )
                .Append(Pick("", Line("", "", "")))
                .ToArray();
            random.Shuffle(body);
            string[] lines =
            [
                Pick("", "Cases, by month; 2021"),
                Line("地区", Pick("month", " MONTH "), "Cases"),
                .. body,
                Pick("", Line("", "Total", "1")),
            ];
            var text = string.Join(Pick("\n", "\r\n", "\r"), lines);
            var encoding = TextDecoder.Named(Pick("utf-8", "utf-16", "utf-16BE", "gb18030"));

            var table = TableReader.Read(
                [.. Pick(encoding.GetPreamble(), []), .. encoding.GetBytes(text)],
                Request("month: cases; where 地区=新疆")
            );

            Assert.Equal(
                rows.Select(row => (row.Month, row.Month.AddMonths(1), row.Value)),
                table.Rows.Select(row => (row.Begin.Date.Value, row.End.Date.Value, row.Values[0]))
            );
        }
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes()
    {
        var sheet = Workbooks.SheetData(WorkbookTests.Months) + "<mergeCells><mergeCell ref='A1:A2'/></mergeCells>";
        (byte[] Content, string Line)[] seeds =
        [
            (Bytes("Title|year,p,cases|2004,A,\"1,200\"|2005,A,NA|2005,B,3|Total,,3"), "year: cases; where p=A"),
            (Bytes("year;month;cases|2011;1;1,5|;2;2|2012;Mar;3"), "year,month: cases"),
            (Bytes("t,n|13/01/11,1|20/01/11,2|27/01/11,3|2011-02-03,4"), "t: n"),
            (Bytes("week\tn|2014-W52\t1|2014-W53\t2|2015-W01\t3"), "week: n"),
            (Bytes("t,n|40544,1|40575,2|40603,3"), "t: n"),
            (Bytes("t,A,|,n,m|0.5,1,2|1,3,4||t,n|1,2"), "t: n"),
            (Bytes("T|p,2004,2005,2006|n,1,2,3|m,2001,2002,2003||p,2004,2005|n,1,2"), "year: n,m; table 1"),
            (Bytes(",n|Jan-11,1|Feb-11,2"), "t: n"),
            (Workbooks.Xlsx([sheet], CompressionLevel.NoCompression), "month: cases"),
            (Workbooks.Xls(WorkbookTests.Months), "month: cases"),
            (Workbooks.Xml(WorkbookTests.Months), "month: cases"),
        ];
        string[] clauses =
        [
            "",
            "",
            "",
            "; ending",
            "; repeats sum",
            "; period between",
            "; period between; ending",
            "; period year",
            "; from 2005",
            "; to 2011-01",
            "; year 2012",
            "; dates excel",
            "; dates ymd",
            "; dates years",
            "; unit Days",
            "; delimiter space",
            "; decimal comma",
        ];
        var (random, read) = (new Random(5), 0);
        for (var round = 0; round < Rounds; round++)
        {
            var (content, line) = seeds[round % seeds.Length];
            (content, line) = (Mutate(content, random), line + clauses[random.Next(clauses.Length)]);
            var error = Record.Exception(() =>
                Assert.All(TableReader.Read(content, Request(line)).Rows, row =>
                    Assert.True(row.Begin.Date < row.End.Date || row.Begin.Number <= row.End.Number)
                )
            );
            Assert.True(
                error is null or InputException,
                $"Round {round}, {line}\n{Encoding.UTF8.GetString(content)}\n{error}"
            );
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, Rounds / 20, Rounds - (Rounds / 20));
    }

    private static byte[] Mutate(byte[] content, Random random)
    {
        string[] tokens =
        [
            "\"",
            ",",
            ";",
            "\n",
            "\n\n",
            "-",
            ".",
            "/",
            " ",
            "0",
            "9",
            "53",
            "1000",
            "2999",
            "1e308",
            "1e-320",
            "W",
            "年",
            "Total",
            "t",
            "n",
            "#",
        ];
        var bytes = content.ToList();
        for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] = (byte)random.Next('0', '9' + 1);
                    break;
                case 2:
                    bytes.RemoveRange(at, length);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(tokens[random.Next(tokens.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }
}
