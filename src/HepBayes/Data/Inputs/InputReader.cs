using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Inputs;

/// <summary>Reads the tables that a model takes in: long, with a group across, or as bare numbers.</summary>
internal static class InputReader
{
    private static readonly string[] OptionsWithoutTime =
    [
        "sheet",
        "encoding",
        "delimiter",
        "decimal",
        "blank",
        "missing",
        "flags",
    ];

    /// <param name="request">Its one column is the name of the numbers in a long table.</param>
    public static InputTable Read(byte[] content, TableRequest request, IReadOnlyList<InputAxis> axes)
    {
        var reading = new Reading(request with { Keys = [.. axes.Select(axis => axis.Name)] });
        var sheets = Open(content, reading);
        var bare = request.TimeColumns.Count == 0 && sheets is [var only] ? BareTable.Read(only, axes, reading) : null;
        if (bare is not null)
        {
            return bare;
        }

        var layouts = sheets.Select(sheet => InputLayout.Find(sheet, axes, reading)).OfType<InputLayout>().ToList();
        if (request.TimeColumns.Count > 0)
        {
            return InTime(content, reading.Request, layouts.Find(layout => Array.IndexOf(layout.Keys, -1) >= 0));
        }

        var layout = TheOne(layouts, layout => layout.Sheet, sheets, reading);
        return Fixed(layout, reading);
    }

    /// <summary>The distinct texts of the request's one column, in the file's order and without totals.</summary>
    public static (List<Word> Levels, ReadingLog Log) Levels(byte[] content, TableRequest request)
    {
        var reading = new Reading(request);
        var (sheets, name) = (Open(content, reading), request.Columns[0]);
        var tables = sheets.SelectMany(sheet =>
            InputLayout
                .Headers(sheet)
                .Where(header => request.NamedColumns().TrueForAll(header.Has))
                .Take(1)
                .Select(header => new KeyedTable(sheet, header, []))
        );
        var table = TheOne([.. tables], table => table.Sheet, sheets, reading);
        var column = table.Header.Find(name, reading);
        var levels = RowFilter
            .Apply(table, table.DataRows(reading), reading)
            .Where(row => !CellText.IsMissing(row[column].Text) && !TotalNames.Has(row[column].Text))
            .DistinctBy(row => Spellings.Key(row[column].Text))
            .Select(row => new Word(row[column].Text, reading.PlaceOf(row)))
            .ToList();
        return levels.Count > 0
            ? (levels, reading.Log)
            : throw reading.Fail(
                ErrorCode.NoRows,
                table.Header.Row,
                $"The column {name.Text} names no level.",
                "Fill it in."
            );
    }

    /// <summary>Whether some header of a file has a column.</summary>
    public static bool HasColumn(byte[] content, TableRequest request, Word column) =>
        Open(content, new(request)).SelectMany(InputLayout.Headers).Any(header => header.Has(column));

    private static List<Worksheet> Open(byte[] content, Reading reading)
    {
        var request = reading.Request;
        var ofTimes = request
            .Options.Select(option => option.Key)
            .Where(key => !OptionsWithoutTime.Contains(key.Text.ToLowerInvariant()))
            .Concat(new[] { request.From, request.To }.OfType<Word>());
        if (request.TimeColumns.Count == 0 && ofTimes.FirstOrDefault() is { } misplaced)
        {
            throw new InputException(
                ErrorCode.BadTableOption,
                misplaced.Place,
                "This applies only to a table with times.",
                "Name the time column with by. "
                    + $"Without it the options are where, column, {string.Join(", ", OptionsWithoutTime)}."
            );
        }

        var sheets = TableFile.Read(content, reading);
        ValueMarks.DropDeclaredFlags(sheets, reading);
        return TableFinder.ChosenSheets(sheets, reading);
    }

