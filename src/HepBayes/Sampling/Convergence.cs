using HepBayes.Sampling.Modes;
using HepBayes.Statistics;
using static System.FormattableString;

namespace HepBayes.Sampling;

/// <summary>Judges convergence, and words the reason when it is lacking.</summary>
internal static class Convergence
{
    /// <summary>With fewer draws than this in a chain, the diagnostics themselves cannot be trusted. Guessed.</summary>
    public const int MinDraws = 24;

    /// <summary>NaN if no quantity varies, or if there are too few draws to tell.</summary>
    public static double WorstEss(IEnumerable<QuantitySummary> summaries) =>
        LeastEffective(summaries)?.Ess ?? double.NaN;

    public static double WorstRhat(IEnumerable<QuantitySummary> summaries) =>
        LeastAgreed(summaries)?.Rhat ?? double.NaN;

    /// <summary>
    /// The share of the needed draws that exist, given that ESS grows, and R-hat's excess over 1 falls, in proportion.
    /// </summary>
    public static double Progress(IReadOnlyList<QuantitySummary> summaries, int ess)
    {
        var share = Math.Min(
            WorstEss(summaries) / ess,
            (QuantitySummary.RhatLimit - 1) / Math.Max(WorstRhat(summaries) - 1, 1e-9)
        );
        return double.IsNaN(share) ? 0 : Math.Min(share, 1);
    }

    public static string Explain(StopReason stop, bool inWarmup, IReadOnlyList<QuantitySummary> summaries, int ess)
    {
        var cause = stop == StopReason.Cancelled ? "The run was stopped" : "The time limit was reached";
        if (inWarmup)
        {
            return $"{cause} during warm-up, so the draws do not yet describe the posterior.";
        }

        var faults = new List<string>();
        if (LeastAgreed(summaries) is { Rhat: >= QuantitySummary.RhatLimit } split)
        {
            faults.Add(
                Invariant($"the chains disagree about {split.Name} (R-hat {split.Rhat:0.000}; it must be below 1.01)")
            );
        }

        if (LeastEffective(summaries) is { } scarce && scarce.Ess < ess)
        {
            faults.Add(Invariant($"{scarce.Name} has {Math.Floor(scarce.Ess)} effective draws of the {ess} needed"));
        }

        return faults.Count == 0
            ? $"{cause} before convergence was confirmed."
            : $"{cause} while {string.Join(" and ", faults)}.";
    }

    public static string Explain(ModeReport search)
    {
        var missed = search.Modes.First(mode => !mode.InDraws);
        return Invariant($"The draws lack a mode near {search.Place(missed)}, which holds about ")
            + Invariant(
                $"{100 * missed.Weight:G2}% of the posterior, and the chains could not move between the modes. "
            )
            + "Fit each mode by itself, with priors that leave the others out.";
    }

    private static QuantitySummary? LeastEffective(IEnumerable<QuantitySummary> summaries) =>
        summaries.Where(summary => summary.Varies).MinBy(summary => summary.Ess);

    private static QuantitySummary? LeastAgreed(IEnumerable<QuantitySummary> summaries) =>
        summaries.Where(summary => summary.Varies).MaxBy(summary => summary.Rhat);
}
