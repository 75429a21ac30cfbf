using HepBayes.Analysis.Forecasting;

namespace HepBayes;

/// <summary>One observed series in a <see cref="Prediction"/>. Each list has an item for every period.</summary>
public sealed class PredictedSeries
{
    internal PredictedSeries(SeriesForecast series)
    {
        Periods = [.. series.Rows.Rows.Select(row => row.Label)];
        Observed = [.. series.Rows.Observed];
        Expected = IntervalEstimate.OfEach(series.Count);
        Predicted = IntervalEstimate.OfEach(series.Predicted);
        ExpectedTotal = IntervalEstimate.OfEach(series.Total);
        Averted = series.Averted is null ? null : IntervalEstimate.Of(series.Averted.Cases);
    }

    /// <summary>Labels such as <c>2015</c> or <c>2015-03</c>, from the first row of data to the end.</summary>
    public IReadOnlyList<string> Periods { get; }

    /// <summary>The data, with NaN where there are none.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>The model's value.</summary>
    public IReadOnlyList<IntervalEstimate> Expected { get; }

    /// <summary>An observation, which adds its noise.</summary>
    public IReadOnlyList<IntervalEstimate> Predicted { get; }

    /// <summary>The running total of the model's values, summed within each draw.</summary>
    public IReadOnlyList<IntervalEstimate> ExpectedTotal { get; }

    /// <summary>The cases that the scenario saves by the end. Null without one, or if it begins later.</summary>
    public IntervalEstimate? Averted { get; }
}
