using System.Runtime.CompilerServices;

namespace HepBayes.Sampling;

/// <summary>What has been learned about the target's shape: all that the moves draw on. It never changes during a stage.</summary>
/// <param name="Chart">The standard coordinates.</param>
/// <param name="Mixture">An approximation of the target in them.</param>
/// <param name="Archive">Points spread like the target, one after another.</param>
internal sealed record Proposal(Chart Chart, Mixture Mixture, double[] Archive)
{
    public const int MaxComponents = 255;

    private const int ArchiveSize = 1024;

    /// <summary>Fits the points, which are worth <paramref name="effective"/> independent ones, starting from the last fit.</summary>
    public static Proposal Learn(WeightedPoints points, double effective, SamplerKind kind, Proposal? last, int iterations, Crew crew)
    {
        var (chart, standard) = Chart.Fit(points, effective, mayBend: kind == SamplerKind.Mixture, crew);
        var fitter = new MixtureFitter(standard, effective, crew);
        if (kind == SamplerKind.Haario)
        {
            return new(chart, fitter.Single(), []);
        }

        var labels = new int[points.Count];
        if (last is not null)
        {
            crew.Run(crew.Size, (_, part) => last.Label(points, labels, points.Count * part / crew.Size, points.Count * (part + 1) / crew.Size));
        }

        var dimension = points.Dimension;
        var pointsEach = 30 + (Knob.Get("each", 1.5) * Triangular.Size(dimension));
        var size = (int)Math.Clamp(effective / pointsEach, 2, Math.Min(Knob.Get("kmax", 127), 8 * dimension * dimension));
        var archive = new double[ArchiveSize * dimension];
        var chosen = Tempering.Resample(points.Weights, ArchiveSize, 0.5);
        for (var i = 0; i < ArchiveSize; i++)
        {
            points[chosen[i]].CopyTo(archive.AsSpan(i * dimension));
        }

        return new(chart, fitter.Fit(labels, size, iterations), archive);
    }

    /// <summary>Gives each point the component that is densest there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Label(WeightedPoints points, int[] labels, int start, int end)
    {
        Span<double> standard = stackalloc double[points.Dimension];
        Span<float> shares = stackalloc float[Mixture.ShareCount];
        for (var i = start; i < end; i++)
        {
            Chart.ToStandard(points[i], standard);
            Mixture.Shares(standard, shares);
            var best = 0;
            for (var k = 1; k < shares.Length; k++)
            {
                best = shares[k] > shares[best] ? k : best;
            }

            labels[i] = best;
        }
    }
}
