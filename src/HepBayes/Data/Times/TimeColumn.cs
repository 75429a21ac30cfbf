using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Reads a table's time cells together, since one cell seldom shows how it is meant.</summary>
internal static class TimeColumn
{
    /// <summary>A label for each entry, all of one grain, and the kind of their weeks.</summary>
    /// <param name="allTimes">The time cells of the whole table, as evidence.</param>
    public static (TimeLabel[] Labels, WeekKind Weeks) Read(
        List<Entry> entries,
        TimeNames names,
        IEnumerable<Cell> allTimes,
        ValueReader numbers,
        Reading reading
    )
    {
        var hasStar = entries.Exists(entry => entry.Time[0].Text.AsSpan().ContainsAny('*', '†'));
        entries = WithoutMarks(entries, reading);
        List<string> texts;
        if (names.Labels.Count > 1)
        {
            texts = Joined(entries, names, reading);
        }
        else if (
            reading.Options.Dates == "numbers"
            || entries.TrueForAll(entry => Numbers.IsNumber(entry.Time[0]) || !TimeCell.IsTime(entry.Time[0]))
        )
        {
            var plain = Plain(entries, numbers, reading);

            // Numbers with a footnote's star are calendar years, each one year long, if they can be.
            var areYears =
                hasStar && reading is { Request.Unit: not null, Options.Dates: null } && plain.All(TimeLabel.IsYear);
            var dates = areYears
                ? [.. plain.Select(year => $"{year}")]
                : NumericDates.Rewrite(entries, plain, names, reading);
            if (dates is null)
            {
                PlainTimes.Check(entries, plain, names, reading);
                return (Array.ConvertAll(plain, TimeLabel.Of), WeekKind.Iso);
            }

            (texts, allTimes) = (dates, []);
        }
        else
        {
            texts = entries.ConvertAll(entry => NumericDates.AmongDates(entry.Time[0], reading));
        }

        if (reading.IsLegacy)
        {
            var asWritten = texts.ConvertAll(DateText.Split);
            var guessed = DateStyles.Choose(entries, asWritten, allTimes, names.Part, reading);
            guessed = guessed with { Weeks = WeekKinds.Choose(asWritten, new([""]), guessed, reading) };
            return (Labels(entries, asWritten, guessed, reading), guessed.Weeks);
        }

        var parts = Eras.Split(entries, texts, names, reading);
        parts = FiscalYears.Place(entries, parts, names, reading);
        var style = DateStyles.Choose(entries, parts, allTimes, PartOf(entries, parts, names, reading), reading);
        parts = Seasons.Place(entries, parts, names, style, reading);
        style = style with { Weeks = WeekKinds.Choose(parts, names, style, reading) };
        var labels = Labels(entries, parts, style, reading);
        MixedOrders.Check(entries, parts, labels, style, reading);
        return (SwappedDates.Mend(entries, parts, labels, names, reading), style.Weeks);
    }

    private static List<Entry> WithoutMarks(List<Entry> entries, Reading reading)
    {
        var marked = entries.SelectMany(entry => entry.Time).Where(cell => TimeCell.Bare(cell) != cell).ToList();
        if (marked.Count == 0)
        {
            return entries;
        }

        reading.Note($"Marks on times were ignored: {CellText.List(marked.Select(cell => cell.Text))}.");
        return entries.ConvertAll(entry => entry with { Time = Array.ConvertAll(entry.Time, TimeCell.Bare) });
    }

    /// <summary>
    /// What the number beside a year counts. Without a name it is a month, unless each year stops at 4.
    /// </summary>
    private static Grain PartOf(List<Entry> entries, List<DateText> parts, TimeNames names, Reading reading)
    {
        var part = reading.Options.Part ?? names.Part;
        var numbered = parts.FindAll(date =>
            date.Shape is "Yn" or "nY" || (date.Shape == "n" && date.Year is not null)
        );
        if (part is Grain.Week or Grain.Month or Grain.Quarter || numbered.Count == 0)
        {
            return part;
        }

        var highest = numbered.Max(date => date.Parts.Min());
        var years = numbered.Select(date => date.Year ?? date.Parts.Max()).Distinct().Count();
        var text = entries[0].Time[^1].Text;
        if (highest is 2 or 4 && (years > 1 || numbered[0].IsRoman) && numbered.Exists(date => date.Parts.Min() == 1))
        {
            if (!text.EndsWith($"0{numbered[0].Parts.Min()}", StringComparison.Ordinal))
            {
                return numbered[0].IsRoman && highest == 4
                    ? Grain.Quarter
                    : throw reading.Fail(
                        ErrorCode.AmbiguousDate,
                        entries[0].Row,
                        $"The parts of each year are numbered only up to {highest}, so they may not be months.",
                        "Add `dates quarters` or `dates months` to the data line. For half-years, "
                            + "write their first days."
                    );
            }

            reading.Warn(
                $"Times such as {text} were read as months, though none is past {highest}. For quarters, "
                    + "add `dates quarters`."
            );
        }
        else if (names.Labels.Count > 1)
        {
            reading.Note($"The numbers under {CellText.Quote(names.Labels[^1])} were taken for months.");
        }
        else if (part == Grain.Year && years == numbered.Distinct().Count() && years > 1)
        {
            reading.Warn(
                $"Times such as {CellText.Quote(text)} were read as single months, "
                    + "though the column is named for years."
            );
        }

        return Grain.Month;
    }

