using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes;

/// <summary>What <see cref="Study.Simulate"/> reports.</summary>
public sealed class SimulateOptions
{
    /// <summary>The time between values. Null for a round step.</summary>
    public double? Every { get; init; }

    /// <summary>Expressions in the model's names, to follow beside the states.</summary>
    public IReadOnlyList<string> Expressions { get; init; } = [];

    /// <summary>The name of one of the study's scenarios. Null for none.</summary>
    public string? Scenario { get; init; }

    /// <summary>Null for the baseline.</summary>
    internal static Scenario? OneScenario(StudyDefinition study, string? name) =>
        Scenarios.Named(study, name is null ? [] : [name]) switch
        {
            [] => null,
            [var only] => only,
            _ => throw new ArgumentException($"'{name}' is several scenarios. Ask for one at a time.", nameof(name)),
        };

    internal SimulationSettings ToSettings(StudyDefinition study, double end) =>
        new(Require.Finite(end))
        {
            Every = Require.PositiveOrNull(Every),
            Extra = Output.ParseExtra(study.Model, Expressions),
            Scenarios = [OneScenario(study, Scenario)],
        };
}
