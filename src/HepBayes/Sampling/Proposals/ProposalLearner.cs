using HepBayes.Numerics;

namespace HepBayes.Sampling.Proposals;

/// <summary>Learns a proposal from points of the target.</summary>
/// <param name="points">The points, walker after walker.</param>
/// <param name="effective">How many independent points they are worth.</param>
/// <param name="workers">The threads.</param>
internal sealed class ProposalLearner(WeightedPoints points, double effective, WorkerPool workers)
{
    private const int ArchiveSize = 1024;
    private const int FewestComponents = 7;
    private const int MostComponents = 15;

    /// <summary>A flow that gains this much is not challenged by one that takes the coordinates in another order.</summary>
    private const double SettledGain = 1.2;

    private readonly int dimension = points.Dimension;

    /// <summary>The linear chart of a classic adaptive random walk.</summary>
    public Proposal Linear()
    {
        var (chart, whitened) = Chart.Fit(points, effective, mayBend: false, workers);
        return new(chart, new MixtureFitter(whitened, effective, workers).Single(), []);
    }

    /// <param name="last">The fit to start from.</param>
    /// <param name="training">The effort to spend on the flow; 0 for no flow.</param>
    /// <param name="tilt">
    /// A first fit shows where the mixture falls short of the target. A second gives those places more weight, by this power of the
    /// shortfall: a walker is held there in proportion to it, which costs more than the proposals that are wasted in covering them.
    /// </param>
    /// <param name="seed">Seeds the flow's training.</param>
    public Proposal Learn(Proposal? last, double training, double tilt, long seed)
    {
        var (chart, standard) = Chart.Fit(points, effective, mayBend: true, workers);
        if (training > 0 && dimension > 1)
        {
            (chart, standard) = WithFlow(chart, standard, last?.Chart, training, seed);
        }

        var labels = new int[points.Count];
        if (last is not null)
        {
            workers.ForEachItem(points.Count, i => labels[i] = last.Locate(points[i]).Densest);
        }

        var size = (int)
            Math.Clamp(effective / (30 + (1.5 * Triangular.Size(dimension))), FewestComponents, MostComponents);
        Mixture Fit(WeightedPoints given) =>
            Guards.Add(new MixtureFitter(given, effective, workers).Fit(labels, size), chart.Flow);
        var proposal = new Proposal(chart, Fit(standard), Archive());
        if (tilt == 0)
        {
            return proposal;
        }

        var logDensities = new double[points.Count];
        workers.ForEachItem(points.Count, i => (labels[i], logDensities[i]) = proposal.Locate(points[i]));
        var tilted = standard.Tilted(logDensities, tilt);

        // The points that are missed by far start a group of their own: they may be a mode that has yet to gain its weight.
        for (var i = 0; i < labels.Length; i++)
        {
            labels[i] = tilted.Weights[i] > 3 * standard.Weights[i] ? Mixture.MostComponents : labels[i];
        }

        return proposal with
        {
            Mixture = Fit(tilted),
        };
    }

    /// <summary>
    /// Trains the last flow further, in its own order. While it gains little, a fresh one in the chart's order may beat it.
    /// </summary>
    private (Chart, WeightedPoints) WithFlow(
        Chart chart,
        WeightedPoints whitened,
        Chart? last,
        double training,
        long seed
    )
    {
        var candidates = new List<(Chart Chart, WeightedPoints Whitened)>();
        if (last is { Flow.Conditionals.Length: > 0 })
        {
            var (ordered, own) = Chart.Fit(points, chart.Warp, last.Whitening.Order, workers);
            candidates.Add((ordered with { Flow = last.Flow }, own));
        }

        if (
            candidates.Count == 0
            || (last!.Flow.Gain < SettledGain && last.Whitening.Order[^2..].Except(chart.Whitening.Order[^2..]).Any())
        )
        {
            candidates.Add((chart, whitened));
        }

        Chart Trained(Chart start, WeightedPoints own) =>
            start with
            {
                Flow = start.Flow.Train(own, effective, training, seed, workers),
            };
        var (best, standard) = candidates
            .Select(given => (Chart: Trained(given.Chart, given.Whitened), given.Whitened))
            .MaxBy(trained => trained.Chart.Flow.Gain);
        workers.ForEachItem(points.Count, i => best.Flow.Invert(standard[i]));
        return (best, standard);
    }

    private double[] Archive()
    {
        var archive = new double[ArchiveSize * dimension];
        var chosen = Tempering.Resample(points.Weights, ArchiveSize, 0.5);
        for (var i = 0; i < ArchiveSize; i++)
        {
            points[chosen[i]].CopyTo(archive.AsSpan(i * dimension));
        }

        return archive;
    }
}
