using System.Text.RegularExpressions;
using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data.Layouts;

/// <summary>What stands over one column of a wide table.</summary>
/// <param name="Time">One cell, or a year and a part of it.</param>
/// <param name="Names">What the column measures, from the header's other rows, such as "Cases" beside "Rate".</param>
internal sealed record Heading(int Column, Cell[] Time, string[] Names)
{
    public string Measure => string.Join(' ', Names);

    public string TimeText => string.Join(' ', Time.Select(cell => cell.Text));
}

/// <summary>
/// The header of a wide table: a row of times, and the rows above and below it that divide its columns further.
/// </summary>
/// <param name="Depth">The number of its rows below the row of times.</param>
internal sealed partial record TimeHeader(Header Header, List<Heading> Headings, int Depth)
{
    /// <summary>Rows of months and of measures, with room for a line of units between them.</summary>
    private const int MaxDepth = 4;

    /// <summary>Null if the row at this index is no row of times.</summary>
    public static TimeHeader? At(Worksheet sheet, int index, TableRequest request)
    {
        var row = sheet.Rows[index];
        var headings = Times(row) ?? NamesWithYears(row);
        var isNamed =
            headings is [{ Column: > 0 and var first }, ..]
            && request.TimeColumns.Any(name => CellText.Key(name.Text) == CellText.Key(row[first - 1].Text));
        if (headings is null || !(isNamed || AreCalendar(headings)))
        {
            return null;
        }

        var (header, depth, upper) = (new Header(row), 0, row);
        foreach (var (offset, lower) in sheet.Rows.Skip(index + 1).Take(MaxDepth).Index())
        {
            if (Divided(headings, upper, lower) is { } finer)
            {
                (headings, header, upper, depth) = (finer, new(row, lower), lower, offset + 1);
            }
            else if (lower.Cells.Any(ValueMarks.HasNumber))
            {
                break;
            }
        }

        if (HasRepeats(headings) && index > 0 && Under(sheet.Rows[index - 1], headings) is { } spanned)
        {
            (headings, header) = (spanned, depth == 0 ? new(sheet.Rows[index - 1], row) : header);
        }

        var steps = Steps(headings.DistinctBy(heading => heading.Time[0].Text));
        var isOrdered = !HasRepeats(headings) && (steps.All(step => step > 0) || steps.All(step => step < 0));
        var minColumns = headings[0].Column == 0 && steps is not [1 or -1] ? 3 : 2;
        return headings.Count >= minColumns && (isNamed || isOrdered || IsDotted(headings[0]))
            ? new(header, headings, depth)
            : null;
    }

    /// <summary>The differences between neighbouring numbers. Empty for dates.</summary>
    public static double[] Steps(IEnumerable<Heading> headings)
    {
        var numbers = headings
            .Select(heading => Numbers.Parse(TimeCell.Bare(heading.Time[0]), '.'))
            .OfType<double>()
            .ToArray();
        return [.. numbers.Skip(1).Select((number, i) => number - numbers[i])];
    }

    private static bool IsDotted(Heading heading) =>
        TimeCell.Bare(heading.Time[0]).Text is [_, _, _, _, '.', ..] text && NumericDates.IsPacked(text);

    private static bool AreCalendar(List<Heading> headings) =>
        headings.TrueForAll(heading => TimeCell.IsCalendar(heading.Time[0]))
        || headings.TrueForAll(heading => NumericDates.IsPacked(TimeCell.Bare(heading.Time[0]).Text));

    private static bool HasRepeats(List<Heading> headings) =>
        headings.DistinctBy(heading => (heading.TimeText, heading.Measure)).Count() < headings.Count;

    /// <summary>
    /// The cells that are times, without a span among years or a year among months, which sum up the others.
    /// </summary>
    private static List<Heading>? Times(SheetRow row)
    {
        var shapes = Array.ConvertAll(row.Cells, TimeCell.ShapeOf);
        var usual = TimeCell.CommonestShape(shapes);
        bool IsSummary(int column) =>
            shapes[column] != usual
            && column > 0
            && (usual is TimeCell.NumberShape or "Y" ? shapes[column] == "YY" : TimeCell.IsYear(row[column]));
        var columns = Enumerable
            .Range(0, shapes.Length)
            .Where(column => shapes[column].Length > 0 && !IsSummary(column))
            .ToList();
        return columns.Count < 2 ? null : columns.ConvertAll(column => new Heading(column, [row[column]], []));
    }

    /// <summary>A header such as "Cases 2018", "Rate 2018", "Cases 2019".</summary>
    private static List<Heading>? NamesWithYears(SheetRow row)
    {
        var headings = row
            .Texts.Select(
                (text, column) => (column, Match: text.Any(char.IsAsciiDigit) ? NameAndYear().Match(text) : Match.Empty)
            )
            .Where(cell => cell.Match.Success)
            .Select(cell => new Heading(
                cell.column,
                [new(cell.Match.Groups["year"].Value)],
                [cell.Match.Groups["name"].Value]
            ))
            .ToList();
        return
            headings.DistinctBy(heading => heading.TimeText).Count()
                > headings.DistinctBy(heading => heading.Measure).Count()
            || (headings.Count > 2 && headings.Exists(heading => heading.TimeText != headings[0].TimeText))
            ? headings
            : null;
    }

