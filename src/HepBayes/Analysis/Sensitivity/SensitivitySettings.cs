using HepBayes.Analysis.Forecasting;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>What to vary, over what ranges, and what to watch.</summary>
internal sealed record SensitivitySettings
{
    public const int UsualSamples = 2000,
        MostSamples = 1_000_000;
    public const double UsualSpread = 0.2;

    /// <summary>Expressions. With none: the states if there is an <see cref="End"/>, else R0.</summary>
    public IReadOnlyList<string> Of { get; init; } = [];

    /// <summary>The names to vary. With none: all but the initial conditions, or with <see cref="FromPriors"/> the unknowns.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>Each value is varied by this share of itself, either way.</summary>
    public double Spread { get; init; } = UsualSpread;

    /// <summary>Whether unknowns are drawn from their priors instead.</summary>
    public bool FromPriors { get; init; }

    /// <summary>Ranges that take the place of either.</summary>
    public IReadOnlyList<ParameterValues> Ranges { get; init; } = [];

    /// <summary>How far to follow what changes with time.</summary>
    public double? End { get; init; }

    public double? Every { get; init; }

    public int Samples { get; init; } = UsualSamples;

    public long Seed { get; init; } = 1;

    /// <summary>Zero for all cores.</summary>
    public int Threads { get; init; }
}
