using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Inputs;

/// <summary>Numbers without labels, which are matched to levels by their position.</summary>
internal static class BareTable
{
    /// <summary>Null if the sheet has labels down its side, or more than two groups are asked for.</summary>
    public static InputTable? Read(Worksheet sheet, IReadOnlyList<InputAxis> axes, Reading reading)
    {
        var all = sheet.Rows.FindAll(row => row[0].Text is not ['#', ..] || row[0].IsError);
        bool IsTitle(SheetRow row) => row.Filled == 1 && !ValueMarks.HasNumber(row[0]) && all.Exists(r => r.Filled > 1);
        var rows = all.SkipWhile(IsTitle).Reverse().SkipWhile(IsTitle).Reverse().ToList();
        if (axes.Count is not (1 or 2) || rows.Count == 0 || reading.Request.Where.Count > 0)
        {
            return null;
        }

        var (height, width) = (axes[0].Levels.Count, axes.Count == 2 ? axes[1].Levels.Count : 1);
        var top = rows[0].Texts.Where(text => text.Length > 0).ToList();
        var isHeader =
            axes.Count == 2 && top.Count > 1 && top.Distinct().Count() == top.Count && top.Skip(1).All(axes[1].IsLevel);
        var across =
            isHeader
            && axes[1].IsLevel(top[0])
            && rows.Count == height + 1
            && rows.TrueForAll(row => Width(row) == width)
                ? top
                : null;
        if (across is null && (!IsNumbers(rows[0]) || (isHeader && rows.Count != height)))
        {
            return null;
        }

        foreach (var row in sheet.Rows.Except(rows))
        {
            reading.Skip(row, "notes, with no number");
        }

        rows = across is null ? rows : rows[1..];
        var isOneRow = axes.Count == 1 && rows.Count == 1;
        RequireSize(rows, isOneRow ? (1, height) : (height, width), axes, reading);
        reading.Note(
            "The table has no labels, so its numbers were matched by position: "
                + (isOneRow ? $"the columns are {axes[0].Name.Text}" : $"the rows are {axes[0].Name.Text}")
                + (axes.Count == 2 && across is null ? $", and the columns {axes[1].Name.Text}." : ".")
        );
        return Values(rows, axes, across, reading);
    }

    /// <summary>A blank first cell is the corner of a header. Other gaps are missing numbers.</summary>
    private static bool IsNumbers(SheetRow row) =>
        !row[0].IsBlank
        && row.Cells.All(cell => Numbers.IsNumber(cell) || cell.IsError || CellText.IsMissing(cell.Text));

    private static int Width(SheetRow row) => Array.FindLastIndex(row.Cells, cell => !cell.IsBlank) + 1;

    private static void RequireSize(
        List<SheetRow> rows,
        (int Height, int Width) size,
        IReadOnlyList<InputAxis> axes,
        Reading reading
    )
    {
        var sizes = axes.Select(axis => $"{axis.Name.Text} has {axis.Levels.Count} levels");
        var odd = rows.Find(row => Width(row) != size.Width);
        if (odd is not null || rows.Count != size.Height)
        {
            throw reading.Fail(
                ErrorCode.MissingCell,
                odd ?? rows[0],
                $"This table has no labels and {rows.Count} rows, "
                    + $"with {Width(odd ?? rows[0])} numbers in this one, but "
                    + $"{string.Join(" and ", sizes)}.",
                "Give the group a level for each row, or give the table a header and labels."
            );
        }
    }

    private static InputTable Values(
        List<SheetRow> rows,
        IReadOnlyList<InputAxis> axes,
        List<string>? across,
        Reading reading
    )
    {
        var (width, name) = (Width(rows[0]), reading.Request.Columns[0]);
        var entries = rows.ConvertAll(row => new Entry(row, [], row.Cells[..width]));
        reading.Request = reading.Request with
        {
            Columns = [.. Enumerable.Range(1, width).Select(column => name with { Text = $"{column}" })],
        };
        var (numbers, values) = (new ValueReader(rows, entries, reading), new List<InputValue>());
        foreach (var (index, entry) in entries.Index())
        {
            var place = reading.PlaceOf(entry.Row);
            foreach (var (column, number) in numbers.Read(entry, name.Text, fitted: true).Index())
            {
                string[] labels =
                    axes.Count == 1
                        ? [axes[0].Levels[index + column]]
                        : [axes[0].Levels[index], (across ?? axes[1].Levels)[column]];
                values.Add(new(Array.ConvertAll(labels, label => new Word(label, place)), null, number, place));
            }
        }

        numbers.Finish();
        reading.ThrowIfFailed();
        return new(values, reading.Log);
    }
}
