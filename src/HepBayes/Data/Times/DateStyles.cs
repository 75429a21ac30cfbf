using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Settles the order of day and month from the dates themselves. It refuses to guess.</summary>
internal static class DateStyles
{
    public static DateStyle Choose(
        List<Entry> entries,
        List<DateText> dates,
        IEnumerable<Cell> allTimes,
        Grain named,
        Reading reading
    )
    {
        var options = reading.Options;
        var style = new DateStyle(
            options.Dates is "dmy" or "mdy" or "ymd" ? options.Dates : null,
            options.Weeks ?? WeekKind.Iso,
            options.Year,
            named is Grain.Week or Grain.Quarter ? named : Grain.Month
        );
        var evidence = dates.Concat(allTimes.Select(cell => cell.Text).Distinct().Select(DateText.Split));
        Entry? First(params string[] shapes) =>
            entries.ElementAtOrDefault(dates.FindIndex(date => date.Year is null && shapes.Contains(date.Shape)));

        if (
            style.Year is null
            && First("M", "W", "Q", "nn") is { } yearless
            && !dates.Exists(date => date.Shape.Contains('Y'))
        )
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                yearless.Row,
                $"{CellText.Quote(yearless.Time[0].Text)} has no year.",
                "Add one to the data line, as in `year 2012`, or name the year's column too, as in `by year, month`."
            );
        }

        if (
            style.Year is not null
            && named is not (Grain.Week or Grain.Month or Grain.Quarter)
            && First("n") is { } bare
        )
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                bare.Row,
                $"{bare.Time[0].Text} could be a week or a month of {style.Year}.",
                "Name the column week, month or quarter in the file, or leave out `year` to keep plain times."
            );
        }

        if (style.Order is null && First("nnY", "nnn", "nn") is { } numeric)
        {
            style = style with
            {
                Order = OrderOf(
                    [.. evidence.Where(date => date.Shape is "nnY" or "nnn" or "nn")],
                    style,
                    numeric,
                    reading
                ),
            };
        }
        else if (style is { Order: null, Year: null } && First("Mn", "nM") is { } shortYear)
        {
            style = style with { Order = "dmy" };
            RequireRunOfMonths(dates, style, shortYear, reading);
        }

        return style;
    }

    private static string OrderOf(List<DateText> dates, DateStyle style, Entry example, Reading reading)
    {
        // No country writes the month first with dots.
        var text = example.Time[0].Text;
        string[] orders = text.Count(c => c == '.') >= 2 ? ["dmy", "ymd"] : ["dmy", "mdy", "ymd"];
        var readings = orders
            .Select(order =>
                (Order: order, Labels: dates.ConvertAll(date => date.ToLabel(style with { Order = order })))
            )
            .ToList();
        var most = readings.Max(r => r.Labels.Count(label => label is not null));
        readings.RemoveAll(r => r.Labels.Count(label => label is not null) < most);

        // Day and year can trade places in 01/02/11. The reading that scatters the dates over decades is not meant.
        if (readings is [var first, .., { Order: "ymd" } last] && Span(last.Labels) > 10 * Span(first.Labels))
        {
            readings.RemoveAt(readings.Count - 1);
        }

        if (
            readings.Skip(1).FirstOrDefault(r => !r.Labels.SequenceEqual(readings[0].Labels)) is
            { Order: not null } rival
        )
        {
            var at = Enumerable.Range(0, dates.Count).First(i => rival.Labels[i] != readings[0].Labels[i]);
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                example.Row,
                $"Dates such as {CellText.Quote(text)} have more than one possible order of day, month and year.",
                $"Add `dates {readings[0].Order}` to the data line if {string.Join('/', dates[at].Parts)} is "
                    + $"{readings[0].Labels[at]}, "
                    + $"or `dates {rival.Order}` if it is {rival.Labels[at]}."
            );
        }

        reading.Note($"Dates were read in the order {readings[0].Order}.");
        return readings[0].Order;
    }

    private static double Span(List<TimeLabel?> labels) =>
        (labels.Max(label => label?.Order) - labels.Min(label => label?.Order)) ?? 0;

    /// <summary>
    /// Excel shortens January 2011 to Jan-11, which is also how 11 January looks. Only months follow on from each
    /// other.
    /// </summary>
    private static void RequireRunOfMonths(List<DateText> dates, DateStyle style, Entry example, Reading reading)
    {
        var months = dates.Select(date => date.ToLabel(style)).Distinct().ToList();
        if (months.Count < 2 || Span(months) > 62 * (months.Count - 1))
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                example.Row,
                $"The number in {CellText.Quote(example.Time[0].Text)} could be a day or a year.",
                "Add `dates dmy` to the data line if it is a year. If it is a day, add the year, as in `year 2011`."
            );
        }

        reading.Note($"Times such as {CellText.Quote(example.Time[0].Text)} were read as a month and a year.");
    }
}