    private static T TheOne<T>(List<T> found, Func<T, Worksheet> sheet, List<Worksheet> sheets, Reading reading)
    {
        var names = reading.Request.NamedColumns();
        return found switch
        {
            [var only] => only,
            [] => throw TableFinder.NotFound(TableFinder.LikeliestHeader(sheets, [], names), names, reading),
            _ => throw new InputException(
                ErrorCode.TableNotChosen,
                reading.Request.File.Place,
                $"{reading.File} has such a table on the sheets "
                    + $"{CellText.List(found.Select(one => sheet(one).Name!))}.",
                $"Choose one, as in `sheet {CellText.Quote(sheet(found[0]).Name!)}`."
            ),
        };
    }

    private static InputTable Fixed(InputLayout layout, Reading reading)
    {
        var table = new KeyedTable(layout.Sheet, layout.Header, [.. layout.Values.Select(value => value.Column)]);
        var rows = table.DataRows(reading);
        foreach (
            var (column, name) in layout.Keys.Zip(reading.Request.Keys).Where(key => key.First >= 0 && rows.Count > 0)
        )
        {
            RowFilter.FillGroupsDown(rows, column, name, reading);
        }

        var entries = table.Entries(RowFilter.Apply(table, rows, reading), reading).ToList();
        reading.Request = reading.Request with { Columns = ColumnsOf(layout, reading.Request) };
        NoteAcross(layout, reading.Request, reading.Note);
        var (numbers, values) = (new ValueReader(rows, entries, reading), new List<InputValue>());
        foreach (var entry in entries)
        {
            var labels = Array.ConvertAll(layout.Keys, column => column < 0 ? null : entry.Row[column].Text);
            var read = numbers.Read(entry, string.Join(", ", labels.OfType<string>()), fitted: true);
            values.AddRange(Spread(layout, labels, null, read, reading.PlaceOf(entry.Row)));
        }

        numbers.Finish();
        reading.ThrowIfFailed();
        return new(values, reading.Log);
    }

    /// <param name="across">Null if every group has a column of its own.</param>
    private static InputTable InTime(byte[] content, TableRequest request, InputLayout? across)
    {
        var down = request.Keys.Where((_, axis) => across is null || across.Keys[axis] >= 0).ToList();
        var columns = across is null ? request.Columns : ColumnsOf(across, request);
        var table = TableReader.Read(content, request with { Keys = down, Columns = columns });
        var (values, remarks) = (new List<InputValue>(), table.Log.Remarks.ToList());
        foreach (var row in table.Rows)
        {
            var keys = new Queue<string>(row.Keys);
            var labels = request.Keys.Select(name => down.Contains(name) ? keys.Dequeue() : null).ToArray();
            values.AddRange(Spread(across, labels, row, row.Values, row.Place));
        }

        NoteAcross(across, request, remarks.Add);
        return new(values, table.Log with { Remarks = remarks });
    }

    private static List<Word> ColumnsOf(InputLayout layout, TableRequest request) =>
        layout.Values.ConvertAll(value => request.Columns[0] with { Text = layout.Header.Labels[value.Column] });

    private static void NoteAcross(InputLayout? layout, TableRequest request, Action<string> note)
    {
        if (layout is not null && Array.IndexOf(layout.Keys, -1) is >= 0 and var axis)
        {
            var labels = layout.Values.Select(value => layout.Header.Labels[value.Column]);
            note($"The levels of {request.Keys[axis].Text} run across the columns: {CellText.List(labels)}.");
        }
    }

    /// <summary>A row's numbers, each with its column's level in the place of the missing label.</summary>
    private static IEnumerable<InputValue> Spread(
        InputLayout? layout,
        string?[] labels,
        DatedRow? row,
        double[] numbers,
        Place place
    )
    {
        Word Across(int column) => new(layout!.Values[column].Level, place with { Line = layout.Header.Row.Line });
        return numbers.Select(
            (number, column) =>
                new InputValue(
                    Array.ConvertAll(labels, label => label is null ? Across(column) : new(label, place)),
                    row,
                    number,
                    place
                )
        );
    }
}
