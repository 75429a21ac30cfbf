namespace HepBayes.Sampling.Modes;

/// <summary>A part of the posterior that a gap in the draws sets apart.</summary>
/// <param name="Weight">
/// Its share of the draws, or of the posterior by importance sampling if it lacks its draws.
/// </param>
/// <param name="At">The unknowns at its highest peak.</param>
internal sealed record Mode(double Weight, bool InDraws, IReadOnlyDictionary<string, double> At);

/// <summary>How wide the search for modes was, and what it found.</summary>
/// <param name="Populations">The groups of chains that came from the prior apart.</param>
/// <param name="Evaluations">All the search's solves, scans included.</param>
/// <param name="Modes">Heaviest first. Empty if there is only one.</param>
/// <param name="DifferIn">The unknowns that best tell the modes apart.</param>
internal sealed record ModeReport(
    int Populations,
    int Climbs,
    long ScanPoints,
    long Evaluations,
    IReadOnlyList<Mode> Modes,
    IReadOnlyList<string> DifferIn
)
{
    /// <summary>Such as "P = 12.01, a = 0.3".</summary>
    public string Place(Mode mode) =>
        string.Join(
            ", ",
            DifferIn.Select(name =>
                FormattableString.Invariant($"{name} = {mode.At.GetValueOrDefault(name, double.NaN):G4}")
            )
        );
}
