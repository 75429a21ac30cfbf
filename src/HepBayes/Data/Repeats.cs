using HepBayes.Data.Layouts;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>What to do when several rows have one period: as <c>repeats</c> says, or refuse and say what sets them apart.</summary>
internal static class Repeats
{
    public static List<Entry> Resolve(List<Entry> entries, TimeLabel label, Table table, Reading reading)
    {
        if (entries.Count == 1)
        {
            return entries;
        }

        switch (reading.Options.Repeats)
        {
            case "first" or "last":
                reading.Note($"Of the rows that share a period, the {reading.Options.Repeats} was kept.");
                return [reading.Options.Repeats == "first" ? entries[0] : entries[^1]];
            case "sum":
                reading.Note("Rows that share a period were added up.");
                return WithoutTotals(entries, reading);
        }

        var (first, second) = (entries[0].Row, entries[1].Row);
        var columns = Enumerable
            .Range(0, table.Header.Width)
            .Where(column =>
                first[column] != second[column]
                && !first[column].IsBlank
                && table.Header.Labels[column].Length > 0
                && !TimeColumn.IsTime(table.Header.Row[column])
                && !entries[0].Values.Contains(first[column])
                && !entries[0].Time.Contains(first[column])
            );
        var apart = columns
            .OrderBy(column => Numbers.IsNumber(first[column]))
            .Select(column =>
                $"Choose one series, as in `where {Name(table.Header.Labels[column])} = {CellText.Quote(first[column].Text)}`, or add"
            )
            .FirstOrDefault();
        throw reading.Fail(
            ErrorCode.RepeatedPeriod,
            second,
            first.Line == second.Line
                ? $"{label} is repeated in the header."
                : $"{label} is repeated: rows {first.Line} and {second.Line} both cover it.",
            $"{apart ?? "Delete the duplicate, or add"} `repeats sum` to the data line to add such rows up "
                + "(`repeats first` and `repeats last` keep one)."
        );
    }

    /// <summary>A word that every row has, such as an age of "All", marks no total among them.</summary>
    private static List<Entry> WithoutTotals(List<Entry> entries, Reading reading)
    {
        var marks = entries.ConvertAll(entry => entry.Row.Texts.Count(CellText.IsTotal));
        var fewest = marks.Min();
        if (marks.Max() > fewest)
        {
            reading.Note("Rows of totals were left out of the sums.");
        }

        return [.. entries.Where((_, i) => marks[i] == fewest)];
    }

    private static string Name(string label) =>
        label.Length < 40 && label.All(c => char.IsLetter(c) || c == '_') ? label : CellText.Quote(label);
}
