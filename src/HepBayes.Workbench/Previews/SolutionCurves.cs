using HepBayes.Analysis.Forecasting;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Solving;

namespace HepBayes.Workbench.Previews;

/// <summary>The model's value for each row of the data, and its states over time, summed over any groups.</summary>
internal sealed class SolutionCurves
{
    private const int Steps = 200;
    private const int MaxStates = 24;

    private readonly StudyDefinition study;
    private readonly Output[] states;
    private readonly Period[] grid;
    private readonly Simulator? simulator;
    private readonly bool hasDates;

    public SolutionCurves(StudyDefinition study, IReadOnlyList<Parameter> inputs, string until)
    {
        this.study = study;
        var end = until.Length > 0 ? study.TimeOf(new(until, Setting.End.Place)) : UsualEnd(study);
        states = [.. Output.StateTotals(study.Model).Take(MaxStates)];
        grid = TimeGrid.Of(study, end, null, Steps);
        hasDates = TimeCharts.Axis(study, study.Model.Start, end).Format is not null;
        List<Readout> readouts =
        [
            .. study.Series.Select(one => new Readout([one.Fitted], one.Rows, one.Table.Columns)),
        ];
        if (states.Length > 0)
        {
            readouts.Add(new([.. states.Select(state => state.Value)], grid));
        }

        simulator = readouts.Count == 0 ? null : new(study.Model, inputs, readouts);
    }

    /// <summary>The end of the data or the last target, or else a span that suits the unit.</summary>
    public static double UsualEnd(StudyDefinition study) =>
        study.LastTime
        ?? study.Targets.Max(target => (double?)target.By)
        ?? study.Model.Start + (study.Unit == TimeUnit.Days ? 365 : 100);

    public object At(double[] values)
    {
        var solved = simulator?.SolveOne(values) ?? [];
        var first = 0;
        var series = new List<object>();
        foreach (var one in study.Series)
        {
            series.Add(
                new
                {
                    one.Name,
                    Line = one.ArrayName,
                    Times = one.Rows.Select(row => Time(row.At)),
                    Labels = one.Rows.Select(row => row.FullLabel),
                    Observed = one.Values,
                    Fitted = solved[first..(first + one.Rows.Count)],
                }
            );
            first += one.Rows.Count;
        }

        var onGrid = solved[first..];
        return new
        {
            series,
            TimeLabel = TimeCharts.Axis(study, grid[0].At, grid[^1].At).Label,
            Times = grid.Select(row => Time(row.At)),
            States = states.Select(
                (state, i) => new { state.Name, Values = Ensemble.Column(onGrid, states.Length, i) }
            ),
        };
    }

    /// <summary>A number, or a date and hour as plotly.js reads them.</summary>
    private object Time(double time)
    {
        if (!hasDates || study.Timeline.ToDate(time) is not { } day)
        {
            return time;
        }

        var (begin, end) = (TimeOf(day), TimeOf(day.AddDays(1)));
        return day.ToDateTime(default).AddDays(Math.Clamp((time - begin) / (end - begin), 0, 1));
    }

    private double TimeOf(DateOnly day) => study.Timeline.ToTime(Moment.Of(day), study.Model.Place);
}