    private static double[] Plain(List<Entry> entries, ValueReader numbers, Reading reading)
    {
        var name = reading.Request.TimeColumns[0].Text;
        if (numbers.MarkOf(entries.Select(entry => entry.Time[0])) is not { } mark)
        {
            var first = entries.Find(entry => Numbers.IsAmbiguous(entry.Time[0]))!;
            throw numbers.Ambiguous(first.Row, first.Time[0], name);
        }

        if (!entries.Exists(entry => TimeCell.IsTime(entry.Time[0])))
        {
            throw reading.Fail(
                ErrorCode.CellNotTime,
                entries[0].Row,
                $"Column {name} holds no times, but cells such as {CellText.Quote(entries[0].Time[0].Text)}.",
                "After `by`, name a column of years, dates (2011-01-31, 2011-01, 2012-W05) or plain numbers. "
                    + "A series needs a row for each period."
            );
        }

        var plain = new double[entries.Count];
        for (var i = 0; i < plain.Length; i++)
        {
            if (Numbers.Parse(entries[i].Time[0], mark) is { } number && Math.Abs(number) < 1e15)
            {
                plain[i] = number;
            }
            else
            {
                ReportNotTime(entries[i], "Write a plain number, like the other times, or delete the row.", reading);
            }
        }

        reading.ThrowIfFailed();
        return plain;
    }

    /// <summary>Separate columns as one label.</summary>
    private static List<string> Joined(List<Entry> entries, TimeNames names, Reading reading)
    {
        var roles = names.Roles;
        var part = reading.Options.Part ?? names.Part;
        if (
            roles.Order().ToArray()
            is not (
                [Grain.Week or Grain.Month or Grain.Quarter, Grain.Year]
                or [Grain.Day, Grain.Month, Grain.Year]
                or [Grain.Day, Grain.Month]
            )
        )
        {
            throw new InputException(
                ErrorCode.CellNotTime,
                reading.Request.TimeColumns[0].Place,
                "These time columns do not make up a date.",
                "Name one column; or a year with a quarter, month or week; or a year, a month and a day."
            );
        }

        int[] order = [.. Enumerable.Range(0, roles.Length).OrderByDescending(i => roles[i])];
        string Part(Cell cell, Grain role) =>
            cell.IsBlank ? "?"
            : Numbers.Parse(cell, '.') is not { } number ? cell.Text
            : !double.IsInteger(number) || number < 0 ? "?"
            : role is Grain.Year or Grain.Day ? $"{number}"
            : (roles.Contains(Grain.Day) ? Grain.Month : part) switch
            {
                Grain.Week => $"W{number}",
                Grain.Quarter => $"Q{number}",
                Grain.Month => $"{number}月",
                _ => $"{number}",
            };
        return entries.ConvertAll(entry => string.Join(' ', order.Select(i => Part(entry.Time[i], roles[i]))));
    }

    private static TimeLabel[] Labels(List<Entry> entries, List<DateText> parts, DateStyle style, Reading reading)
    {
        var labels = new TimeLabel[entries.Count];
        TimeLabel? first = null;
        for (var i = 0; i < labels.Length; i++)
        {
            if (parts[i].ToLabel(style) is not { } label)
            {
                ReportNotTime(
                    entries[i],
                    WeekKinds.Remedy(parts[i], parts, style)
                        ?? "Write a date that exists, in a form such as 2011-01-31, 2011-01 or 2012-W05, "
                            + "or delete the row.",
                    reading
                );
                continue;
            }

            labels[i] = label;
            if (label.Grain != (first ??= label).Grain)
            {
                reading.Report(
                    ErrorCode.CellNotTime,
                    entries[i].Row,
                    $"{label} is a {label.GrainName}, but {first} is a {first.GrainName}.",
                    "Give every row the same kind of period, or split the table and give each part its own data line."
                );
            }
        }

        reading.ThrowIfFailed();
        return labels;
    }

    private static void ReportNotTime(Entry entry, string remedy, Reading reading) =>
        reading.Report(
            ErrorCode.CellNotTime,
            entry.Row,
            $"In row {entry.Row.Line}, column "
                + $"{string.Join(", ", reading.Request.TimeColumns.Select(name => name.Text))}, "
                + $"{CellText.Quote(string.Join(' ', entry.Time.Select(cell => cell.Text)))} is not a time.",
            entry.Time[0].Text is [>= '0' and <= '9', ..] text && text.IndexOfAny([' ', '(', '[']) is > 3 and var end
                ? $"{remedy} To ignore a remark after the time, add `flags {CellText.Quote(text[end..].Trim())}`."
                : remedy
        );
}
