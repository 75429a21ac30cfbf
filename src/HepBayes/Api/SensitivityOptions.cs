using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes;

/// <summary>What <see cref="Study.Sensitivity"/> varies, and what it watches.</summary>
public sealed class SensitivityOptions
{
    private static readonly SensitivitySettings Default = new();

    /// <summary>What to watch. With none: the states if there is an <see cref="End"/>, and otherwise R0.</summary>
    public IReadOnlyList<string> Expressions { get; init; } = [];

    /// <summary>
    /// What to vary. With none: all but the initial conditions, or with <see cref="FromPriors"/> the unknowns.
    /// </summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>Each parameter is varied by this share of its value, either way.</summary>
    public double Spread { get; init; } = Default.Spread;

    /// <summary>Whether the unknowns are drawn from their priors instead.</summary>
    public bool FromPriors { get; init; }

    /// <summary>Finite ranges, each of which takes the place of either for one parameter.</summary>
    public IReadOnlyList<Variable> Ranges { get; init; } = [];

    /// <summary>How far to follow what changes with time.</summary>
    public double? End { get; init; }

    /// <summary>The time between values. Null for a round step.</summary>
    public double? Every { get; init; }

    /// <summary>The size of the Latin hypercube sample.</summary>
    public int Samples { get; init; } = Default.Samples;

    /// <summary>The same seed gives the same results.</summary>
    public long Seed { get; init; } = Default.Seed;

    /// <summary>The number of threads. The default is one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    internal SensitivitySettings ToSettings(Model model, CancellationToken cancellation)
    {
        ParameterValues Range(Variable range) =>
            new(
                model.Get(range.Name, Setting.Ranges.Place),
                [Require.Finite(range.Lower), Require.Finite(range.Upper)]
            );
        return new()
        {
            Of = Expressions,
            Parameters = Parameters,
            Spread = Require.Within(Spread, 1e-6, 1),
            FromPriors = FromPriors,
            Ranges = [.. Ranges.Select(Range)],
            End = End is { } end ? Require.Finite(end) : null,
            Every = Require.PositiveOrNull(Every),
            Samples = Require.Within(Samples, 1, SensitivitySettings.MaxSamples),
            Seed = Seed,
            Threads = Require.Within(Threads, 1, int.MaxValue),
            Cancellation = cancellation,
        };
    }
}
