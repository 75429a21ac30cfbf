using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// What has been learned about the target's shape: all that the moves draw on. It never changes during a stage.
/// </summary>
/// <param name="Map">The standard coordinates.</param>
/// <param name="Mixture">An approximation of the target in them.</param>
/// <param name="Archive">Points spread like the target, one after another.</param>
internal sealed record Proposal(TransportMap Map, Mixture Mixture, double[] Archive)
{
    /// <summary>
    /// The mixture's densest component at a point, and its log density there in the target's coordinates.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Densest, double LogDensity) Locate(ReadOnlySpan<double> point)
    {
        Span<double> standard = stackalloc double[point.Length];
        var logJacobian = Map.ToStandard(point, standard);
        var (densest, logDensity) = Mixture.Locate(standard);
        return (densest, logDensity - logJacobian);
    }
}
