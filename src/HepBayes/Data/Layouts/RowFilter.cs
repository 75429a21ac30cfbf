using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>Applies a data line's <c>where</c>.</summary>
internal static class RowFilter
{
    public static List<SheetRow> Apply(Table table, List<SheetRow> rows, Reading reading)
    {
        var filters = reading.Request.Where.Select(filter => (Name: filter.Column, filter.Value, Column: table.KeyColumn(filter.Column, reading))).ToList();
        foreach (var filter in filters)
        {
            FillGroupsDown(rows, filter.Column, filter.Name, reading);
        }

        foreach (var (name, value, column) in filters)
        {
            var key = CellText.Key(value.Text);
            var kept = rows.FindAll(row => row[column].Text == value.Text || CellText.Key(row[column].Text) == key);
            if (kept.Count == 0 && rows.Count > 0)
            {
                throw NoMatch(name, value, [.. rows.Select(row => row[column].Text).Distinct()], reading);
            }

            var blank = key.Length == 0 ? 0 : rows.Count(row => row[column].IsBlank);
            reading.Note($"{name.Text} is {CellText.Quote(value.Text)} in {kept.Count} of {rows.Count} rows{(blank > 0 ? $", and blank in {blank}" : "")}.");
            rows = kept;
        }

        return rows;
    }

    /// <summary>A table laid out for reading names each group once, in its first row.</summary>
    public static void FillGroupsDown(List<SheetRow> rows, int column, Word name, Reading reading)
    {
        var named = rows.Select(row => row[column].Text).Where(text => text.Length > 0).ToList();
        if (rows.Count == 0 || rows[0][column].IsBlank || 2 * named.Count > rows.Count || named.Distinct().Count() < named.Count)
        {
            return;
        }

        reading.Note($"A blank {name.Text} means the same as in the row above.");
        for (var index = 1; index < rows.Count; index++)
        {
            if (rows[index][column].IsBlank)
            {
                Cell[] cells = [.. Enumerable.Range(0, Math.Max(column + 1, rows[index].Cells.Length)).Select(i => rows[i == column ? index - 1 : index][i])];
                rows[index] = rows[index] with { Cells = cells };
            }
        }
    }

    private static InputException NoMatch(Word name, Word value, List<string> present, Reading reading)
    {
        var key = CellText.Key(value.Text);
        var near = present.Find(text => key.Length > 1 && CellText.Key(text).Contains(key, StringComparison.Ordinal)) ?? Spelling.Closest(value.Text, present);
        return new(ErrorCode.NoRows, value.Place, $"No row of {reading.File} has {name.Text} = {CellText.Quote(value.Text)}.",
            near is null ? $"The column holds {CellText.List(present)}." : $"Did you mean {CellText.Quote(near)}?");
    }
}
