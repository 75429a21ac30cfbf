using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// Places years that do not begin in January, such as 2007/08 and FY2018, and their quarters, months and weeks.
/// </summary>
internal static class FiscalYears
{
    public static List<DateText> Place(List<Entry> entries, List<DateText> dates, TimeNames names, Reading reading)
    {
        if ((Spans(entries, dates, names, reading) ?? Numbered(entries, dates, names, reading)) is not { } parts)
        {
            return dates;
        }

        var style = new DateStyle(Part: reading.Options.Part ?? names.Part);
        var isQuarterly = parts.TrueForAll(part =>
            part.Shape is "" or "Q" || (part.Shape == "n" && style.Part == Grain.Quarter)
        );
        var (start, seen) = (reading.Options.YearStart, Seasons.FirstParts(parts, style));
        if (isQuarterly && seen.Count == 0)
        {
            var late = start is { Grain: Grain.Month }
                ? start.Start.Month - 1
                : throw NoStart(entries[0], "april", reading);
            var placed = parts.ConvertAll(part => part with { MonthsLate = late });
            reading.Note(
                $"Years begin in month {late + 1}: "
                    + $"{Text(entries[0])} begins on {placed[0].ToLabel(style)?.Begin.Date:O}."
            );
            return placed;
        }

        var cut =
            start is not null ? Seasons.Position(start)
            : seen.Count > 0 ? seen.Values.Min()
            : Seasons.AfterBreak(parts, style)
                ?? throw NoStart(entries[0], parts[0].Shape == "W" ? "W40" : "april", reading);
        reading.Note("Each season runs across New Year, and its weeks and months are those of the calendar.");
        return parts.ConvertAll(part =>
            Seasons.Position(part, style) < cut ? part with { Year = part.Year + 1 } : part
        );
    }

    private static string Text(Entry entry) => CellText.Quote(string.Join(' ', entry.Time.Select(cell => cell.Text)));

    private static InputException NoStart(Entry example, string start, Reading reading) =>
        reading.Fail(
            ErrorCode.AmbiguousDate,
            example.Row,
            $"{Text(example)} is in a fiscal year, a school year or a season, "
                + "and the file does not say when that begins.",
            $"Add its first month or week to the data line, as in `yearstart {start}`. If the times are months, "
                + "add `dates months`."
        );

    /// <summary>
    /// The labels without their two years, if all have them. One label such as 2011-12 is more likely a month.
    /// </summary>
    private static List<DateText>? Spans(List<Entry> entries, List<DateText> dates, TimeNames names, Reading reading)
    {
        var options = reading.Options;
        var isJoined = names.Labels.Count > 1;
        DateText? Span(DateText date) =>
            date switch
            {
                { Shape: "Ynn" or "YYn", Parts: [var year, var next, var part] } when isJoined => new DateText(
                    date.Shape[..2],
                    [year, next]
                ).WithoutSpan()
                    is { } span
                    ? span with
                    {
                        Shape = "n",
                        Parts = [part],
                    }
                    : null,

                // Excel takes 2007/08 for a month, and stores its first day.
                { Shape: "Ynn", Parts: [var year, var month, 1] } => new DateText("Yn", [year, month]).WithoutSpan(),
                { Shape: ['n', 'n', ..] and not ("nnn" or "nnY") } when options.Year is null => (
                    date with
                    {
                        Shape = "Y" + date.Shape[1..],
                        Parts = [DateText.FullYear(date.Parts[0]), .. date.Parts[1..]],
                    }
                ).WithoutSpan(),
                _ => date.WithoutSpan(),
            };
        var spans = dates.ConvertAll(date => date.Shape.Length == 0 ? date : Span(date));
        if (
            spans.Contains(null)
            || options.Dates is "months" or "weeks" && !isJoined
            || options.Period is "month" or "day" && !isJoined
        )
        {
            return null;
        }

        var years = spans.Select(span => span!.Year).OfType<int>().Distinct().Count();
        var isCertain =
            years > 1
            || options.YearStart is not null
            || names.SayFiscal
            || (names.Part == Grain.Year && !entries[0].Time[0].IsDate && dates[0].Shape != "Ynn")
            || dates.Exists(date => date.IsFiscal || date.Shape is not ("" or "Yn" or "Ynn" or "nn"))
            || isJoined;
        return years > 0 && isCertain ? spans.ConvertAll(span => span!) : null;
    }

    /// <summary>
    /// Fiscal years that go by one number, which is the first year in Japan and the second in the United States.
    /// </summary>
    private static List<DateText>? Numbered(List<Entry> entries, List<DateText> dates, TimeNames names, Reading reading)
    {
        var options = reading.Options;
        DateText? Part(DateText date) =>
            date is { Shape: "n" or "nQ", IsFiscal: true }
                ? new(date.Shape[1..], date.Parts[1..]) { Year = DateText.FullYear(date.Parts[0]) }
            : date.Shape is "n" or "M" or "W" or "Q" or "Mn" or "nM" && options.Year is { } year
                ? date with
                {
                    Year = year,
                }
            : names.HasYearsApart || date.IsFiscal || date.Shape is "Y" or "YQ" or "QY" ? date.WithoutYear()
            : null;
        var isFiscal = options.YearStart is not null || dates.Exists(date => date.IsFiscal);
        if (!isFiscal || options.YearLabel == "calendar" || dates.ConvertAll(Part) is var parts && parts.Contains(null))
        {
            WarnOfName(names, reading);
            return null;
        }

        if (
            options.YearLabel is null
            && options.Year is null
            && options.YearStart is not { Grain: Grain.Month, Start.Month: 1 }
        )
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[0].Row,
                $"The fiscal year of {Text(entries[0])} could begin or end in the year that names it.",
                "Add `yearlabel start` or `yearlabel end` to the data line, and its first month, "
                    + "as in `yearstart october`."
            );
        }

        var back =
            options.YearLabel == "end" && options.YearStart is not { Grain: Grain.Month, Start.Month: 1 } ? 1 : 0;
        return parts.ConvertAll(part => part! with { Year = part.Year - back });
    }

    /// <summary>For times that were read as calendar times, under a name such as "Fiscal year".</summary>
    public static void WarnOfName(TimeNames names, Reading reading)
    {
        if (names.SayFiscal && reading.Options is { YearLabel: null, YearStart: null })
        {
            reading.Warn(
                $"The years under {CellText.Quote(names.Labels[0])} were taken for calendar years. If they are not, "
                    + "add "
                    + "`yearstart` and `yearlabel`; if they are, add `yearlabel calendar`."
            );
        }
    }
}
