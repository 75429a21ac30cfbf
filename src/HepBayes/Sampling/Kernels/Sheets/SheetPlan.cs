using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Sheets;

internal enum SheetUse
{
    None,

    /// <summary>The atlas and the flow are both learned and used, which shows the better one.</summary>
    Shared,

    /// <summary>The atlas does the work, and no flow is learned.</summary>
    Leading,
}

/// <summary>
/// Whether chains visit the atlas, and how far they slide there. The tuning numbers of this folder are guessed.
/// </summary>
/// <param name="Use">The atlas's part in the stage.</param>
/// <param name="Step">A slide's step.</param>
/// <param name="Solves">What a visit takes.</param>
/// <param name="Worth">
/// The effective draws that a solve is expected to give. For independence draws that is about the square of their
/// acceptance rate.
/// </param>
internal sealed record SheetPlan(
    SheetUse Use = SheetUse.None,
    double Step = 0.4,
    double Solves = 80,
    double Worth = SheetPlan.DefaultWorth
)
{
    public const string JumpName = "sheet-jump",
        SlideName = "sheet-slide";

    /// <summary>The sweeps from one visit to the next.</summary>
    public const int Every = 3;

    /// <summary>The jumps that end a visit.</summary>
    public const int Jumps = 4;

    /// <summary>The mean number of slides before them.</summary>
    public const double Slides = 1.5;

    /// <summary>
    /// An atlas is first tried below this acceptance, squared. Measured on four age groups, 5 seeds: from 8% it could
    /// displace a flow that was still learning, at twice the cost.
    /// </summary>
    private const double DefaultWorth = 0.044 * 0.044;

    private const double WantedAcceptance = 0.35;

    public double SolvesPerSweep => Use == SheetUse.None ? 0 : Solves / Every;

    public static bool IsDue(Chain chain) => chain.Sweeps / Every > chain.State<SheetState>().Work.Visits;

    /// <summary>The plan for the next stage, from the last one's independence draws and visits.</summary>
    /// <param name="hadFlow">
    /// Whether those draws had the help of a flow, without which their failure says little.
    /// </param>
    public SheetPlan Tuned(Tally independent, bool hadFlow, SheetWork work)
    {
        var rival = Math.Pow(independent.Rate, 2);
        if (work.Visits == 0)
        {
            // An atlas that lost is given another chance in time.
            return this with
            {
                Use = hadFlow && rival < Worth ? SheetUse.Shared : Use,
                Worth = Math.Min(DefaultWorth, 1.2 * Worth),
            };
        }

        var worth = Math.Pow(work.Jumps.Rate, 2) * (work.Jumps + work.Slides).Proposed / work.Solves;
        return new(
            worth > 2 * rival ? SheetUse.Leading
                : worth > rival ? SheetUse.Shared
                : SheetUse.None,
            Math.Clamp(Step * Math.Clamp(work.Slides.Rate / WantedAcceptance, 0.5, 1.5), 1e-3, 1),
            (double)work.Solves / work.Visits,
            worth
        );
    }
}
