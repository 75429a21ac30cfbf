using HepBayes.Numerics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// How many leapfrog steps a path takes, and how large they are. Neither depends on where the chain is.
/// </summary>
internal static class StepControl
{
    /// <summary>
    /// Paths are up to this share longer or shorter than their mean, and steps larger or smaller. Guessed.
    /// </summary>
    private const double LengthJitter = 0.6,
        SizeJitter = 0.15;

    /// <summary>
    /// This share of paths takes steps up to ten times smaller, which can leave a narrow place. Guessed.
    /// </summary>
    private const double CautiousShare = 0.05,
        SmallestFactor = 0.1;

    /// <summary>
    /// Every so many paths go their whole length in finer steps, which enter and leave the narrow arms of a posterior.
    /// Without them, the slowest of a few runs on 40 unknowns took four times the usual work.
    /// </summary>
    private const double FineEvery = 4,
        FineFactor = 0.4;

    /// <summary>The chance of acceptance that steps are tuned for. The second is Stan's.</summary>
    private const double AcceptanceInDescent = 0.65,
        Acceptance = 0.8;

    /// <summary>
    /// A path whose error in energy is gross counts this much against its step size. On a normal target there is none.
    /// Where curvature varies, chains stick unless steps are smaller than the mean acceptance asks.
    /// </summary>
    private const double GrossError = 5,
        GrossPenalty = 6;

    /// <summary>
    /// What a path counts as that ends where there is no density. Smaller steps help it only a little.
    /// </summary>
    private const double BlockedError = 1;

    /// <summary>Leapfrog steps are unstable beyond 2 under a perfect metric.</summary>
    private const double MinSize = 1e-12,
        MaxSize = 3;

    /// <summary>
    /// Lengths vary, so that no direction always comes full circle. The golden ratio spreads them evenly.
    /// </summary>
    public static int Steps(double mean, long sweep)
    {
        var share = ((sweep * (Math.Sqrt(5) - 1) / 2) + 0.5) % 1;
        return Math.Max(1, (int)Math.Round(mean / Fineness(sweep) * (1 + (LengthJitter * ((2 * share) - 1)))));
    }

    public static double Jittered(double stepSize, long sweep, RandomStream random) =>
        random.NextDouble() < CautiousShare
            ? Fineness(sweep) * stepSize * Math.Pow(SmallestFactor, random.NextDouble())
            : Fineness(sweep) * stepSize * (1 + (SizeJitter * ((2 * random.NextDouble()) - 1)));

    /// <summary>
    /// A Robbins-Monro step on the logarithm of the size, bold in the descent and fading within a stage.
    /// </summary>
    public static double Tuned(double stepSize, double? energyError, SamplerPhase phase, long sweep)
    {
        var error = energyError ?? BlockedError;
        var chance = double.IsNaN(error) ? 0 : Math.Exp(Math.Min(0, -error));
        var penalty = error < GrossError ? 0 : GrossPenalty;
        var change = phase switch
        {
            _ when Fineness(sweep) < 1 => 0,
            SamplerPhase.Descending => (chance - AcceptanceInDescent) * 12 / (8 + sweep),
            SamplerPhase.Learning => (chance - Acceptance - penalty) * 4 / (16 + sweep),
            _ => 0,
        };
        return Math.Clamp(stepSize * Math.Exp(change), MinSize, MaxSize);
    }

    private static double Fineness(long sweep) => (sweep + 1) % FineEvery == 0 ? FineFactor : 1;
}
