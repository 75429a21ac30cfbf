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

/// <summary>The header of a wide table: a row of times, and the rows above and below it that divide its columns further.</summary>
/// <param name="Depth">The number of its rows below the row of times.</param>
internal sealed partial record TimeHeader(Header Header, List<Heading> Headings, int Depth)
{
    private const int MaxDepth = 3;

    /// <summary>Null if the row at this index is no row of times.</summary>
    public static TimeHeader? At(Sheet sheet, int index, TableRequest request)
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
        while (depth < MaxDepth && sheet.Rows.ElementAtOrDefault(index + depth + 1) is { } lower && Divided(headings, upper, lower) is { } finer)
        {
            (headings, header, upper) = (finer, new(row, lower), lower);
            depth++;
        }

        if (HasRepeats(headings) && index > 0 && Under(sheet.Rows[index - 1], headings) is { } spanned)
        {
            (headings, header) = (spanned, depth == 0 ? new(sheet.Rows[index - 1], row) : header);
        }

        var steps = Steps(headings.DistinctBy(heading => heading.Time[0].Text));
        var isOrdered = !HasRepeats(headings) && (steps.All(step => step > 0) || steps.All(step => step < 0));
        var minColumns = headings[0].Column == 0 && steps is not [1 or -1] ? 3 : 2;
        return headings.Count >= minColumns && (isNamed || isOrdered || IsDotted(headings[0])) ? new(header, headings, depth) : null;
    }

    /// <summary>The differences between neighbouring numbers. Empty for dates.</summary>
    public static double[] Steps(IEnumerable<Heading> headings)
    {
        var numbers = headings.Select(heading => Numbers.Parse(TimeCell.Bare(heading.Time[0]), '.')).OfType<double>().ToArray();
        return [.. numbers.Skip(1).Select((number, i) => number - numbers[i])];
    }

    private static bool IsDotted(Heading heading) => TimeCell.Bare(heading.Time[0]).Text is [_, _, _, _, '.', ..] text && NumericDates.IsPacked(text);

    private static bool AreCalendar(List<Heading> headings) =>
        headings.TrueForAll(heading => TimeCell.IsCalendar(heading.Time[0]))
        || headings.TrueForAll(heading => NumericDates.IsPacked(TimeCell.Bare(heading.Time[0]).Text));

    private static bool HasRepeats(List<Heading> headings) =>
        headings.DistinctBy(heading => (heading.TimeText, heading.Measure)).Count() < headings.Count;

    /// <summary>The cells that are times, without a span among years or a year among months, which sum up the others.</summary>
    private static List<Heading>? Times(SheetRow row)
    {
        var shapes = Array.ConvertAll(row.Cells, TimeCell.ShapeOf);
        var usual = shapes.Where(shape => shape.Length > 0).CountBy(shape => shape).OrderBy(pair => pair.Value).LastOrDefault().Key;
        bool IsSummary(int column) =>
            shapes[column] != usual
            && column > 0
            && (usual is TimeCell.NumberShape or "Y" ? shapes[column] == "YY" : TimeCell.IsYear(row[column]));
        var columns = Enumerable.Range(0, shapes.Length).Where(column => shapes[column].Length > 0 && !IsSummary(column)).ToList();
        return columns.Count < 2 ? null : columns.ConvertAll(column => new Heading(column, [row[column]], []));
    }

    /// <summary>A header such as "Cases 2018", "Rate 2018", "Cases 2019".</summary>
    private static List<Heading>? NamesWithYears(SheetRow row)
    {
        var headings = row
            .Texts.Select((text, column) => (column, Match: text.Any(char.IsAsciiDigit) ? NameAndYear().Match(text) : Match.Empty))
            .Where(cell => cell.Match.Success)
            .Select(cell => new Heading(cell.column, [new(cell.Match.Groups["year"].Value)], [cell.Match.Groups["name"].Value]))
            .ToList();
        return headings.DistinctBy(heading => heading.TimeText).Count() > headings.DistinctBy(heading => heading.Measure).Count()
            || (headings.Count > 2 && headings.Exists(heading => heading.TimeText != headings[0].TimeText))
            ? headings
            : null;
    }

    [GeneratedRegex(@"^(?:(?<name>\p{L}[^\d]{0,60}?)[ _.,:(-]*(?<year>\d{4})\)?|(?<year>\d{4})年?[ _.,:(-]*(?<name>\p{L}[^\d)]{0,60})\)?)$")]
    private static partial Regex NameAndYear();

    /// <summary>The headings divided by a row of names or of months below them; null if that row is data or a note.</summary>
    private static List<Heading>? Divided(List<Heading> headings, SheetRow upper, SheetRow lower)
    {
        // A time may be typed over the middle or the last of its columns.
        var (first, shift) = (headings[0].Column, 0);
        while (first - shift > 1 && upper[first - shift - 1].IsBlank && !lower[first - shift - 1].IsBlank
            && lower.Cells.Skip(first + 1).Contains(lower[first - shift - 1]))
        {
            shift++;
        }

        var spanned = new List<Heading>();
        foreach (var heading in headings)
        {
            var column = heading.Column;
            do
            {
                spanned.Add(heading with { Column = column - shift });
            } while (upper[++column].IsBlank && !lower[column - shift].IsBlank);
        }

        var cells = spanned.ConvertAll(heading => lower[heading.Column]).FindAll(cell => !cell.IsBlank);
        var isSplit = spanned.DistinctBy(heading => heading.TimeText).Count() < spanned.Count;
        var hasOwnLabel = Enumerable.Range(0, first - shift).Any(i => !lower[i].IsBlank && !upper[i].IsBlank && lower[i] != upper[i]);
        if (cells.Count < 2 || (hasOwnLabel && !isSplit))
        {
            return null;
        }

        if (headings[0].Time.Length == 1 && isSplit && AreParts(cells))
        {
            return spanned.FindAll(heading => TimeCell.IsTime(lower[heading.Column]))
                .ConvertAll(heading => heading with { Time = [heading.Time[0], lower[heading.Column]] });
        }

        return cells.Exists(cell => ValueMarks.HasNumber(cell) || cell.IsError || (CellText.IsMissing(cell.Text) && !isSplit))
            ? null
            : spanned.ConvertAll(heading => lower[heading.Column] is { IsBlank: false } name
                ? heading with { Names = [.. heading.Names, name.Text] }
                : heading);
    }

    /// <summary>Whether most cells are months, quarters or weeks, by name or by numbers that count up.</summary>
    private static bool AreParts(List<Cell> cells)
    {
        var numbers = cells.ConvertAll(cell => Numbers.Parse(cell, '.'));
        var counting = Enumerable.Range(1, cells.Count - 1).Count(i => numbers[i] <= 53 && numbers[i] == numbers[i - 1] + 1);
        return 2 * cells.Count(TimeCell.IsPartOfYear) > cells.Count || 2 * counting >= cells.Count;
    }

    /// <summary>The headings with the names that span them in the row above; null unless those tell them apart.</summary>
    private static List<Heading>? Under(SheetRow above, List<Heading> headings)
    {
        // A name stands anywhere over its run of times, and a run ends where a time comes round again.
        var runs = new List<List<Heading>> { new() };
        foreach (var heading in headings)
        {
            runs.AddRange(runs[^1].Exists(other => other.TimeText == heading.TimeText && other.Measure == heading.Measure) ? [[]] : []);
            runs[^1].Add(heading);
        }

        var named = runs.SelectMany(run =>
            {
                var name = run.Select(heading => above[heading.Column].Text).FirstOrDefault(text => text.Length > 0, "");
                return run.Select(heading => heading with { Names = [name, .. heading.Names] });
            })
            .ToList();
        return HasRepeats(named) || above.Cells.Any(Numbers.IsNumber) ? null : named;
    }
}
