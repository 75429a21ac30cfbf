using System.Globalization;
using HepBayes.Data;
using HepBayes.Data.Times;
using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// Continues a table's rows by its own calendar: true months, weeks and years for dates, and one step for plain times.
/// </summary>
internal sealed class RowCalendar
{
    public const int MaxRows = 50_000;

    private readonly Timeline timeline;
    private readonly List<Row> known;
    private readonly Grain grain;
    private readonly int months;
    private readonly double length;

    private RowCalendar(StudyDefinition study, Series series)
    {
        known = [.. series.Table.Rows.Concat(series.Table.LaterRows).Where(row => row.At >= series.Rows[0].At)];

        // Decimal years are dates whatever the origin is.
        timeline = study.Unit == TimeUnit.Years ? new(TimeUnit.Years, Moment.Of(default)) : study.Timeline;
        var label = TimeText.Read(known[^1].Label, sundayWeeks: false);
        grain =
            label is null ? Grain.Week
            : label.Grain == Grain.Number && label.Number != known[^1].At && TimeLabel.IsYear(label.Number) ? Grain.Year
            : label.Grain;
        grain = known.TrueForAll(row => timeline.ToDate(row.Begin) is not null && timeline.ToDate(row.End) is not null)
            ? grain
            : Grain.Number;
        var lengths = known.ConvertAll(row =>
            grain == Grain.Number ? row.End - row.Begin : Date(row.End).DayNumber - Date(row.Begin).DayNumber
        );
        length = WithoutRoundOff(lengths.Order().ElementAt(lengths.Count / 2), known[^1].End);
        months = grain is Grain.Number or Grain.Week ? 0 : (int)Math.Round(length / 30.44);
        months = months > 0 && known.TrueForAll(row => SpansMonths(Date(row.Begin), Date(row.End))) ? months : 0;
    }

    /// <summary>
    /// Every period from the first fitted row to the last whose label is not after <paramref name="end"/>. Gaps between
    /// rows are filled. A new row has no value in any column.
    /// </summary>
    public static List<Row> Through(StudyDefinition study, Series series, double end) =>
        new RowCalendar(study, series).Through(end);

    /// <summary>A step is a difference of two times, and keeps only the digits that they have.</summary>
    private static double WithoutRoundOff(double step, double time)
    {
        var decimals = 13 - (int)Math.Ceiling(Math.Log10(Math.Abs(time) + step));
        return decimals is >= 0 and <= 15 && Math.Round(step, decimals) is > 0 and var rounded ? rounded : step;
    }

    /// <summary>The time that the row's label means when it is given as the end of a forecast.</summary>
    private double LabelTime(Row row) =>
        grain switch
        {
            Grain.Number => row.At,
            Grain.Day => timeline.ToTime(TimeText.Parse(row.Label)!.Value, row.Place),
            _ => row.Begin,
        };

    private List<Row> Through(double end)
    {
        var rows = new List<Row>();
        foreach (var (index, row) in known.Index())
        {
            var slack = 1e-6 * (row.End - row.Begin);
            var next = index + 1 < known.Count ? known[index + 1].Begin + slack : double.PositiveInfinity;
            var untilNext = After(row).TakeWhile(one => one.End <= next).Prepend(row);
            rows.AddRange(untilNext.TakeWhile(one => LabelTime(one) <= end + slack).Take(MaxRows + 1));
            if (rows.Count > Math.Max(MaxRows, known.Count))
            {
                throw new InputException(
                    ErrorCode.TooMuchOutput,
                    Setting.End.Place,
                    $"The forecast would have more than {MaxRows} periods.",
                    $"Give an earlier {Setting.End}."
                );
            }
        }

        return rows;
    }

    private IEnumerable<Row> After(Row last)
    {
        var blank = last with { Columns = Array.ConvertAll(last.Columns, _ => double.NaN) };
        for (var step = 0; ; step++)
        {
            yield return grain == Grain.Number ? Numbered(blank, step) : Dated(blank, step);
        }
    }

    private Row Numbered(Row last, int step)
    {
        var (begin, end) = (TimeGrid.After(last.End, step, length), TimeGrid.After(last.End, step + 1, length));
        var at = last.At == last.End ? end : begin;
        return last with
        {
            Label = at.ToString("G12", CultureInfo.InvariantCulture),
            At = at,
            Begin = begin,
            End = end,
        };
    }

    private Row Dated(Row last, int step)
    {
        var from = Date(last.End);
        DateOnly Edge(int steps) =>
            from.Year + (steps * length / 360) > 9990
                ? throw new InputException(
                    ErrorCode.TooMuchOutput,
                    Setting.End.Place,
                    "The forecast runs off the calendar.",
                    $"Give an earlier {Setting.End}."
                )
            : months > 0 ? from.AddMonths(steps * months)
            : from.AddDays(steps * (int)length);
        var (begin, end) = (Edge(step), Edge(step + 1));

        // A day that labels the end of its period keeps its distance from that end.
        DateOnly Like(DateOnly day) => last.At == last.Begin ? begin : end.AddDays(day.DayNumber - from.DayNumber);
        var named = grain == Grain.Day ? Like(TimeText.Parse(last.Label)!.Value.Date!.Value) : begin;
        var label = new TimeLabel(grain, 0, named).ToString();
        return last with { Label = label, At = Time(Like(Date(last.At))), Begin = Time(begin), End = Time(end) };

        double Time(DateOnly date) => timeline.ToTime(Moment.Of(date), last.Place);
    }

    private bool SpansMonths(DateOnly begin, DateOnly end) =>
        begin.AddMonths(months) == end || end.AddMonths(-months) == begin;

    private DateOnly Date(double time) => timeline.ToDate(time)!.Value;
}
