using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>Settles when a study starts, and so what model time its dates have.</summary>
internal static class TimeAxis
{
    public static Moment Parse(Word label) =>
        TimeText.Parse(label.Text)
        ?? throw new InputException(
            ErrorCode.BadValue,
            label.Place,
            $"'{label.Text}' is not a time.",
            "Write a number, or a date such as 2015-01-31, 2015-01 or 2015-W05."
        );

    /// <summary>
    /// The timeline as dates in expressions need it, before the study is built. If it rests on the first row, the
    /// tables are read an extra time, by a pass whose problems are left for the real one to report. Null if the model
    /// has no time unit.
    /// </summary>
    public static Lazy<Timeline>? Foresee(
        List<Statement> statements,
        SourceFile file,
        Func<TableRequest, TableRequest>? adjustData
    )
    {
        if (statements.OfType<TimeStatement>().LastOrDefault()?.Unit is not { } unit)
        {
            return null;
        }

        return new(() =>
        {
            var start = statements.OfType<StartStatement>().LastOrDefault()?.Subject;
            if (start is not null || unit == TimeUnit.Years)
            {
                return Settle(unit, start, [], new(file.Name)).Timeline;
            }

            // Only the first rows are wanted, so the dates of inputs may count from any day.
            var anyDay = new DateReader(new(new Timeline(unit, Moment.Of(default))), []);
            var files = new InputFiles(new(file), unit, anyDay, adjustData);
            var data = new DataPass(new(statements, new(), new(null, []), files), new(file), unit, adjustData);
            data.Read();
            return Settle(unit, start, data.FirstRows, new(file.Name)).Timeline;
        });
    }

    /// <summary>The start is the one stated, else the beginning of the earliest row, else 0.</summary>
    public static (Timeline Timeline, double Start) Settle(
        TimeUnit? unit,
        Word? start,
        IEnumerable<DatedRow> firstRows,
        Place file
    )
    {
        var first = firstRows
            .OrderBy(row => row.Begin.Date is { } date ? date.Year + (date.DayOfYear / 367.0) : row.Begin.Number)
            .FirstOrDefault();
        var origin = start is not null ? Parse(start) : first?.Begin ?? new(0);
        var timeline = new Timeline(unit, origin);
        return (timeline, timeline.ToTime(origin, start?.Place ?? first?.Place ?? file));
    }
}
