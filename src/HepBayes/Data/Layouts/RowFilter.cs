using HepBayes.Data.Formats;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>Applies a data line's <c>where</c>.</summary>
internal static class RowFilter
{
    public static List<SheetRow> Apply(Table table, List<SheetRow> rows, Reading reading)
    {
        foreach (var (name, _) in reading.Request.Where)
        {
            FillGroupsDown(rows, table.KeyColumn(name, reading), name, reading);
        }

        foreach (var (name, value) in reading.Request.Where)
        {
            var (key, column) = (Spellings.Key(value.Text), table.KeyColumn(name, reading));
            var kept = rows.FindAll(row => row[column].Text == value.Text || Spellings.Key(row[column].Text) == key);
            if (kept.Count == 0 && rows.Count > 0)
            {
                throw NoMatch(name, value, [.. rows.Select(row => row[column].Text).Distinct()], reading);
            }

            var blank = key.Length == 0 ? 0 : rows.Count(row => row[column].IsBlank);
            reading.Note(
                $"{name.Text} is {CellText.Quote(value.Text)} in {kept.Count} of {rows.Count} rows"
                    + (blank > 0 ? $", and blank in {blank}." : ".")
            );
            NoteLookalikes(rows, column, value, reading);
            rows = kept;
        }

        foreach (var (name, value) in reading.Request.Where)
        {
            var column = table.KeyColumn(name, reading);
            var exact = rows.FindAll(row => row[column].Text == value.Text);
            if (exact.Count > 0 && Spellings.NameDifferentGroups(table, rows, column, reading))
            {
                var others = CellText.List(rows.Select(row => row[column].Text).Where(text => text != value.Text));
                reading.Note($"Rows for the same times under {others} were taken for another group, and left out.");
                rows = exact;
            }
            else if (exact.Count < rows.Count)
            {
                var spellings = CellText.List(rows.Select(row => row[column].Text).Where(text => text != value.Text));
                reading.Note($"{spellings} was taken for {CellText.Quote(value.Text)}.");
            }
        }

        return rows;
    }

    /// <summary>A table laid out for reading names each group once, in its first row.</summary>
    public static void FillGroupsDown(List<SheetRow> rows, int column, Word name, Reading reading)
    {
        // In a list of cases a blank is a group that is not known.
        if (!rows.Exists(row => row[column].IsBlank) || rows[0][column].IsBlank || reading.Options.Repeats == "count")
        {
            return;
        }

        var pairs = rows.Zip(rows.Skip(1), (above, row) => (Above: above, Row: row)).ToList();
        if (pairs.Exists(pair => !pair.Row[column].IsBlank && pair.Row[column] == pair.Above[column]))
        {
            return;
        }

        // A group that comes round again, in each year's block, has rows that a further column tells apart.
        bool HasOwnName(SheetRow row, SheetRow above) =>
            row
                .Cells.Where((cell, i) => i > column && cell != above[i])
                .Any(cell => !cell.IsBlank && !TimeCell.IsTime(cell));
        var named = rows.Select(row => row[column].Text)
            .Where(text => text.Length > 0 && !TotalNames.Has(text))
            .ToList();
        var blanks = pairs.FindAll(pair => pair.Row[column].IsBlank);
        var isBlocked =
            named.Distinct().Count() == named.Count || blanks.TrueForAll(pair => HasOwnName(pair.Row, pair.Above));
        if (blanks.Count < named.Count || !isBlocked)
        {
            if (isBlocked)
            {
                var lines = Reading.Lines(blanks.ConvertAll(pair => pair.Row.Line));
                reading.Warn(
                    $"{name.Text} is blank in {lines}, which were left out. If they belong to the group above, "
                        + "fill it in."
                );
            }

            return;
        }

        reading.Note($"A blank {name.Text} means the same as in the row above.");
        for (var index = 1; index < rows.Count; index++)
        {
            if (rows[index][column].IsBlank)
            {
                rows[index] = rows[index].With(column, rows[index - 1][column]);
            }
        }
    }

    /// <summary>
    /// A name that was mistyped in some rows, or changed over the years, would drop those rows unseen.
    /// </summary>
    private static void NoteLookalikes(List<SheetRow> rows, int column, Word value, Reading reading)
    {
        var key = Spellings.Key(value.Text);
        var alike = rows.Select(row => row[column].Text)
            .Distinct()
            .Where(text =>
                key.Length > 3
                && Spellings.Key(text) is var other
                && other != key
                && (other.Contains(key, StringComparison.Ordinal) || Spelling.Closest(key, [other]) is not null)
            );
        if (!Numbers.IsNumber(new(value.Text)) && CellText.List(alike) is { Length: > 0 } list)
        {
            reading.Note($"Rows with a similar name were left out: {list}.");
        }
    }

    private static InputException NoMatch(Word name, Word value, List<string> present, Reading reading)
    {
        var key = CellText.Key(value.Text);
        var near = present.Find(text => key.Length > 1 && CellText.Key(text).Contains(key, StringComparison.Ordinal))
            ?? Spelling.Closest(value.Text, present);
        return new(
            ErrorCode.NoRows,
            value.Place,
            $"No row of {reading.File} has {name.Text} = {CellText.Quote(value.Text)}.",
            near is not null ? $"Did you mean {CellText.Quote(near)}?"
                : present is [""] ? "The column is empty. Fill it in, or leave out `where`."
                : $"The column holds {CellText.List(present)}."
        );
    }
}
