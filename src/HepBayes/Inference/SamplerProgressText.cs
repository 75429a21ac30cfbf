using HepBayes.Sampling;
using static System.FormattableString;

namespace HepBayes.Inference;

internal static class SamplerProgressText
{
    /// <summary>The sampler's progress in a user's words.</summary>
    public static ProgressUpdate ToUpdate(this SamplerProgress now)
    {
        var stage = now.Phase switch
        {
            SamplerPhase.Tempering or SamplerPhase.Descending => "Finding the posterior",
            SamplerPhase.Learning => "Learning its shape",
            _ => "Sampling",
        };
        var detail = double.IsNaN(now.WorstEss) ? "" : Invariant($"(ESS {now.WorstEss:F0}, R-hat {now.WorstRhat:F3})");
        return new(stage, now.Fraction, detail);
    }
}
