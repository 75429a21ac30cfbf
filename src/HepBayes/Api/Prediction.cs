using HepBayes.Analysis.Forecasting;

namespace HepBayes;

/// <summary>A posterior carried forward under one scenario, or none, as medians with 95% intervals.</summary>
public sealed class Prediction
{
    internal Prediction(Forecast forecast, IEnumerable<string> ofPosterior)
    {
        var future = forecast.Futures[^1];
        var failures = forecast.Futures.Max(one => one.Failures);
        Times = forecast.Times.AsReadOnly();
        Values = forecast
            .Outputs.Select(output => output.Name)
            .Zip(future.Outputs.Select(IntervalEstimate.OfEach))
            .ToByName();
        Series = future.Series.Select(series => (series.Rows.Series.Name, new PredictedSeries(series))).ToByName();
        TargetProbabilities = future.Targets.Select(one => (one.Target.Name, one.Probability)).ToByName();
        TargetTimes = future.Targets.Select(one => (one.Target.Name, IntervalEstimate.Of(one.Time))).ToByName();
        Warnings =
        [
            .. ofPosterior.Union(forecast.Study.Warnings),
            .. forecast.Settings.Extra.SelectMany(output => output.Warnings),
            .. future.Warnings,
            .. failures == 0 ? [] : new[] { $"{failures} draws could not be solved, and are left out." },
            .. future
                .Series.SelectMany(series => series.Rows.Carried)
                .Select(column => $"Periods without a value for the column '{column}' keep the latest one."),
        ];
    }

    /// <summary>From the model's start to the end that was asked for.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>
    /// Each state, summed over any groups, and then each expression, at every one of the <see cref="Times"/>.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<IntervalEstimate>> Values { get; }

    /// <summary>Each observed series, period by period.</summary>
    public IReadOnlyDictionary<string, PredictedSeries> Series { get; }

    /// <summary>For each of the study's targets, the probability that it holds when it is due.</summary>
    public IReadOnlyDictionary<string, double> TargetProbabilities { get; }

    /// <summary>When each target is first met. A figure is infinite if that is later than was followed.</summary>
    public IReadOnlyDictionary<string, IntervalEstimate> TargetTimes { get; }

    /// <summary>What to know before trusting it, beginning with the posterior's own warnings.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
