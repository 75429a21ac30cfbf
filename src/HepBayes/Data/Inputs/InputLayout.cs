using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;

namespace HepBayes.Data.Inputs;

/// <summary>Where an input's labels and numbers stand. One group may run across the columns.</summary>
/// <param name="Keys">The column of each group's labels, or -1 for the group that runs across.</param>
/// <param name="Values">Each column of numbers, with its level in the group that runs across.</param>
internal sealed record InputLayout(Worksheet Sheet, Header Header, int[] Keys, List<(int Column, string Level)> Values)
{
    /// <summary>A header stands among the first rows of its sheet.</summary>
    private const int MaxRowsAbove = 50;

    public static IEnumerable<Header> Headers(Worksheet sheet) =>
        sheet.Rows.Take(MaxRowsAbove).Select(row => new Header(row));

    /// <summary>Null if no row of the sheet is a header for these groups.</summary>
    public static InputLayout? Find(Worksheet sheet, IReadOnlyList<InputAxis> axes, Reading reading)
    {
        var first = sheet.Rows.Find(row => row.Filled > 1 && row[0].Text is not ['#', ..]);
        return Headers(sheet)
            .Select(header => Under(sheet, header, axes, ReferenceEquals(header.Row, first), reading))
            .FirstOrDefault(layout => layout is not null);
    }

    /// <param name="isFirst">Only the first full row can be a header that names no group, as a matrix may have.</param>
    private static InputLayout? Under(
        Worksheet sheet,
        Header header,
        IReadOnlyList<InputAxis> axes,
        bool isFirst,
        Reading reading
    )
    {
        var (request, value) = (reading.Request, reading.Request.Columns[0]);
        var keys = axes.Select(axis => header.Has(axis.Name) ? header.Find(axis.Name, reading) : -1).ToArray();
        var unnamed = Enumerable.Range(0, keys.Length).Where(axis => keys[axis] < 0).ToList();
        var others = request.TimeColumns.Concat(request.Where.Select(condition => condition.Column)).ToList();
        if (!others.TrueForAll(header.Has) || (!isFirst && unnamed.Count == keys.Length && keys.Length > 0))
        {
            return null;
        }

        if (unnamed.Count == 0)
        {
            return header.Has(value) ? new(sheet, header, keys, [(header.Find(value, reading), "")]) : null;
        }

        int[] taken = [.. keys, .. others.Select(name => header.Find(name, reading))];
        if (unnamed.Count == 2 && isFirst && !taken.Contains(0))
        {
            var down = Across(header, axes[unnamed[1]], [.. taken, 0], value).Count > 0 ? 0 : 1;
            keys[unnamed[down]] = 0;
            unnamed.RemoveAt(down);
            taken = [.. taken, 0];
        }

        var columns = unnamed is [var across] ? Across(header, axes[across], taken, value) : [];
        return columns.Count > 0 ? new(sheet, header, keys, columns) : null;
    }

    /// <summary>
    /// The columns that are named for a group's levels, alone or beside one other word, as in <c>male_thousands</c>.
    /// Those that are like them but name no level are kept, to be refused by name.
    /// </summary>
    private static List<(int Column, string Level)> Across(Header header, InputAxis axis, int[] taken, Word value)
    {
        var free = Enumerable
            .Range(0, header.Width)
            .Where(column => !taken.Contains(column) && header.Labels[column].Length > 0)
            .Select(column => (Column: column, Level: header.Labels[column]))
            .ToList();
        var isMatrix = axis.IsSecondSide && !header.Has(value);
        if (free.Exists(column => axis.IsLevel(column.Level)))
        {
            return free.FindAll(column =>
                isMatrix || axis.IsLevel(column.Level) || AgeBand.Parse(column.Level) is not null
            );
        }

        var families = free.SelectMany(column =>
                Splits(column.Level).Select(split => (column.Column, split.Level, split.Word))
            )
            .GroupBy(column => CellText.Key(column.Word))
            .Where(family => family.Any(column => axis.IsLevel(column.Level)))
            .ToList();
        var chosen = families.Find(family => family.Key == CellText.Key(value.Text))
            ?? (families is [var only] ? only : null);
        return chosen is not null ? [.. chosen.Select(column => (column.Column, column.Level))]
            : isMatrix && free.Count >= Math.Min(3, axis.Levels.Count) ? free
            : [];
    }

    private static IEnumerable<(string Level, string Word)> Splits(string label) =>
        Enumerable
            .Range(0, label.Length)
            .Where(at => label[at] is '_' or ' ')
            .SelectMany(at => new[] { (label[..at], label[(at + 1)..]), (label[(at + 1)..], label[..at]) });
}
