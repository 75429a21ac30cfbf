using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Modes;

namespace HepBayes.Runs;

/// <summary>How a run ended, as run.json records it.</summary>
/// <param name="Reason">Why it has not converged; null if it has.</param>
/// <param name="Thin">A chain's proposals for each draw kept.</param>
internal sealed record RunOutcome(
    string? Reason,
    IReadOnlyList<string> Warnings,
    int Thin,
    Effort Warmup,
    Effort Sampling,
    IReadOnlyList<MoveAcceptance> Acceptance
)
{
    public bool Converged => Reason is null;

    /// <summary>What was skipped, reordered or assumed in reading the study's tables.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Sentences that belong beside R0. Those that are warnings are among the warnings too.</summary>
    public IReadOnlyList<string> R0Notes { get; init; } = [];

    /// <summary>Sentences on what the data determine and how far the answer can be trusted.</summary>
    public IReadOnlyList<string> Trust { get; init; } = [];

    /// <summary>The least-squares point for every quantity that has one.</summary>
    public IReadOnlyDictionary<string, double> LeastSquares { get; init; } = new Dictionary<string, double>();

    /// <summary>What to know about that point, such as that others fit equally well.</summary>
    public IReadOnlyList<string> LeastSquaresNotes { get; init; } = [];

    /// <summary>Null unless the draws come from Hamiltonian paths.</summary>
    public PathReport? Paths { get; init; }

    /// <summary>Null for a run that stopped in warm-up, or that an older release made.</summary>
    public ModeReport? Search { get; init; }

    public double TotalSeconds { get; init; }

    /// <summary>The rows of draws.csv, by which a file that was cut short is known.</summary>
    public int? Draws { get; init; }

    public static RunOutcome Of(StudyDefinition study, FitResult fit)
    {
        var result = fit.Result;
        return new(result.Reason, fit.Warnings, result.Thin, result.Warmup, result.Sampling, result.Acceptance)
        {
            Draws = result.Draws,
            Search = result.Search,
            Notes = [.. study.Tables.SelectMany(table => table.Remarks).Distinct()],
            R0Notes = fit.R0Notes,
            Paths = result.Paths,
        };
    }
}
