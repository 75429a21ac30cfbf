using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// A count at uneven times may cover one step or the whole gap. Where a likelihood depends on that, it is not guessed.
/// </summary>
internal static class UnevenRows
{
    private const string Between =
        "If each row covers the time up to the next, add `period between` to the data line, "
        + "with `ending` if it covers the time since the one before.";

    /// <summary>Daily rows with some days missing have at least this share of neighbours one day apart.</summary>
    private const double MinDailyShare = 0.25;

    /// <summary>
    /// A gap that misses a whole number of steps by more than this is not a rounded time or a short month.
    /// </summary>
    private const double MaxMiss = 0.2;

    private const double RoundOff = 0.02;

    public static void CheckDays(DateOnly[] dates, int[] gaps, SheetRow[] rows, Reading reading)
    {
        var first = Array.FindIndex(gaps, gap => gap > 1);
        if (!reading.Request.UsesPeriods || first < 0)
        {
            return;
        }

        var apart = $"{TimeText.Text(dates[first])} and {TimeText.Text(dates[first + 1])} are {gaps[first]} days apart";
        const string Remedy = Between + " If it covers one day, add `period day`.";
        reading.Warn(
            gaps.Count(gap => gap == 1) >= MinDailyShare * gaps.Length
                ? $"Each row was taken to cover one day, but {apart}. {Remedy}"
                : throw reading.Fail(
                    ErrorCode.AmbiguousDate,
                    rows[first + 1],
                    $"{apart}, so a row may cover one day or several.",
                    Remedy
                )
        );
    }

    public static void CheckNumbers(double[] times, double step, SheetRow[] rows, Reading reading)
    {
        double Miss(int i) =>
            Math.Abs(((times[i] - times[i - 1]) / step) - Math.Round((times[i] - times[i - 1]) / step));
        if (!reading.Request.UsesPeriods || times.Length < 3)
        {
            return;
        }

        var worst = Enumerable.Range(1, times.Length - 1).MaxBy(Miss);
        var message =
            $"The times are uneven: the shortest step is {Cell.Of(Math.Round(step, 10)).Text}, "
            + $"but {Cell.Of(times[worst]).Text} follows {Cell.Of(times[worst - 1]).Text}.";
        if (Miss(worst) > MaxMiss)
        {
            var unit = reading.Request.Unit?.ToString().ToLowerInvariant().TrimEnd('s');
            var remedy = Between + (unit is null ? "" : $" If it covers one {unit}, add `period {unit}`.");
            throw reading.Fail(ErrorCode.AmbiguousDate, rows[worst], message, remedy);
        }

        if (Miss(worst) > RoundOff)
        {
            reading.Warn($"{message} Each row was taken to last the shortest step. {Between}");
        }
    }
}
