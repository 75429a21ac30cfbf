using HepBayes.Data.Formats;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data.Layouts;

/// <summary>
/// A table whose times run across its header. A row is one series, named by the cells before the times. In a grid, the
/// years run one way and their months, weeks or quarters the other.
/// </summary>
/// <param name="down">The column of a grid's other times.</param>
internal sealed class WideTable(Worksheet sheet, TimeHeader across, string title, int? down)
    : Table(sheet, across.Header, title)
{
    private readonly List<SheetRow> data = [];

    /// <summary>By line, the heading that a row of data stands under, such as "Deaths".</summary>
    private readonly Dictionary<int, string> sections = [];

    private List<Heading> Headings => across.Headings;

    private int FirstTime => Headings[0].Column;

    public static List<WideTable> FindAll(Worksheet sheet, TableRequest request)
    {
        var tables = new List<WideTable>();
        WideTable? open = null;
        for (
            var index = 0;
            index < sheet.Rows.Count && request.TimeColumns.Count <= 2 && tables.Count < MaxTables;
            index++
        )
        {
            var row = sheet.Rows[index];
            var title = TitleAbove(sheet, index);
            if (
                TimeHeader.At(sheet, index, request) is { } header
                && (open is null || open.IsEndedBy(row, header.Headings, title))
                && Under(header, sheet, title, request) is { } table
            )
            {
                tables.Add(open = table);
                index += header.Depth;
            }
            else if (!row[0].IsBlank && row[0] == open?.Header.Row[0] && !TimeCell.IsTime(row[0]))
            {
                open = null;
            }
            else
            {
                open?.Rows.Add(row);
            }
        }

        return tables;
    }

    public override List<SheetRow> DataRows(Reading reading)
    {
        reading.Describe($"The times run across the header, from {Headings[0].TimeText} to {Headings[^1].TimeText}.");
        NoteOtherColumns(reading);
        var section = "";
        foreach (var row in Rows)
        {
            var named = row
                .Cells.Take(FirstTime)
                .Any(cell => !cell.IsBlank && (down is not null || !TimeCell.IsCalendar(cell)));
            var numbers = Headings.Count(heading => ValueMarks.HasNumber(row[heading.Column]));
            var isWhole = row.Cells.Length > Headings[^1].Column && (named || numbers > 0 || data.Count > 0);
            var filled = isWhole || numbers > (named || Rows.Count == 1 ? 0 : 1);
            if (!filled || row.Filled < 2 || row[0] is { Text: ['#', ..], IsError: false })
            {
                section = row.Filled == 1 ? row.Texts.First(text => text.Length > 0) : section;
                reading.Skip(row, "notes, with no numbers under the times");
            }
            else if (down is { } column && IsSummary(row, column))
            {
                reading.Skip(row, "totals, or other rows without a time");
            }
            else
            {
                CheckWidth(row, reading);
                sections[row.Line] = section;
                data.Add(row);
            }
        }

        return [.. data];
    }

    public override IEnumerable<Entry> Entries(List<SheetRow> rows, Reading reading)
    {
        var wanted = reading.Request.Columns;
        var byColumn = WideSeries.Columns(Headings, reading);
        var series = new WideSeries(this, data, sections, reading).Rows(rows, isNamedAcross: byColumn is not null);
        if ((long)series.Count * Headings.Count > TableLimits.Rows)
        {
            throw TableLimits.Exceeded(reading.File, TableLimits.Rows, "values in the rows chosen");
        }

        var times = byColumn is null
            ? Headings
            : [.. byColumn.SelectMany(columns => columns).DistinctBy(heading => heading.TimeText)];
        var columnAt = byColumn?.ConvertAll(columns =>
            columns.ToDictionary(heading => heading.TimeText, heading => heading.Column)
        );
        Cell Value(SheetRow row, Heading time, int name) =>
            columnAt is null ? row[time.Column]
            : columnAt[name].TryGetValue(time.TimeText, out var column) ? row[column]
            : new("NA");
        return series
            .SelectMany(set =>
                times.Select(time => new Entry(
                    set[0],
                    TimeOf(set[0], time),
                    [.. wanted.Select((_, name) => Value(set[Math.Min(name, set.Length - 1)], time, name))]
                ))
            )
            .Where(entry => !IsAbsentWeek(entry));
    }

    public override IEnumerable<Cell> AllTimes(List<SheetRow> rows, Reading reading) =>
        Headings.Select(heading => heading.Time[0]);

    public override TimeNames TimeNames(Reading reading)
    {
        var names = new TimeNames([.. reading.Request.TimeColumns.Select(name => name.Text)]);
        return names switch
        {
            { Labels: [var part] } when Headings[0].Time.Length == 2 => new([
                "year",
                Times.TimeNames.GrainNamed(part) == Grain.Year ? "" : part,
            ]),
            { Labels: [var part, var year], Roles: [_, Grain.Year] } => new([year, part]),
            _ => names,
        };
    }

    public override IEnumerable<int> LabelColumns(Reading reading) =>
        Enumerable
            .Range(0, Header.Width)
            .Where(column =>
                column < FirstTime
                || (column > Headings[^1].Column && !Rows.Exists(row => Numbers.IsNumber(row[column])))
            )
            .Where(column => column != down);

    /// <summary>A column of row names often has no header, and then answers to any name.</summary>
    public override int KeyColumn(Word name, Reading reading) =>
        !Header.Has(name) && Header.Labels.Take(FirstTime).All(label => label.Length == 0) && FirstTime > 0
            ? FirstTime - 1
            : base.KeyColumn(name, reading);

    /// <summary>The table under a header; null if two time columns are asked for and it has only one.</summary>
    private static WideTable? Under(TimeHeader header, Worksheet sheet, string title, TableRequest request)
    {
        if (request.TimeColumns.Count == 1 || header.Headings[0].Time.Length == 2)
        {
            return new(sheet, header, title, null);
        }

        var labels = header.Header.Labels[..header.Headings[0].Column];
        var named = Array.FindIndex(labels, label =>
            request.TimeColumns.Any(name => Header.IsNamed(CellText.Key(label), CellText.Key(name.Text)))
        );
        var down =
            named >= 0 ? named
            : labels.Length == 1 ? 0
            : -1;
        return down >= 0 ? new(sheet, header, title, down) : null;
    }

    private static bool IsSummary(SheetRow row, int column) =>
        row[column].IsBlank
            ? TotalNames.CountIn(row) > 0
            : !TimeCell.IsTime(row[column])
                && !row[column].IsError
                && (!row[column].Text.Any(char.IsAsciiDigit) || row[column].Text.Split(' ').Any(TotalNames.Has));

    /// <summary>A grid has a place for week 53 in every year, and leaves it empty in most.</summary>
    private bool IsAbsentWeek(Entry entry) =>
        down is not null
        && (Numbers.Parse(entry.Time[1], '.') == 53 || DateText.Split(entry.Time[1].Text).Parts is [53])
        && entry.Values.All(cell => CellText.IsMissing(cell.Text) || cell.IsError);

    private Cell[] TimeOf(SheetRow row, Heading heading)
    {
        static bool IsPart(Cell cell) => TimeCell.IsPartOfYear(cell) || Numbers.Parse(TimeCell.Bare(cell), '.') <= 53;
        return down is not { } column ? heading.Time
            : IsPart(heading.Time[0]) ? [row[column], heading.Time[0]]
            : [heading.Time[0], row[column]];
    }

    /// <summary>A column among the times that is no time may be a total, or a time that could not be read.</summary>
    private void NoteOtherColumns(Reading reading)
    {
        var used = Headings.Select(heading => heading.Column).ToHashSet();
        RefuseLostYears(used, reading);
        var start =
            FirstTime
            - Header.Labels.Take(FirstTime).Reverse().TakeWhile(label => label is [>= '0' and <= '9', ..]).Count();
        var others = Enumerable
            .Range(start, Header.Width - start)
            .Where(column => !used.Contains(column) && Rows.Exists(row => Numbers.IsNumber(row[column])))
            .Select(column =>
                Header.Labels[column] is { Length: > 0 } label ? label : $"column {column + 1}, which has no name"
            )
            .ToLookup(label => (label.Any(char.IsAsciiDigit) || label[0] == '#') && !TotalNames.Has(label));
        if (others.Contains(false))
        {
            reading.Note($"Columns that are not times were left out: {CellText.List(others[false])}.");
        }

        if (others.Contains(true))
        {
            reading.Warn(
                $"Columns that could not be read as times were left out: {CellText.List(others[true])}. "
                    + "To ignore a remark after a time, list it after `flags`."
            );
        }
    }

    /// <summary>Without a year from their midst, the rows beside it could be taken to last longer.</summary>
    private void RefuseLostYears(HashSet<int> used, Reading reading)
    {
        foreach (var column in Enumerable.Range(FirstTime, Headings[^1].Column - FirstTime).Except(used))
        {
            var text = Header.Row[column].Text;
            var isYear = text.Length > 4 && TimeCell.IsYear(new(text[..4]));
            if (
                isYear
                && !reading.IsLegacy
                && !Headings.Exists(heading => heading.TimeText.Contains(text[..4], StringComparison.Ordinal))
            )
            {
                throw reading.Fail(
                    ErrorCode.CellNotTime,
                    Header.Row,
                    $"{CellText.Quote(text)} stands among the times, but is not one.",
                    "To ignore the remark after the year, "
                        + $"add `flags {CellText.Quote(text[4..].Trim())}` to the data line."
                );
            }
        }
    }

    /// <summary>Counts near 2000 look like years, so a later header needs more proof than the first.</summary>
    private bool IsEndedBy(SheetRow row, List<Heading> headings, string titleAbove)
    {
        var steps = TimeHeader.Steps(headings);
        var corner = headings[0].Column == 0 ? "" : row[headings[0].Column - 1].Text;
        var apart = row.AfterGap || titleAbove.Length > 0 || corner.Length == 0 || Header.Labels.Contains(corner);
        return steps.Length == 0
            || headings.Select(heading => heading.TimeText).SequenceEqual(Headings.Select(heading => heading.TimeText))
            || (apart && 2 * steps.Count(step => Math.Abs(step) == 1) > steps.Length);
    }
}
