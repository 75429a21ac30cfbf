using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes;

/// <summary>What <see cref="Posterior.Forecast"/> reports.</summary>
public sealed class ForecastOptions
{
    /// <summary>The time between the values of states. Null for a round step.</summary>
    public double? Every { get; init; }

    /// <summary>Expressions in the model's names, to follow beside the states.</summary>
    public IReadOnlyList<string> Expressions { get; init; } = [];

    /// <summary>The name of one of the study's scenarios. Null for none.</summary>
    public string? Scenario { get; init; }

    /// <summary>The cases before the first row, with which the running totals of a single series begin.</summary>
    public double CasesBefore { get; init; }

    /// <summary>The same seed gives the same results.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The number of threads. The default is one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    internal ForecastSettings ToSettings(StudyDefinition study, double end, CancellationToken cancellation) =>
        new(Require.Finite(end))
        {
            Every = Require.PositiveOrNull(Every),
            Extra = Output.ParseExtra(study.Model, Expressions),
            Scenarios = SimulateOptions.OneScenario(study, Scenario) is { } scenario ? [scenario] : [],
            Before = Require.Within(CasesBefore, 0, double.MaxValue),
            Seed = Seed,
            Threads = Require.Within(Threads, 1, int.MaxValue),
            Cancellation = cancellation,
        };
}