    [GeneratedRegex(
        @"^(?:(?<name>\p{L}[^\d]{0,60}?)[ _.,:(-]*(?<year>\d{4})\)?"
            + @"|(?<year>\d{4})年?[ _.,:(-]*(?<name>\p{L}[^\d)]{0,60})\)?)$"
    )]
    private static partial Regex NameAndYear();

    /// <summary>
    /// The headings divided by a row of names or of months below them; null if that row is data or a note.
    /// </summary>
    private static List<Heading>? Divided(List<Heading> headings, SheetRow upper, SheetRow lower)
    {
        var spanned = headings.Count > 1 ? Spanned(headings, upper, lower) : headings;
        var cells = spanned.ConvertAll(heading => lower[heading.Column]).FindAll(cell => !cell.IsBlank);
        var isSplit = spanned.DistinctBy(heading => heading.TimeText).Count() < spanned.Count;
        var ownLabels = Enumerable
            .Range(0, spanned[0].Column)
            .Where(column => !lower[column].IsBlank && lower[column] != upper[column])
            .ToList();
        var isLabelled = ownLabels.Exists(column => !upper[column].IsBlank);
        if (cells.Count < 2 || (isLabelled && !isSplit))
        {
            return null;
        }

        var mayCount =
            !isLabelled || ownLabels.Exists(column => TimeNames.GrainNamed(lower[column].Text) != Grain.Number);
        if (headings is [{ Time.Length: 1, Names: [] }, ..] && isSplit && AreParts(cells, mayCount))
        {
            return spanned
                .FindAll(heading => TimeCell.IsTime(lower[heading.Column]))
                .ConvertAll(heading => heading with { Time = [heading.Time[0], lower[heading.Column]] });
        }

        bool IsData(Cell cell) =>
            ValueMarks.HasNumber(cell)
            || cell.IsError
            || ((isLabelled || !isSplit) && (CellText.IsMissing(cell.Text) || cell.Text is [':' or '<' or '*', ..]));
        Heading Named(Heading heading) =>
            lower[heading.Column] is { IsBlank: false } name
                ? heading with
                {
                    Names = [.. heading.Names, name.Text],
                }
                : heading;
        return cells.Exists(IsData) ? null : spanned.ConvertAll(Named);
    }

    /// <summary>
    /// A copy of each heading for every column that it stands over, whether it is typed over the first or a later one.
    /// </summary>
    private static List<Heading> Spanned(List<Heading> headings, SheetRow upper, SheetRow lower)
    {
        var (first, shift) = (headings[0].Column, 0);
        bool IsUnderFirst(int column) =>
            column >= 0
            && upper[column].IsBlank
            && !lower[column].IsBlank
            && lower.Cells.Skip(first + 1).Contains(lower[column]);
        while (IsUnderFirst(first - shift - 1))
        {
            shift++;
        }

        var width = headings[1].Column - first;
        shift = Math.Min(shift, width - 1);
        return
        [
            .. headings.SelectMany(heading =>
                Enumerable
                    .Range(heading.Column + 1, lower.Cells.Length)
                    .TakeWhile(column => upper[column].IsBlank || (shift > 0 && column < heading.Column + width))
                    .Where(column => !lower[column - shift].IsBlank)
                    .Prepend(heading.Column)
                    .Select(column => heading with { Column = column - shift })
            ),
        ];
    }

    /// <summary>Whether most cells are months, quarters or weeks, by name or by numbers that count up.</summary>
    private static bool AreParts(List<Cell> cells, bool mayCount)
    {
        var numbers = cells.ConvertAll(cell => Numbers.Parse(cell, '.'));
        var counting = Enumerable
            .Range(1, cells.Count - 1)
            .Count(i => numbers[i] <= 53 && numbers[i] == numbers[i - 1] + 1);
        return 2 * cells.Count(TimeCell.IsPartOfYear) > cells.Count
            || (mayCount && 2 * counting >= numbers.Count(n => n is not null) && counting > 0);
    }

    /// <summary>
    /// The headings with the names that span them in the row above; null unless those tell them apart.
    /// </summary>
    private static List<Heading>? Under(SheetRow above, List<Heading> headings)
    {
        // A name stands anywhere over its run of times, and a run ends where a time comes round again.
        var runs = new List<List<Heading>> { new() };
        foreach (var heading in headings)
        {
            runs.AddRange(
                runs[^1].Exists(other => other.TimeText == heading.TimeText && other.Measure == heading.Measure)
                    ?
                    [
                        [],
                    ]
                    : []
            );
            runs[^1].Add(heading);
        }

        var named = runs.SelectMany(run =>
            {
                var name = run.Select(heading => above[heading.Column].Text)
                    .FirstOrDefault(text => text.Length > 0, "");
                return run.Select(heading => heading with { Names = [name, .. heading.Names] });
            })
            .ToList();
        return HasRepeats(named) || above.Cells.Any(Numbers.IsNumber) ? null : named;
    }
}
