using HepBayes.Analysis.Forecasting;
using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>What figures over a study's time have in common.</summary>
internal static class TimeCharts
{
    public const int MaxPanels = 24;

    /// <summary>Dates where the study has them, except that several years read best as years.</summary>
    public static ChartAxis Axis(StudyDefinition study, double first, double last) =>
        study.Timeline.ToDate(first) is not null && (study.Unit != TimeUnit.Years || last - first < 3)
            ? new("Date", Format: study.Timeline.Label)
            {
                Ticks = (min, max, count) => DateTicks.Between(study.Timeline, min, max, count),
            }
            : new(
                study.Unit switch
                {
                    null => "Time",
                    TimeUnit.Years when first > 1000 => "Year",
                    var unit => $"Time ({unit.Value.ToString().ToLowerInvariant()})",
                }
            );

    /// <summary>A time in a sentence.</summary>
    public static string When(StudyDefinition study, double time) =>
        (study.Unit == TimeUnit.Years && time > 1000) || study.Timeline.ToDate(time) is not null
            ? study.Timeline.Label(time)
            : $"t = {Numerals.Exact(time)}";

    public static CurveBand Band(string label, IReadOnlyList<Percentiles> spreads) =>
        new(label, [.. spreads.Select(spread => spread.Lower)], [.. spreads.Select(spread => spread.Upper)]);

    /// <summary>The median, inside its 95% credible band.</summary>
    public static Curve Median(
        string label,
        double[] times,
        IReadOnlyList<Percentiles> spreads,
        params CurveBand[] more
    ) =>
        new(label, times, [.. spreads.Select(spread => spread.Median)])
        {
            Bands = [Band("95% credible", spreads), .. more],
        };

    /// <summary>
    /// Adds STEM-states with a panel for each state, and STEM-of with one for each expression that was asked for.
    /// </summary>
    /// <param name="outputs">The states come first.</param>
    /// <param name="chart">Draws the output at a position.</param>
    public static void AddOutputs(
        Findings findings,
        string stem,
        IReadOnlyList<Output> outputs,
        int states,
        IReadOnlyList<Output> asked,
        Func<int, Chart> chart
    )
    {
        if (states > 0)
        {
            findings.Figure($"{stem}-states", $"The states over time.{PanelsNote(states)}", () =>
                Panels(Enumerable.Range(0, states).Select(chart))
            );
        }

        if (asked.Count > 0)
        {
            findings.Figure(
                $"{stem}-of",
                $"{Wording.List(asked.Select(output => output.Name))} over time.{PanelsNote(asked.Count)}",
                () =>
                    Panels(
                        asked.Select(output => chart(outputs.ToList().FindIndex(other => other.Name == output.Name)))
                    )
            );
        }
    }

    /// <summary>One chart at full size, or the first <see cref="MaxPanels"/> as a grid.</summary>
    public static Chart Panels(IEnumerable<Chart> charts) =>
        charts.Take(MaxPanels).ToList() switch
        {
            [var only] => only,
            var several => new GridChart(several, several.Count is 2 or 4 ? 2 : 3),
        };

    /// <summary>One chart at full size, or all of them as a grid.</summary>
    public static Chart Multiples(IEnumerable<Chart> charts) =>
        charts.ToList() switch
        {
            [var only] => only,
            { Count: > 12 } many => new GridChart(many, 4),
            var several => new GridChart(several, several.Count is 2 or 4 ? 2 : 3),
        };

    public static string PanelsNote(int count) =>
        count > MaxPanels ? $" Only the first {MaxPanels} of {count} are drawn." : "";
}
