using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Refuses times that pass for plain numbers, but that sorting would put in the wrong places.</summary>
internal static class PlainTimes
{
    public static void Check(List<Entry> entries, double[] times, TimeNames names, Reading reading)
    {
        if (reading.IsLegacy || reading.Options.Dates == "numbers" || !Array.TrueForAll(times, double.IsInteger))
        {
            return;
        }

        var (first, last) = (times.Min(), times.Max());
        var cycle = names.Part switch
        {
            Grain.Week => 52,
            Grain.Month => 12,
            Grain.Quarter => 4,
            _ => first == 1 && last is 12 or 52 or 53 ? last : 0,
        };
        if (first >= 1 && last <= cycle + 1 && Seasons.FirstOfSeason([.. times.Distinct()], cycle) is not null)
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[Array.IndexOf(times, first)].Row,
                $"The times rise to {last} and start again at {first}, as in a season that runs across New Year.",
                "Add the year in which it starts to the data line, as in `year 2017`"
                    + (names.Part == Grain.Number ? $" with `dates {(last > 12 ? "weeks" : "months")}`" : "")
                    + ". To sort them as plain numbers, add `dates numbers`."
            );
        }

        // A raised footnote mark that lost its format turns 2019 into 20191.
        var marked = Array.FindIndex(times, time => TimeLabel.IsYear(Math.Floor(time / 10)));
        if (
            marked >= 0
            && Array.Exists(times, TimeLabel.IsYear)
            && times.All(t => TimeLabel.IsYear(t) || TimeLabel.IsYear(Math.Floor(t / 10)))
        )
        {
            throw reading.Fail(
                ErrorCode.CellNotTime,
                entries[marked].Row,
                $"{times[marked]} stands among years, "
                    + $"and may be {Math.Floor(times[marked] / 10)} with a footnote's number.",
                "Correct it, or add `dates numbers` to the data line if the times are plain numbers."
            );
        }

        FiscalYears.WarnOfName(names, reading);
    }
}
