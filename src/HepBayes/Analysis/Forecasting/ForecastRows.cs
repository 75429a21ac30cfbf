using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>The periods that one series is forecast for, with what is known of each.</summary>
/// <param name="Observed">For each period; NaN where there is no usable value.</param>
/// <param name="Fitted">How many periods there are up to the last that was fitted.</param>
/// <param name="Carried">
/// The columns that the likelihood reads and some period lacks. Each keeps its latest value there.
/// </param>
internal sealed record ForecastRows(
    Series Series,
    IReadOnlyList<Row> Rows,
    double[] Observed,
    int Fitted,
    IReadOnlyList<string> Carried
)
{
    /// <summary>Whether the series is itself a running total, so that its rows must not be added up.</summary>
    public bool IsCumulative { get; } =
        Series.Arguments.Find(Op.Cumulative).Length > 0 && Series.Arguments.Find(Op.Total).Length == 0;

    /// <summary>Whether the series is one cell or band of an <c>observe</c> line with groups.</summary>
    public bool IsCell => Series.Name != Series.ArrayName;

    /// <summary>
    /// Whether it is such a cell and is read at an instant, as a prevalence is. It has no running total, and nothing of
    /// it is averted.
    /// </summary>
    public bool IsLevel => IsCell && !Series.Arguments.Any(argument => argument.Has(Uses.Integral));

    /// <summary>The positions of the rows that have a value but were not fitted.</summary>
    public int[] HeldOut => [.. Enumerable.Range(Fitted, Rows.Count - Fitted).Where(i => !double.IsNaN(Observed[i]))];

    public static ForecastRows Of(StudyDefinition study, Series series, double end)
    {
        var rows = RowCalendar.Through(study, series, end);
        if (rows.Count == 0 || rows[^1].At < series.Rows[^1].At)
        {
            throw new InputException(
                ErrorCode.EndTooEarly,
                Setting.End.Place,
                $"{study.Timeline.Label(end)} is before the last fitted row, {series.Rows[^1].Label}.",
                $"Give a later time or date. {Setting.End} is the time at which to stop, not a length of time."
            );
        }

        var usable = series.Rows.Concat(series.HeldOut).ToHashSet(ReferenceEqualityComparer.Instance);
        double[] observed = [.. rows.Select(row => usable.Contains(row) ? row.Columns[series.Column] : double.NaN)];
        var carried = new List<string>();
        foreach (var name in series.Arguments.Find(Op.Column).Select(column => column.Name))
        {
            var column = series.Table.Columns.ToList().IndexOf(name);
            for (var i = 1; i < rows.Count; i++)
            {
                if (double.IsNaN(rows[i].Columns[column]))
                {
                    var values = rows[i].Columns;
                    rows[i] = rows[i] with
                    {
                        Columns = [.. values[..column], rows[i - 1].Columns[column], .. values[(column + 1)..]],
                    };
                    carried.Add(name);
                }
            }
        }

        return new(series, rows, observed, rows.Count(row => row.At <= series.Rows[^1].At), [.. carried.Distinct()]);
    }

    /// <summary>The observed running total, which is NaN from the first period without a value.</summary>
    public double[] ObservedTotals(double before)
    {
        var total = IsLevel ? double.NaN : before;
        return Array.ConvertAll(Observed, value => IsCumulative ? before + value : total += value);
    }
}
