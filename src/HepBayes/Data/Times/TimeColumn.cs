using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Reads a table's time cells together, since one cell seldom shows how it is meant.</summary>
internal static class TimeColumn
{
    /// <summary>Whether a cell has the form of a number or a date. It may still be an impossible one.</summary>
    public static bool IsTime(Cell cell) => ShapeOf(cell).Length > 0;

    /// <summary>Whether a cell is a year, or has the form of a date or a month.</summary>
    public static bool IsCalendar(Cell cell) =>
        Numbers.Parse(cell, '.') is { } number
            ? TimeLabel.IsYear(number) && !cell.Text.Contains(',')
            : !Numbers.IsNumber(cell) && IsTime(cell);

    public static string ShapeOf(Cell cell) => Numbers.IsNumber(cell) ? "number" : DateText.Split(cell.Text).Shape;

    /// <summary>What a column's name says that it counts, or <see cref="Grain.Number"/>.</summary>
    public static Grain GrainNamed(string name)
    {
        var key = CellText.Key(name);
        bool Has(params string[] words) => words.Any(word => key.Contains(word, StringComparison.Ordinal));
        return Has("WEEK", "WOCHE", "SEMANA", "SEMAINE", "周") || key is "WK" or "KW" ? Grain.Week
            : Has("QUART", "TRIMEST", "季") || key is "QTR" ? Grain.Quarter
            : Has("MONTH", "MONAT", "月") || key is "MES" or "MOIS" or "MON" or "MM" ? Grain.Month
            : Has("YEAR", "JAHR", "ANNEE", "年") || key is "ANO" or "YR" or "YYYY" ? Grain.Year
            : Has("DAY", "日") || key is "TAG" or "DIA" or "JOUR" or "DD" ? Grain.Day
            : Grain.Number;
    }

    /// <summary>A label for each entry, all of one grain, and whether weeks begin on Sunday.</summary>
    /// <param name="allTimes">The time cells of the whole table, as evidence.</param>
    public static (TimeLabel[] Labels, bool SundayWeeks) Read(
        List<Entry> entries,
        IEnumerable<Cell> allTimes,
        ValueReader numbers,
        Reading reading
    )
    {
        var names = reading.Request.TimeColumns;
        var part = names.Count == 1 ? GrainNamed(names[0].Text) : Grain.Month;
        List<string> texts;
        if (names.Count > 1)
        {
            texts = Joined(entries, names);
        }
        else if (
            reading.Options.Dates == "numbers"
            || entries.TrueForAll(entry => Numbers.IsNumber(entry.Time[0]) || !IsTime(entry.Time[0]))
        )
        {
            var plain = Plain(entries, numbers, reading);
            if (NumericDates.Rewrite(entries, plain, part, reading) is not { } dates)
            {
                return (Array.ConvertAll(plain, TimeLabel.Of), false);
            }

            (texts, allTimes) = (dates, []);
        }
        else
        {
            texts = entries.ConvertAll(entry => NumericDates.AmongDates(entry.Time[0], reading));
        }

        var parts = texts.ConvertAll(DateText.Split);
        var style = DateStyles.Choose(entries, parts, allTimes, part, reading);
        return (Labels(entries, parts, style, reading), style.SundayWeeks);
    }

    private static double[] Plain(List<Entry> entries, ValueReader numbers, Reading reading)
    {
        var name = reading.Request.TimeColumns[0].Text;
        if (numbers.MarkOf(entries.Select(entry => entry.Time[0])) is not { } mark)
        {
            var first = entries.Find(entry => Numbers.IsAmbiguous(entry.Time[0]))!;
            throw numbers.Ambiguous(first.Row, first.Time[0], name);
        }

        if (!entries.Exists(entry => IsTime(entry.Time[0])))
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

    /// <summary>Separate columns as one label. Their names tell their roles; failing that they are year, month and day.</summary>
    private static List<string> Joined(List<Entry> entries, IReadOnlyList<Word> names)
    {
        var roles = names
            .Select(
                (name, i) =>
                    GrainNamed(name.Text) is not Grain.Number and var grain ? grain
                    : i == 0 ? Grain.Year
                    : i == 1 ? Grain.Month
                    : Grain.Day
            )
            .ToArray();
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
                names[0].Place,
                "These time columns do not make up a date.",
                "Name one column; or a year with a quarter, month or week; or a year, a month and a day."
            );
        }

        int[] order = [.. Enumerable.Range(0, roles.Length).OrderByDescending(i => roles[i])];
        string Part(Cell cell, Grain role) =>
            cell.IsBlank ? "?"
            : Numbers.Parse(cell, '.') is not { } number ? cell.Text
            : !double.IsInteger(number) || number < 0 ? "?"
            : role switch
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
                    parts[i].Shape is "YW" or "WY" or "W" && reading.Options.Weeks is null
                        ? "That year has no such week. If the weeks are epidemiological weeks that begin on Sunday, add `weeks mmwr`."
                        : "Write a date that exists, in a form such as 2011-01-31, 2011-01 or 2012-W05, or delete the row.",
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
            $"In row {entry.Row.Line}, column {string.Join(", ", reading.Request.TimeColumns.Select(name => name.Text))}, "
                + $"{CellText.Quote(string.Join(' ', entry.Time.Select(cell => cell.Text)))} is not a time.",
            remedy
        );
}
