using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data.Layouts;

/// <summary>
/// Tells the rows of data in a long table from its totals and notes. A row in doubt is data, and so is judged.
/// </summary>
/// <param name="time">Of <paramref name="times"/>, the column of the shortest periods.</param>
internal sealed class RowKinds(List<SheetRow> rows, int[] times, int time, int[] values, Reading reading)
{
    private readonly string[] shapes = [.. rows.Select(row => TimeCell.ShapeOf(row[time]))];

    public List<SheetRow> Data()
    {
        var (data, last, sums) = (new List<SheetRow>(), LastDataRow(), SumsOfOtherRows());
        foreach (var (index, row) in rows.Index())
        {
            var (text, isTime) = (row[time].Text, shapes[index].Length > 0);
            var counted = Array.Exists(values, column => ValueMarks.HasNumber(row[column]));
            if (Array.Exists(times, column => TotalNames.Has(row[column].Text)) || (!isTime && IsNamedTotal(row, data)))
            {
                reading.Skip(row, "totals");
            }
            else if (sums.Contains(index))
            {
                reading.Skip(row, "totals, by their sums");
            }
            else if (
                row[0] is { Text: ['#', not 'N', ..], IsError: false }
                || (!isTime && !counted && values.Length > 0)
            )
            {
                reading.Skip(row, "notes, with no time or no number");
            }
            else if (
                values.Length == 0
                && !isTime
                && !text.Any(char.IsAsciiDigit)
                && row.Filled > (text.Length == 0 ? 0 : 1)
            )
            {
                reading.Warn("Rows without a time were not counted.");
                reading.Skip(row, "no time");
            }
            else if (
                index > last
                && last >= 0
                && (IsProse(text) || (!counted && (values.Length > 0 || row.Filled == 1)))
            )
            {
                reading.Skip(row, "notes, with no time or no number");
                if (counted && !row.Texts.Any(cell => cell.Contains(':')))
                {
                    reading.Warn(
                        $"Row {row.Line} has a number, but was left out, since {CellText.Quote(text)} is not a time."
                    );
                }
            }
            else
            {
                data.Add(row);
            }
        }

        return data;
    }

    /// <summary>Words, as in "Source: China CDC, 2021", rather than a time with a slip in it.</summary>
    private static bool IsProse(string text) =>
        text is [not '#', ..]
        && !char.IsAsciiDigit(text[0])
        && (text.Contains(':') || !text.Any(char.IsAsciiDigit) || text.Count(c => c == ' ') > 1);

    /// <summary>
    /// A time that cannot be read is no total just because its region, like that of the row above, is "National".
    /// </summary>
    private bool IsNamedTotal(SheetRow row, List<SheetRow> above) =>
        TotalNames.CountIn(row) > (above is [.., var before] && !row[time].IsBlank ? TotalNames.CountIn(before) : 0);

    /// <summary>A lone date under the table, unlike those in it, is the day on which it was printed.</summary>
    private int LastDataRow()
    {
        var usual = Array.Find(shapes, shape => shape.Length > 0);
        return Enumerable
            .Range(0, rows.Count)
            .LastOrDefault(i => shapes[i].Length > 0 && (rows[i].Filled > 1 || shapes[i] == usual), -1);
    }

    /// <summary>
    /// The rows without a period of their own whose number is the sum of the rows above or below them.
    /// </summary>
    private HashSet<int> SumsOfOtherRows()
    {
        var usual = TimeCell.CommonestShape(shapes);
        bool IsOdd(int i) =>
            shapes[i].Length == 0
                ? !rows[i][time].Text.Any(char.IsAsciiDigit) && !rows[i][time].IsError
                : shapes[i] != usual
                    && (
                        shapes[i] == "YY"
                        || (usual is not (TimeCell.NumberShape or "Y") && TimeCell.IsYear(rows[i][time]))
                    );
        int[] odd = [.. Enumerable.Range(0, rows.Count).Where(IsOdd)];
        var found = new HashSet<int>();
        foreach (
            var (column, mark) in values
                .Where(_ => odd.Length > 0)
                .SelectMany(column => ".,".Select(mark => (column, mark)))
        )
        {
            var running = new double[rows.Count + 1];
            for (var i = 0; i < rows.Count; i++)
            {
                var isPart = shapes[i].Length > 0 && Array.BinarySearch(odd, i) < 0;
                running[i + 1] = running[i] + (isPart ? Numbers.Parse(rows[i][column], mark) ?? 0 : 0);
            }

            foreach (var (k, at) in odd.Index())
            {
                bool Sums(int first, int end) =>
                    end - first > 1
                    && Numbers.Parse(rows[at][column], mark) is { } total
                    && Math.Abs(running[end] - running[first] - total) <= 1e-9 * Math.Abs(total);
                var (blockStart, blockEnd) = (
                    k == 0 ? 0 : odd[k - 1] + 1,
                    k + 1 == odd.Length ? rows.Count : odd[k + 1]
                );
                if (Sums(0, at) || Sums(blockStart, at) || Sums(at + 1, blockEnd) || Sums(at + 1, rows.Count))
                {
                    found.Add(at);
                }
            }
        }

        return found;
    }
}
