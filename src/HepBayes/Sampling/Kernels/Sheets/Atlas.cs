using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// An approximation of a posterior that precise counts confine to a thin, curved sheet, as a mixture of patches. Since
/// a patch's coordinates hold the fitted values, the model itself supplies the curvature, and only the broad shape has
/// to be learned.
/// </summary>
/// <param name="Patches">Their weights sum to 1.</param>
/// <param name="SlideRate">How the rate of slides depends on a chain's place.</param>
internal sealed record Atlas(Patch[] Patches, LocalMoveRate SlideRate = default)
{
    public const int MaxPatches = 16;

    private readonly double[] weights = Array.ConvertAll(Patches, patch => patch.Shape.Weight);

    /// <summary>The patch at this quantile of the weights.</summary>
    public Patch Pick(double uniform) => Patches[Softmax.Pick(weights, uniform)];

    /// <summary>
    /// The log density with each patch's mean volume for its true one, which takes a solve for each stiff axis.
    /// </summary>
    public double LogDensity(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted) =>
        LogDensity(point, fitted, stackalloc double[Patches.Length]);

    /// <summary>Also writes each patch's share of it.</summary>
    public double LogDensity(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted, Span<double> shares)
    {
        for (var k = 0; k < shares.Length; k++)
        {
            var (logDensity, logClaim) = Patches[k].Locate(point, fitted);
            shares[k] = logDensity + logClaim + Patches[k].LogVolume;
        }

        return Softmax.FromLogs(shares);
    }
}
