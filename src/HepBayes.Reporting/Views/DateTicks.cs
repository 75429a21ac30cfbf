using HepBayes.Data;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>
/// Ticks at the beginnings of months or years, on an axis of model time. ScottPlot's date ticks need an axis of days,
/// which model time in months or years is not, and can leave a narrow panel with a single tick.
/// </summary>
internal static class DateTicks
{
    private static readonly int[] MonthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];

    /// <summary>Null where the span is too short or too long for that, and round times serve better.</summary>
    public static List<AxisTick>? Between(Timeline timeline, double min, double max, int wanted)
    {
        if (timeline.ToDate(min) is not { } first || timeline.ToDate(max) is not { } last)
        {
            return null;
        }

        var from = (12 * first.Year) + first.Month;
        var to = (12 * last.Year) + last.Month - 1;
        var step = Array.Find(MonthSteps, months => (to - from) / months < wanted);
        return to - from < 2 || step == 0
            ? null
            :
            [
                .. Enumerable
                    .Range(from, to - from + 1)
                    .Where(month => month % step == 0)
                    .Select(month => new DateOnly(month / 12, (month % 12) + 1, 1))
                    .Select(date => new AxisTick(
                        timeline.ToTime(Moment.Of(date), new("")),
                        TimeText.Text(date)[..(step < 12 ? 7 : 4)]
                    )),
            ];
    }
}
