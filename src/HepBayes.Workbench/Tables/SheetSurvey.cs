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

    private readonly Worksheet sheet;
    private readonly SheetRow header;
    private readonly List<SheetRow> rows;

    public SheetSurvey(Worksheet sheet)
    {
        this.sheet = sheet;
        var top = sheet.Rows.Take(RowsSearched).ToList();
        var usualWidth = top.CountBy(row => row.Filled).MaxBy(width => (width.Key > 1, width.Value)).Key;
        var at = top.FindIndex(row => row.Filled >= Math.Max(Math.Min(2, usualWidth), usualWidth - 1));
        header = top[at];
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

    /// <param name="namesSheet">Whether the file has other sheets to tell this one from.</param>
    public TableChoice Guess(bool namesSheet)
    {
        var choice = new TableChoice(namesSheet ? sheet.Name! : "", ["year"], "cases", "", "", TimeUnit.Years);
        if (header.Cells.Count(TimeCell.IsCalendar) > 2)
        {
            return choice with { Time = [header.Cells.Any(TimeCell.IsYear) ? "year" : "date"] };
        }

        var time = TimeColumns();
        if (header.Cells.Count(TimeCell.IsPartOfYear) > 3)
        {
            var part = header.Cells.Select(TimeCell.ShapeOf).First(shape => shape is "M" or "W" or "Q");
            return choice with
            {
                Time =
                [
                    "year",
                    part == "M" ? "month"
                    : part == "W" ? "week"
                    : "quarter",
                ],
            };
        }

        var numeric = Named.Except(time).Where(column => Mostly(column, Numbers.IsNumber)).ToList();
        var counted = numeric.OrderByDescending(column =>
            new TimeNames([header[column].Text]).Has("CASE", "例", "COUNT")
        );
        return choice with
        {
            Time = [.. time.Select(column => header[column].IsBlank ? "date" : header[column].Text)],
            Column = counted.Select(column => header[column].Text).FirstOrDefault("cases"),
            Options = numeric.Count == 0 ? "repeats count" : "",
            Unit = UnitOf(Mostly(time[^1], TimeCell.IsYear) ? Grain.Year : GrainOf(time[^1])),
        };
    }

    public static TimeUnit UnitOf(Grain grain) =>
        grain switch
        {
            Grain.Year or Grain.Quarter => TimeUnit.Years,
            Grain.Month => TimeUnit.Months,
            Grain.Week => TimeUnit.Weeks,
            _ => TimeUnit.Days,
        };

    /// <summary>A column of dates; else a year with the part of it; else what is named like a time; else the first.</summary>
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
