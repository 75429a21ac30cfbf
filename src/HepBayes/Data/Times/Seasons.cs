using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Finds weeks and months that run on across New Year under one year, as 51, 52, 1, 2 do.</summary>
internal static class Seasons
{
    private const int DaysInYear = 366;

    /// <summary>
    /// Rows may be missing for this share of a year, at New Year, from a season that is otherwise whole.
    /// </summary>
    private const double MaxBreak = 0.26;

    public static List<DateText> Place(
        List<Entry> entries,
        List<DateText> dates,
        TimeNames names,
        DateStyle style,
        Reading reading
    )
    {
        var stated = reading.Options.YearLabel;
        if (
            stated == "calendar"
            || dates.Exists(date => date.Year is not null)
            || (!names.HasYearsApart && style.Year is null)
        )
        {
            return dates;
        }

        var parts = dates.ConvertAll(date =>
            date.Shape.Length == 0 ? date
            : !date.Shape.Contains('Y') ? date with { Year = style.Year }
            : (names.HasYearsApart ? date.WithoutYear() : null) ?? date
        );
        MendWeeksAtNewYear(parts, style, reading);
        var firstParts = FirstParts(parts, style);
        if (firstParts.Count == 0)
        {
            return parts;
        }

        var example = parts.FindIndex(part =>
            firstParts.ContainsKey(part.Year ?? 0) && Position(part, style) < firstParts[part.Year!.Value]
        );
        if (stated is null && style.Year is null)
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[example].Row,
                $"The rows of {parts[example].Year} run on across New Year, "
                    + "so that year may name a season or a fiscal year.",
                "Add `yearlabel start` or `yearlabel end` to the data line if the season starts or ends in the "
                    + "year written, "
                    + "or `yearlabel calendar` if the rows are only out of order."
            );
        }

        var (cut, back) = (firstParts.Values.Min(), stated == "end" ? 1 : 0);
        parts = parts.ConvertAll(part => part with { Year = part.Year - back + (Position(part, style) < cut ? 1 : 0) });
        Action<string> tell = stated is null ? reading.Warn : reading.Note;
        tell(
            "The rows run on across New Year, "
                + $"so row {entries[example].Row.Line} was read as {parts[example].ToLabel(style)}."
                + (
                    stated is null
                        ? $" If the season ends in {style.Year}, add `yearlabel end`; if it starts then, "
                            + "`yearlabel start`."
                        : ""
                )
        );
        return parts;
    }

    /// <summary>For each year whose rows run across New Year, the position at which they begin.</summary>
    public static Dictionary<int, double> FirstParts(List<DateText> parts, DateStyle style) =>
        parts
            .Where(part => part is { Year: not null, Shape.Length: > 0 })
            .GroupBy(part => part.Year!.Value, part => Position(part, style))
            .Select(year => (year.Key, First: FirstOfSeason([.. year.OfType<double>().Distinct()], DaysInYear)))
            .Where(year => year.First is not null)
            .ToDictionary(year => year.Key, year => year.First!.Value);

    /// <summary>
    /// Where distinct positions begin, if they rise to the end of a cycle and start again, or do so backwards.
    /// </summary>
    public static double? FirstOfSeason(List<double> positions, double cycle)
    {
        double? Forwards(List<double> run) =>
            Enumerable.Range(1, run.Count - 1).Count(i => run[i] < run[i - 1]) == 1
            && run[^1] < run[0]
            && cycle - (run.Max() - run.Min()) <= Math.Max(MaxBreak * cycle, run.Count > 2 ? run[0] - run[^1] : 0)
                ? run[0]
                : null;
        return positions.Count < 2
            ? null
            : Forwards(positions) ?? (positions.Count > 2 ? Forwards([.. Enumerable.Reverse(positions)]) : null);
    }

    /// <summary>
    /// The first position after the one long break in a sorted season, such as week 40 after week 20.
    /// </summary>
    public static double? AfterBreak(List<DateText> parts, DateStyle style)
    {
        var positions = parts.Select(part => Position(part, style)).OfType<double>().Distinct().Order().ToList();
        var after = positions
            .Where((position, i) => i > 0 && position - positions[i - 1] > MaxBreak * DaysInYear)
            .ToList();
        return after is [var only] ? only : null;
    }

    /// <summary>The day of the year in which a week, month or quarter lies.</summary>
    public static double? Position(DateText part, DateStyle style) =>
        part.InSampleYear(style) is { } label ? Position(label) : null;

    public static double Position(TimeLabel label) =>
        (label.Grain == Grain.Week ? label.Midweek : label.Start).DayOfYear;

    /// <summary>
    /// A week that straddles New Year is often given the calendar year of its date, which is not the week's own.
    /// </summary>
    private static void MendWeeksAtNewYear(List<DateText> parts, DateStyle style, Reading reading)
    {
        int Week(int i) =>
            parts[i] is { Year: not null } part
            && (part.Shape == "W" || (part.Shape == "n" && style.Part == Grain.Week))
                ? part.Parts[0]
                : 0;
        for (var i = 1; i + 1 < parts.Count; i++)
        {
            var (before, year, after) = (parts[i - 1].Year, parts[i].Year, parts[i + 1].Year);
            var isEarly = Week(i) == 1 && before == year && after == year + 1 && Week(i + 1) is 1 or 2;
            var isLate = Week(i) >= 52 && before == year - 1 && after == year && Week(i + 1) == 1;
            if (Week(i - 1) >= 51 && (isEarly || isLate))
            {
                parts[i] = parts[i] with { Year = isEarly ? after : before };
                reading.Note(
                    $"Week {Week(i)} of {year} stands at New Year, and was read as that week of {parts[i].Year}."
                );
            }
        }
    }
}
