using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Data.Times;

namespace HepBayes.Data.Inputs;

/// <summary>A table without times, whose rows are told apart by their labels.</summary>
/// <param name="values">The columns of its numbers.</param>
internal sealed class KeyedTable(Worksheet sheet, Header header, int[] values) : Table(sheet, header, "")
{
    /// <summary>A lone text is a note, unless the table has one column. Another header ends the table.</summary>
    public override List<SheetRow> DataRows(Reading reading)
    {
        reading.Describe($"The header is at {this}.");
        var (rows, hasEnded) = (new List<SheetRow>(), false);
        foreach (var row in Sheet.Rows.Where(row => row.Line != Header.Row.Line))
        {
            var hasNumber = values.Any(column => ValueMarks.HasNumber(row[column]));
            var isNames =
                values.Length > 0 && values.All(column => !row[column].IsBlank) && !row.Cells.Any(ValueMarks.HasNumber);
            hasEnded |= rows.Count > 0 && row.AfterGap && row.Filled > 1 && isNames;
            var reason =
                row.Line < Header.Row.Line ? "above the header"
                : row.Texts.SequenceEqual(Header.Row.Texts) ? "the header again"
                : hasEnded ? "notes or another table, below this one"
                : row[0] is { Text: ['#', ..], IsError: false }
                || (row.Filled == 1 && Header.Row.Filled > 1 && !hasNumber)
                    ? "notes, with no number"
                : null;
            if (reason is null)
            {
                CheckWidth(row, reading);
                rows.Add(row);
            }
            else
            {
                reading.Skip(row, reason);
            }
        }

        reading.ThrowIfFailed();
        return rows;
    }

    public override IEnumerable<Entry> Entries(List<SheetRow> rows, Reading reading) =>
        rows.Select(row => new Entry(row, [], Array.ConvertAll(values, column => row[column])));

    public override IEnumerable<Cell> AllTimes(List<SheetRow> rows, Reading reading) => [];

    public override TimeNames TimeNames(Reading reading) => new([]);

    public override IEnumerable<int> LabelColumns(Reading reading) => Enumerable.Range(0, Header.Width).Except(values);
}
