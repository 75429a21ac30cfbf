using HepBayes.Data.Formats;

namespace HepBayes.Data.Layouts;

/// <summary>
/// Names that differ only in case, accents or spaces are one group typed carelessly, unless they have rows for the same
/// times: then they are different groups, such as the genotypes B and b.
/// </summary>
internal static class Spellings
{
    /// <summary>Equal for names of a group that differ only in case, accents, spaces and footnote marks.</summary>
    public static string Key(string name) =>
        CellText.Key(name is [.., var last] && !char.IsAsciiLetterOrDigit(last) ? Footnotes.OffName(name) : name);

    /// <param name="rows">Rows whose names in <paramref name="column"/> have one <see cref="Key"/>.</param>
    public static bool NameDifferentGroups(Table table, List<SheetRow> rows, int column, Reading reading)
    {
        var isOneName =
            reading.Options.Repeats == "count" || rows.DistinctBy(row => CellText.Key(row[column].Text)).Count() == 1;
        if (
            rows.TrueForAll(row => row[column].Text == rows[0][column].Text)
            || (reading.Options.Repeats is not null && isOneName)
        )
        {
            return false;
        }

        try
        {
            var times = table
                .Entries(rows, new(reading.Request))
                .GroupBy(
                    entry => entry.Row[column].Text,
                    entry => string.Join('\t', entry.Time.Select(cell => cell.Text))
                )
                .Select(spelling => spelling.ToHashSet())
                .OrderByDescending(set => set.Count)
                .ToList();
            return times.Count > 1 && times.Skip(1).All(set => 2 * set.Count(times[0].Contains) > set.Count);
        }
        catch (InputException)
        {
            // Taken together the rows cannot be read, as when each spelling has a row for every series of a wide table.
            return true;
        }
    }
}
