using HepBayes.Numerics;

namespace HepBayes.Inference.LeastSquares;

/// <summary>The results depend on the seed, the starts and the refits, and never on the threads.</summary>
internal sealed record LeastSquaresSettings : AnalysisSettings
{
    /// <summary>The estimate and the range of R0, and no more.</summary>
    public static LeastSquaresSettings Quick =>
        new()
        {
            Refits = 0,
            Profiles = false,
            Polish = false,
            PushUnknowns = false,
        };

    public long Seed { get; init; } = 1;

    /// <summary>How many descents search for the best fit.</summary>
    public int Starts { get; init; } = 48;

    /// <summary>
    /// The study's posterior, if it has one. The search goes on from any of these draws that fit better than it did.
    /// </summary>
    public Draws? Posterior { get; init; }

    /// <summary>
    /// Whether only to descend from the two draws of <see cref="Posterior"/> that fit best, and to follow no valley.
    /// </summary>
    public bool IsBrief { get; init; }

    /// <summary>How many bootstrap refits to make; 0 for none.</summary>
    public int Refits { get; init; } = 2000;

    public bool Profiles { get; init; } = true;

    /// <summary>
    /// Whether to refine a single best fit at a far tighter solver tolerance, which costs a second compilation.
    /// </summary>
    public bool Polish { get; init; } = true;

    /// <summary>
    /// Whether, where many fits are equally good, to push every unknown to the ends of its range among them, as R0
    /// always is.
    /// </summary>
    public bool PushUnknowns { get; init; } = true;
}
