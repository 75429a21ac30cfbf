using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Numerics;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>What to vary, over what ranges, and what to watch.</summary>
internal sealed record SensitivitySettings : AnalysisSettings
{
    public const int DefaultSamples = 2000,
        MaxSamples = 1_000_000;
    public const double DefaultSpread = 0.2;

    /// <summary>Expressions. With none: the states if there is an <see cref="End"/>, else R0.</summary>
    public IReadOnlyList<string> Of { get; init; } = [];

    /// <summary>
    /// The names to vary. With none: all but the initial conditions, or with <see cref="FromPriors"/> the unknowns.
    /// </summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>Each value is varied by this share of itself, either way.</summary>
    public double Spread { get; init; } = DefaultSpread;

    /// <summary>Whether unknowns are drawn from their priors instead.</summary>
    public bool FromPriors { get; init; }

    /// <summary>Ranges that take the place of either.</summary>
    public IReadOnlyList<ParameterValues> Ranges { get; init; } = [];

    /// <summary>How far to follow what changes with time.</summary>
    public double? End { get; init; }

    public double? Every { get; init; }

    /// <summary>Null for the baseline.</summary>
    public Scenario? Scenario { get; init; }

    /// <summary>Whether what is followed over time is the scenario's value less the baseline's.</summary>
    public bool Difference { get; init; }

    /// <summary>Watches the margin by which it is met when it is due, unless there is a <see cref="Lever"/>.</summary>
    public Target? Target { get; init; }

    /// <summary>Watches the value that just meets its target.</summary>
    public Lever? Lever { get; init; }

    /// <summary>Watches the scenario's cost and effect over the baseline's.</summary>
    public Valuation? Valuation { get; init; }

    /// <summary>Whether one of those three is watched, in which case nothing else is by default.</summary>
    public bool HasOutcomes => Target is not null || Lever is not null || Valuation is not null;

    public int Samples { get; init; } = DefaultSamples;

    public long Seed { get; init; } = 1;
}
