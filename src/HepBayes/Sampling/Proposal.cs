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

    /// <summary>The linear chart of a classic adaptive random walk.</summary>
    public static Proposal Linear(WeightedPoints points, double effective, Crew crew)
    {
        var (chart, whitened) = Chart.Fit(points, effective, mayBend: false, [.. Enumerable.Range(0, points.Dimension)], crew);
        return new(chart, new MixtureFitter(whitened, effective, crew).Single(), []);
    }

    /// <param name="points">Points from the target, walker after walker.</param>
    /// <param name="effective">How many independent points they are worth.</param>
    /// <param name="last">The fit to start from.</param>
    /// <param name="training">The effort to spend on the flow; 0 for no flow.</param>
    /// <param name="seed">Seeds the flow's training.</param>
    /// <param name="crew">The threads.</param>
    public static Proposal Learn(WeightedPoints points, double effective, Proposal? last, double training, long seed, Crew crew)
    {
        var (dimension, flow) = (points.Dimension, last?.Chart.Flow ?? Flow.Identity);
        if (Knob.Get("pooldump", 0) > 0)
        {
            File.WriteAllBytes("/tmp/w/sampler-lab/pool.bin", System.Runtime.InteropServices.MemoryMarshal.AsBytes<double>([effective, .. points.Weights, .. points.Values]));
        }

        flow = flow.Gain > Knob.Get("settle", 0.6) ? flow : Flow.Identity;
        var order = flow.Conditionals.Length > 0 ? last!.Chart.Whitening.Order : null;
        var (labels, logDensities) = (new int[points.Count], new double[points.Count]);
        if (last is not null)
        {
            crew.ForEach(points.Count, i => (labels[i], logDensities[i]) = last.Locate(points[i]));
        }

        var (chart, standard) = Chart.Fit(points, effective, mayBend: true, order, crew);
        if (training > 0 && dimension > 1)
        {
            chart = chart with { Flow = flow.Train(last is null ? standard : standard.Tilted(logDensities, Knob.Get("ftilt", 0)), effective, training, seed, crew) };
            crew.ForEach(points.Count, i => chart.Flow.Invert(standard[i]));
            Knob.Log("  order " + string.Join(" ", chart.Whitening.Order));
        }

        var pointsEach = 30 + (Knob.Get("each", 1.5) * Triangular.Size(dimension));
        var size = (int)Math.Clamp(effective / pointsEach, Knob.Get("kmin", 5), Math.Min(Knob.Get("kmax", 15), 8 * dimension * dimension));
        var plain = new Proposal(chart, new MixtureFitter(standard, effective, crew).Fit(labels, size, (int)Knob.Get("iter", 3)), Choose(points));
        crew.ForEach(points.Count, i => (labels[i], logDensities[i]) = plain.Locate(points[i]));
        var tilted = standard.Tilted(logDensities, Knob.Get("tilt", 0.7));
        return plain with { Mixture = new MixtureFitter(tilted, effective, crew).Fit(labels, size, (int)Knob.Get("iter", 3)) };
    }

    private static double[] Choose(WeightedPoints points)
    {
        var archive = new double[ArchiveSize * points.Dimension];
        var chosen = Tempering.Resample(points.Weights, ArchiveSize, 0.5);
        for (var i = 0; i < ArchiveSize; i++)
        {
            points[chosen[i]].CopyTo(archive.AsSpan(i * points.Dimension));
        }

        return archive;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Densest, double LogDensity) Locate(ReadOnlySpan<double> point)
    {
        Span<double> standard = stackalloc double[point.Length];
        Span<float> shares = stackalloc float[Mixture.ShareCount];
        var logJacobian = Chart.ToStandard(point, standard);
        var logDensity = Mixture.LogDensity(standard, shares) - logJacobian;
        var best = 0;
        for (var k = 1; k < shares.Length; k++)
        {
            best = shares[k] > shares[best] ? k : best;
        }

        return (best, logDensity);
    }
}
