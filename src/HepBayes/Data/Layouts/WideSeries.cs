using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>
/// Finds the series that a study asks for in a wide table, whose names may stand over columns or before rows.
/// </summary>
/// <param name="all">Every row of data, whatever <c>where</c> says.</param>
/// <param name="sections">By line, the heading that a row stands under.</param>
internal sealed class WideSeries(Table table, List<SheetRow> all, Dictionary<int, string> sections, Reading reading)
{
    /// <summary>A shorter name, such as n, is inside other words by chance.</summary>
    private const int MinNameInside = 3;

    private readonly int[] labels = [.. table.LabelColumns(reading)];

    /// <summary>The columns of each series asked for; null if the header has one column for each time.</summary>
    public static List<List<Heading>>? Columns(List<Heading> headings, Reading reading)
    {
        var measures = headings.Select(heading => heading.Measure).Distinct().ToList();
        if (measures.Count > 1 && headings.DistinctBy(heading => heading.TimeText).Count() < headings.Count)
        {
            return [.. reading.Request.Columns.Select(name => ColumnsOf(name, headings, measures, reading))];
        }

        if (measures is not [""])
        {
            var isOther =
                measures.Exists(Measures.IsRate) && !reading.Request.Columns.Any(name => Measures.IsRate(name.Text));
            Action<string> tell = isOther ? reading.Warn : reading.Note;
            tell($"The columns that were read are headed {CellText.List(measures)}.");
        }

        return null;
    }

    /// <summary>
    /// Sets of rows, each with a row for every series asked for, or with one row that holds them all.
    /// </summary>
    public List<SheetRow[]> Rows(List<SheetRow> chosen, bool isNamedAcross)
    {
        var wanted = reading.Request.Columns;
        if (isNamedAcross || wanted.Count == 0)
        {
            return chosen.ConvertAll(row => new[] { row });
        }

        var named = wanted.Select(name => Named(chosen, name)).ToList();
        if (wanted.Count == 1)
        {
            var rows = named[0].Count > 0 ? named[0] : Unnamed(chosen, wanted[0]);
            if (rows is [var only])
            {
                reading.Note(
                    $"{wanted[0].Text} is row {only.Line}"
                        + (CellText.List(NamesOf(only)) is [_, ..] list ? $": {list}." : ".")
                );
            }
            else if (rows.Count < chosen.Count)
            {
                reading.Note(
                    $"Of {chosen.Count} rows, the {rows.Count} named {CellText.Quote(wanted[0].Text)} were read."
                );
            }

            return rows.ConvertAll(row => new[] { row });
        }

        return named.FindIndex(found => found.Count != 1) is >= 0 and var lost
            ? throw new InputException(
                ErrorCode.ColumnNotFound,
                wanted[lost].Place,
                $"The times of {reading.File} run across, "
                    + $"and {named[lost].Count} rows are named {CellText.Quote(wanted[lost].Text)}.",
                "Each series needs one row with its name. Narrow the rows with `where`, "
                    + "or give each series its own data line."
            )
            :
            [
                [.. named.Select(found => found[0])],
            ];
    }

    private static List<Heading> ColumnsOf(Word name, List<Heading> headings, List<string> measures, Reading reading)
    {
        var found = Measures.Named(headings, heading => [heading.Measure, .. heading.Names], name.Text);
        if (found.Count == 0 && reading.Request.Columns.Count == 1 && !Measures.IsRate(name.Text))
        {
            // Beside rates, a column headed "No." can only be the count.
            var counts = measures.FindAll(measure => !Measures.IsRate(measure));
            var isCount = counts is [var count] && (Measures.IsCount(count) || Measures.Holds(count, name.Text));
            found = headings.FindAll(heading => isCount && heading.Measure == counts[0]);
        }

        if (found.Count == 0 || found.DistinctBy(heading => heading.TimeText).Count() < found.Count)
        {
            throw new InputException(
                found.Count == 0 ? ErrorCode.ColumnNotFound : ErrorCode.AmbiguousColumn,
                name.Place,
                $"{reading.File} has several columns for each time, "
                    + $"and {CellText.Quote(name.Text)} does not name one of them.",
                $"In the observe line, name one of {CellText.List(measures)}."
            );
        }

        reading.Note(
            $"{name.Text} was read from the columns headed {CellText.List(found.Select(heading => heading.Measure))}."
        );
        return found;
    }

    private IEnumerable<string> NamesOf(SheetRow row) =>
        labels.Select(column => row[column].Text).Append(sections[row.Line]);

    private List<SheetRow> Named(List<SheetRow> rows, Word name) =>
        Measures.Named(rows, row => labels.Select(column => row[column].Text), name.Text) is { Count: > 0 } own
            ? own
            : Measures.Named(rows, row => [sections[row.Line]], name.Text);

    /// <summary>One series may take any name, unless the table uses that name for other rows.</summary>
    private List<SheetRow> Unnamed(List<SheetRow> chosen, Word name)
    {
        bool IsLike(string text) =>
            name.Text.Length >= MinNameInside
                ? Measures.Holds(text, name.Text)
                : Header.IsNamed(CellText.Key(text), CellText.Key(name.Text));
        if (reading.IsLegacy || chosen.Exists(row => NamesOf(row).Any(IsLike)))
        {
            return chosen;
        }

        var free = labels
            .Except(reading.Request.Where.Select(condition => table.KeyColumn(condition.Column, reading)))
            .ToList();
        if (all.Find(row => free.Exists(column => IsLike(row[column].Text)) || IsLike(sections[row.Line])) is { } other)
        {
            throw new InputException(
                ErrorCode.ColumnNotFound,
                name.Place,
                $"Row {other.Line} of {reading.File} is named {CellText.Quote(name.Text)}, "
                    + "but none of the rows chosen is. "
                    + $"They are named {CellText.List(chosen.SelectMany(NamesOf))}.",
                "Change `where`, or observe one of those names."
            );
        }

        var measures = free.Where(column => Measures.IsColumnOfMeasures(table.Header.Labels[column]));
        if (CellText.List(measures.SelectMany(column => chosen.Select(row => row[column].Text))) is [_, ..] list)
        {
            reading.Warn(
                $"No row is named {CellText.Quote(name.Text)}, so it was read from {list}. To confirm that, "
                    + "choose it with `where`."
            );
        }

        return chosen;
    }
}
