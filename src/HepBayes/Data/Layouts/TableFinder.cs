using System.Globalization;
using HepBayes.Data.Formats;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>
/// Finds the one table of a file that has the columns asked for, under whatever titles and beside whatever other
/// tables.
/// </summary>
internal static class TableFinder
{
    private const int MaxListed = 8;

    public static Table Find(List<Worksheet> sheets, Reading reading)
    {
        var request = reading.Request;
        sheets = ChosenSheets(sheets, reading);
        var needed = request.NamedColumns();
        var timed = sheets.SelectMany(sheet => LongTable.FindAll(sheet, request)).ToList();
        List<Table> tables = [.. timed.Where(table => request.TimeColumns.Concat(needed).All(table.Header.Has))];
        if (tables.Count == 0 && !timed.Exists(IsPlainlyLong))
        {
            tables =
            [
                .. sheets
                    .SelectMany(sheet => LongTable.FindUnnamed(sheet, request))
                    .Where(table => needed.All(table.Header.Has)),
            ];
            if (
                tables.Count == 0
                && reading.Options.Repeats != "count"
                && !sheets.Exists(sheet => HasNamesOverTimes(sheet, request))
            )
            {
                tables = [.. sheets.SelectMany(sheet => WideTable.FindAll(sheet, request))];
            }
        }

        if (tables.Count == 0)
        {
            var header = LikeliestHeader(sheets, timed, [.. request.TimeColumns, .. needed]);
            throw NotFound(header, [.. request.TimeColumns, .. needed], reading);
        }

        var chosen = Choose(
            tables.Exists(table => table.Rows.Count > 0) ? tables.FindAll(table => table.Rows.Count > 0) : tables,
            reading
        );
        reading.Describe($"The header is at {chosen}.");
        foreach (var row in chosen.Sheet.Rows.TakeWhile(row => row.Line < chosen.Header.Row.Line))
        {
            reading.Skip(row, "above the header");
        }

        var lastLine = chosen.Rows.LastOrDefault()?.Line ?? int.MaxValue;
        foreach (var row in chosen.Sheet.Rows.Where(row => row.Line > lastLine))
        {
            reading.Skip(row, "notes or another table, below this one");
        }

        return chosen;
    }

    public static List<Worksheet> ChosenSheets(List<Worksheet> sheets, Reading reading)
    {
        if (reading.Options.Sheet is not { } name)
        {
            var filled = sheets.FindAll(sheet => sheet.Rows.Count > 0);
            var shown = filled.TrueForAll(sheet => sheet.Hidden) ? filled : filled.FindAll(sheet => !sheet.Hidden);
            if (shown.Count < filled.Count)
            {
                reading.Note(
                    $"Hidden sheets were not read: {CellText.List(filled.Except(shown).Select(sheet => sheet.Name!))}."
                );
            }

            return shown;
        }

        if (sheets is [{ Name: null }])
        {
            throw new InputException(
                ErrorCode.TableNotChosen,
                name.Place,
                $"{reading.File} is text, and has no sheets.",
                "Leave out `sheet`."
            );
        }

        var chosen = sheets.Find(sheet => sheet.Name == name.Text)
            ?? sheets.Find(sheet => CellText.Key(sheet.Name!) == CellText.Key(name.Text))
            ?? Numbered(sheets, name);
        return chosen is { Rows.Count: > 0 }
            ? [chosen]
            : throw new InputException(
                ErrorCode.TableNotChosen,
                name.Place,
                $"{reading.File} has no sheet {CellText.Quote(name.Text)} with anything on it.",
                "Name one of "
                    + $"{CellText.List(sheets.Where(sheet => sheet.Rows.Count > 0).Select(sheet => sheet.Name!))}."
            );
    }

    private static bool IsPlainlyLong(Table table) =>
        table.Header.Row.Filled > 1
        && !table.Header.Row.Cells.Any(TimeCell.IsTime)
        && table.Header.Labels.Count(label => TimeCell.IsPartOfYear(new(label))) < 2;

    /// <summary>
    /// A header with an observed column's name shows a long table, even if a row below it looks like years.
    /// </summary>
    private static bool HasNamesOverTimes(Worksheet sheet, TableRequest request) =>
        sheet.Rows.TakeWhile(row => !row.Cells.Any(TimeCell.IsTime)).LastOrDefault() is { Filled: > 1 } above
        && above.Cells[0].Text.Length > 0
        && request.Columns.Any(new Header(above).Has)
        && sheet.Rows.Where(row => row.Line > above.Line).Take(2).All(row => TimeCell.IsTime(row[0]));

    private static Table Choose(List<Table> tables, Reading reading)
    {
        var option = reading.Options.Table;
        var title = option?.Text ?? (reading.Request.Columns is [var only] ? only.Text : "");
        var titled = tables.FindAll(table =>
            table.Title.Length > 0 && CellText.Key(table.Title) == CellText.Key(title)
        );
        if (
            (
                titled is [var match] ? match
                : option is not null ? Numbered(tables, option)
                : tables is [var one] ? one
                : null
            ) is
            { } chosen
        )
        {
            return chosen;
        }

        var list = string.Concat(tables.Take(MaxListed).Select((table, index) => $"\n    table {index + 1}: {table}"));
        var oneEach = tables.DistinctBy(table => table.Sheet.Name).Count() == tables.Count && tables.Count > 1;
        throw new InputException(
            ErrorCode.TableNotChosen,
            option?.Place ?? reading.Request.File.Place,
            option is null
                ? $"{reading.File} holds {tables.Count} tables that could be meant:{list}"
                : $"{reading.File} has no table {CellText.Quote(option.Text)}. These could be meant:{list}",
            "Choose one on the data line, as in "
                + $"`{(oneEach ? $"sheet {CellText.Quote(tables[0].Sheet.Name!)}" : "table 1")}`."
        );
    }

    private static T? Numbered<T>(List<T> items, Word number)
        where T : class =>
        int.TryParse(number.Text, CultureInfo.InvariantCulture, out var position) && position > 0
            ? items.ElementAtOrDefault(position - 1)
            : null;

    public static Header LikeliestHeader(List<Worksheet> sheets, List<LongTable> timed, List<Word> names) =>
        timed
            .Select(table => table.Header)
            .Concat(sheets.SelectMany(sheet => sheet.Rows.Take(50)).Take(500).Select(row => new Header(row)))
            .MaxBy(header =>
                (
                    names.Count(header.Has),
                    header.Labels.Count(label => label.Length > 0 && !Numbers.IsNumber(new(label)))
                )
            )!;

    public static InputException NotFound(Header header, List<Word> names, Reading reading)
    {
        var problems = names.Where(name => !header.Has(name)).Select(name => header.Missing(name, reading)).ToList();
        if (header.Row.Cells.Any(Numbers.IsNumber) && !names.Exists(header.Has))
        {
            return new(
                ErrorCode.ColumnNotFound,
                names[0].Place,
                $"{reading.File} has no header row with the names {CellText.List(names.Select(n => n.Text))}.",
                "Add a first row that names the columns."
            );
        }

        return problems.Count > 0
            ? new(problems)
            : new(
                ErrorCode.NoRows,
                reading.PlaceOf(header.Row),
                "This row has the names asked for, but no table was found under it.",
                "Keep one header row, with a row for each period below it."
            );
    }
}
