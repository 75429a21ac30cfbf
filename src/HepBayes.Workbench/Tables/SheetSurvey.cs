using HepBayes.Data;
using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Workbench.Tables;

/// <summary>
/// Guesses a sheet's header and what its columns hold. The guesses only fill in a form: the reader judges them as it
/// would any <c>data</c> line.
/// </summary>
internal sealed class SheetSurvey
{
    private const int RowsSearched = 40;
    private const int RowsSampled = 200;
    private const int MaxFilters = 300;
    private const int MinTimesAcross = 3;

    private readonly Worksheet sheet;
    private readonly SheetRow header;
    private readonly List<SheetRow> rows;

    public SheetSurvey(Worksheet sheet)
    {
        this.sheet = sheet;
        var top = sheet.Rows.Take(RowsSearched).ToList();
        var usualWidth = top.CountBy(row => row.Filled).MaxBy(width => (width.Key > 1, width.Value)).Key;
        var at = top.FindIndex(row => row.Filled >= Math.Max(Math.Min(2, usualWidth), usualWidth - 1));
        var ofYears = top.FindIndex(0, at + 1, row => row.Cells.Count(TimeCell.IsYear) >= MinTimesAcross);
        at = ofYears >= 0 ? ofYears : at;

        // Under a header of two rows, the first column is often named in the upper one.
        header = at > 0 && top[at][0].IsBlank && top[at - 1].Filled > 1 ? top[at].With(0, top[at - 1][0]) : top[at];
        rows = [.. sheet.Rows.Skip(at + 1)];
    }

    public IEnumerable<string> Columns => Named.Select(column => header[column].Text);

    /// <summary>A <c>where</c> clause for each label of each column of labels.</summary>
    public IEnumerable<string> Filters =>
        (
            from column in Named
            where !Mostly(column, Numbers.IsNumber) && !Mostly(column, TimeCell.IsTime)
            from label in rows.Where(row => row.Filled > 1).Select(row => row[column].Text).Distinct()
            where label.Length > 0
            select $"where {TableChoice.Word(header[column].Text)} = {TableChoice.Quoted(label)}"
        ).Take(MaxFilters);

    private IEnumerable<int> Named => Enumerable.Range(0, header.Cells.Length).Where(column => !header[column].IsBlank);

    /// <summary>The likeliest first: all the rows, those of the first group, and a row for each case.</summary>
    /// <param name="namesSheet">Whether the file has other sheets to tell this one from.</param>
    public IEnumerable<TableChoice> Guesses(bool namesSheet)
    {
        var across = TimesAcross();
        var time = TimeColumns();
        var numbers = Named
            .Except(time)
            .Where(column => SaysCases(column) || (Mostly(column, Numbers.IsNumber) && !IsSerial(column)))
            .OrderByDescending(SaysCases)
            .ToList();
        var plain = new TableChoice(
            namesSheet ? sheet.Name! : "",
            across ?? [.. time.Select(column => header[column].IsBlank ? "date" : header[column].Text)],
            across is null && numbers.Count > 0 ? header[numbers[0]].Text : "cases",
            Where: "",
            Options: "",
            across is not null || Mostly(time[^1], TimeCell.IsYear) ? TimeUnit.Years : UnitOf(GrainOf(time[^1]))
        );
        yield return plain;
        foreach (var filter in Filters.Take(1))
        {
            yield return plain with
            {
                Where = filter,
            };
        }

        var hasRepeats = rows.DistinctBy(row => row[time[0]].Text).Count() < rows.Count;
        if (across is null && hasRepeats && numbers.Count == 0)
        {
            yield return plain with
            {
                Options = "repeats count",
            };
        }
    }

    private static TimeUnit UnitOf(Grain grain) =>
        grain switch
        {
            Grain.Year or Grain.Quarter => TimeUnit.Years,
            Grain.Month => TimeUnit.Months,
            Grain.Week => TimeUnit.Weeks,
            _ => TimeUnit.Days,
        };

    /// <summary>What to write after <c>by</c> if the times run along the header, and otherwise null.</summary>
    private string[]? TimesAcross()
    {
        var parts = header.Cells.Where(TimeCell.IsPartOfYear).Select(TimeCell.ShapeOf).ToList();
        if (parts.Count > MinTimesAcross)
        {
            return
            [
                "year",
                parts[0] switch
                {
                    "M" => "month",
                    "W" => "week",
                    _ => "quarter",
                },
            ];
        }

        return header.Cells.Count(TimeCell.IsCalendar) < MinTimesAcross
            ? null
            : [header.Cells.Any(TimeCell.IsYear) ? "year" : "date"];
    }

    private bool SaysCases(int column) =>
        new TimeNames([header[column].Text]).Has("CASE", "例", "发病数")
        && !IsSerial(column)
        && rows.Take(RowsSampled).Any(row => Numbers.IsNumber(row[column]));

    private bool IsSerial(int column) => CellText.Key(header[column].Text) is "ID" or "CASEID" or "NO" or "序号";

    /// <summary>A column of dates; else a year with its part; else one named like a time; else the first.</summary>
    private int[] TimeColumns()
    {
        var all = Enumerable.Range(0, Math.Max(1, header.Cells.Length)).ToList();
        var dates = all.FindIndex(column =>
            Mostly(column, cell => TimeCell.IsCalendar(cell) && !TimeCell.IsYear(cell) && !TimeCell.IsPartOfYear(cell))
        );
        if (dates >= 0)
        {
            return [dates];
        }

        var years = all.FindIndex(column => GrainOf(column) == Grain.Year);
        years = years >= 0 ? years : all.FindIndex(column => Mostly(column, TimeCell.IsYear));
        var part = all.FindIndex(column => GrainOf(column) is Grain.Month or Grain.Week or Grain.Quarter);
        int[] named = [.. new[] { years, part }.Where(column => column >= 0)];
        return named.Length > 0 ? named : [Math.Max(0, all.FindIndex(column => GrainOf(column) == Grain.Day))];
    }

    private Grain GrainOf(int column) => TimeNames.GrainNamed(header[column].Text);

    private bool Mostly(int column, Func<Cell, bool> holds)
    {
        var cells = rows.Take(RowsSampled).Select(row => row[column]).Where(cell => !cell.IsBlank).ToList();
        return 2 * cells.Count(holds) > cells.Count;
    }
}
