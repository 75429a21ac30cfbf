using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;

namespace HepBayes.Analysis.Forecasting;

/// <param name="End">States run to this time, and series to the last period whose label is not after it.</param>
internal sealed record ForecastSettings(double End) : AnalysisSettings
{
    /// <summary>The time between the values of states; null for a round step.</summary>
    public double? Every { get; init; }

    /// <summary>Expressions to follow beside the states.</summary>
    public IReadOnlyList<Output> Extra { get; init; } = [];

    /// <summary>Those to compare with the baseline; null for all of the study's.</summary>
    public IReadOnlyList<Scenario>? Scenarios { get; init; }

    /// <summary>The cases before the first row, with which running totals begin.</summary>
    public double Before { get; init; }

    /// <summary>The most draws to use; null for <see cref="DefaultDraws"/>.</summary>
    public int? Draws { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>With 1,000 independent draws, the standard error of a probability is at most 0.016.</summary>
    public static int DefaultDraws(Model model) => Forecaster.IsLarge(model) ? 1000 : 4000;

    /// <summary>When the last target is due.</summary>
    public static double DefaultEnd(IEnumerable<Target> targets) =>
        targets.Max(target => (double?)target.By)
        ?? throw new InputException(
            ErrorCode.BadSetting,
            Setting.End.Place,
            $"{Setting.End} is required, as the study has no target.",
            $"Say how far to forecast, such as {Setting.End} 2030."
        );
}

/// <summary>The future under one scenario, or under none.</summary>
/// <param name="Outputs">For each of <see cref="Forecast.Outputs"/>, its spread at every time.</param>
/// <param name="Reproduction">Null if the model has no R0.</param>
/// <param name="Warnings">About states that go negative.</param>
/// <param name="Failures">The draws that could not be solved, and are left out.</param>
internal sealed record Future(
    string Name,
    Scenario? Scenario,
    Percentiles[][] Outputs,
    IReadOnlyList<SeriesForecast> Series,
    ReproductionForecast? Reproduction,
    int Failures,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>One for each of <see cref="ForecastSettings.Extra"/>.</summary>
    public required IReadOnlyList<ExpressionForecast> Expressions { get; init; }

    /// <summary>One for each of the study's targets.</summary>
    public required IReadOnlyList<TargetForecast> Targets { get; init; }
}

/// <summary>Draws carried forward in time.</summary>
/// <param name="Outputs">The states, summed over any groups, then the extra expressions.</param>
/// <param name="Futures">The baseline, then the scenarios.</param>
/// <param name="ThinnedToFit">Whether fewer draws were used than asked for, to keep within memory.</param>
internal sealed record Forecast(
    StudyDefinition Study,
    ForecastSettings Settings,
    int Draws,
    bool ThinnedToFit,
    double[] Times,
    IReadOnlyList<Output> Outputs,
    IReadOnlyList<Future> Futures,
    IReadOnlyList<HoldOut> HoldOuts
)
{
    /// <summary>How many of the <see cref="Outputs"/> are states.</summary>
    public required int States { get; init; }

    /// <summary>The times at which targets were read, which reach at least to the last that is due.</summary>
    public required double[] TargetTimes { get; init; }

    public Future Baseline => Futures[0];
}
