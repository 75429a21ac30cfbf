using HepBayes.Errors;
using HepBayes.Language;
using static System.FormattableString;

namespace HepBayes.Analysis.Forecasting;

/// <summary>The times at which a solution is reported.</summary>
internal static class TimeGrid
{
    public const int MaxTimes = 1_000_000;

    /// <summary>
    /// The start, every step after it, and the end. Each is a period that runs back to the one before, for
    /// <c>total</c>.
    /// </summary>
    /// <param name="every">Null for a round step that gives at most <paramref name="usualCount"/> steps.</param>
    public static Period[] Of(StudyDefinition study, double end, double? every, int usualCount)
    {
        var start = study.Model.Start;
        if (!(end >= start))
        {
            throw new InputException(
                ErrorCode.EndTooEarly,
                Setting.End.Place,
                $"{study.Timeline.Label(end)} is before the start, {study.Timeline.Label(start)}.",
                $"Give a later time. {Setting.End} is the time at which to stop, not a length of time."
            );
        }

        var step = every ?? RoundStep((end - start) / usualCount);
        var steps = end == start ? 0 : Math.Max(1, Math.Ceiling(((end - start) / step) - 1e-9));
        if (!(steps <= MaxTimes) || (steps > 0 && step < 1e-13 * Math.Abs(start)))
        {
            throw new InputException(
                ErrorCode.TooMuchOutput,
                Setting.Every.Place,
                Invariant($"A step of {step:G6} gives {steps:G6} rows. ")
                    + $"The limit is {MaxTimes}, at times that can be told apart.",
                $"Give a longer step with {Setting.Every}, or an earlier {Setting.End}."
            );
        }

        double[] times =
        [
            .. Enumerable.Range(0, (int)steps).Select(i => After(start, i, step)).Where(time => time < end),
            end,
        ];
        return [.. times.Select((time, i) => new Period(time, times[Math.Max(0, i - 1)], time, []))];
    }

    /// <summary>Adds in decimal where it can, so that three steps of 0.1 make 0.3.</summary>
    public static double After(double start, int steps, double step)
    {
        static bool IsDecimal(double value) => value == 0 || Math.Abs(value) is > 1e-12 and < 1e12;
        return steps == 0 ? start
            : IsDecimal(start) && IsDecimal(step) ? (double)((decimal)start + (steps * (decimal)step))
            : start + (steps * step);
    }

    /// <summary>The next of 1, 2, 5, 10 and so on.</summary>
    public static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (least / power) switch
            {
                <= 1.000001 => 1,
                <= 2.000001 => 2,
                <= 5.000001 => 5,
                _ => 10,
            };
    }
}
