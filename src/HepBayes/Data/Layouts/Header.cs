using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>
/// The names of a table's columns. Under a header of two rows, a column answers to its lower name, to the upper name
/// that spans it, and to the two together.
/// </summary>
internal sealed class Header
{
    private readonly List<Alias> names = [];

    public Header(SheetRow row, SheetRow? lower = null)
    {
        Row = row;
        Width = Math.Max(row.Cells.Length, lower?.Cells.Length ?? 0);
        Labels = new string[Width];
        var spanning = "";
        for (var column = 0; column < Width; column++)
        {
            var (above, below) = (
                column == 0 ? row[0].Text.TrimStart('#', ' ') : row[column].Text,
                lower?[column].Text ?? ""
            );
            spanning = above.Length > 0 || below.Length == 0 ? above : spanning;
            Labels[column] = below.Length > 0 ? below : above;
            Add(spanning, column);
            if (below.Length > 0)
            {
                Add(below, column);
                Add($"{spanning} {below}", column);
            }
        }
    }

    public SheetRow Row { get; }

    public int Width { get; }

    public string[] Labels { get; }

    public bool Has(Word name) => Matches(name.Text).Count > 0;

    /// <summary>The whole name of the column that a name finds.</summary>
    public string FullName(Word name, Reading reading)
    {
        var (column, key) = (Find(name, reading), CellText.Key(name.Text));
        return names.Find(n => n.Column == column && IsNamed(n.Key, key))!.Name;
    }

    public int Find(Word name, Reading reading) =>
        Matches(name.Text) switch
        {
            [var column] => column,
            [] => throw new InputException([Missing(name, reading)]),
            var columns => throw new InputException(
                ErrorCode.AmbiguousColumn,
                name.Place,
                $"In row {Row.Line} of {reading.File}, "
                    + $"{CellText.Quote(name.Text)} names columns {columns[0] + 1} and {columns[1] + 1}.",
                Labels[columns[0]] == Labels[columns[1]]
                    ? "Give them different names in the file."
                    : "Name one in full: "
                        + $"{CellText.List(columns.Select(column => names.FindLast(n => n.Column == column)!.Name))}."
            ),
        };

    public Problem Missing(Word name, Reading reading)
    {
        var closest = Spelling.Closest(name.Text, names.Select(n => n.Name));
        var garbled = reading.Delimiter is not null && !System.Text.Ascii.IsValid(name.Text);
        return new(
            ErrorCode.ColumnNotFound,
            name.Place,
            $"{reading.File} has no column {CellText.Quote(name.Text)}. Row {Row.Line} has {CellText.List(Labels)}.",
            closest is not null
                ? $"Did you mean {CellText.Quote(closest)}?"
                : "Use one of those names, in quotes if it has spaces."
                    + (
                        !reading.Request.Columns.Contains(name) ? ""
                        : reading.Request.IsInput ? " Name it after the file, as in `column \"name\"`."
                        : " If each row is one case, add `repeats count` to the data line."
                    )
                    + (garbled ? " If they look garbled, name the file's encoding, as in `encoding \"big5\"`." : "")
        );
    }

    /// <summary>
    /// The exact name; failing that in any case or spacing; failing that before a unit or footnote mark.
    /// </summary>
    private List<int> Matches(string name)
    {
        var key = CellText.Key(name);
        var found = names.FindAll(n => n.Key == key);
        if (found.Count == 0)
        {
            found = names.FindAll(n => IsNamed(n.Key, key));
        }

        // A name that stands alone over its own column does not also span the next.
        if (
            found.FindAll(n => n.Name == Labels[n.Column]) is { Count: > 0 } own
            && found.TrueForAll(n => n.Name == own[0].Name)
        )
        {
            found = own;
        }

        return
        [
            .. (found.Exists(n => n.Name == name) ? found.Where(n => n.Name == name) : found)
                .Select(n => n.Column)
                .Distinct(),
        ];
    }

    public static bool IsNamed(string cellKey, string key) =>
        cellKey.StartsWith(key, StringComparison.Ordinal)
        && cellKey.AsSpan(key.Length) is var rest
        && (rest is [] or ['(', .., ')'] or ['[', .., ']'] || Footnotes.IsMark(rest.ToString()));

    private void Add(string name, int column)
    {
        if (name.Length > 0)
        {
            names.Add(new(name, CellText.Key(name), column));
        }
    }

    private sealed record Alias(string Name, string Key, int Column);
}
