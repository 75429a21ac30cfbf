using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Transport;

/// <summary>Learns a proposal from points of the target.</summary>
/// <param name="points">The points, chain after chain.</param>
/// <param name="effective">How many independent points they are worth.</param>
/// <param name="workers">The threads.</param>
internal sealed class ProposalLearner(WeightedPoints points, double effective, WorkerPool workers)
{
    /// <summary>The effective draws that a component needs, besides those for its covariance. Guessed.</summary>
    private const int DrawsPerComponent = 30;

    /// <summary>And for each entry of that covariance. Guessed.</summary>
    private const double DrawsPerEntry = 1.5;

    /// <summary>A point whose weight the tilt raises by this factor is missed by far. Guessed.</summary>
    private const double FarMiss = 3;

    /// <summary>Gives a million differences, and keeps a checkpoint small. Guessed.</summary>
    private const int ArchiveSize = 1024;

    /// <summary>Enough for a few modes or a bend, however few the draws. Guessed.</summary>
    private const int MinComponents = 7;

    /// <summary>With the defensive one, these fill one vector.</summary>
    private const int MaxComponents = 15;

    /// <summary>A flow that gains this much is not challenged by one in another order. Guessed.</summary>
    private const double SettledGain = 1.2;

    private readonly int dimension = points.Dimension;

    /// <summary>The linear map of a classic adaptive random walk.</summary>
    public Proposal Linear()
    {
        var (map, whitened) = TransportMap.Fit(points, effective, mayBend: false, workers);
        return new(map, new MixtureFitter(whitened, effective, workers).Single(), []);
    }

    /// <param name="last">The fit to start from.</param>
    /// <param name="training">The effort to spend on the flow; 0 for no flow.</param>
    /// <param name="tilt">
    /// A first fit shows where the mixture falls short of the target. A second gives those places more weight, by this
    /// power of the shortfall: a chain is held there in proportion to it, which costs more than the proposals that are
    /// wasted in covering them.
    /// </param>
    /// <param name="seed">Seeds the flow's training.</param>
    public Proposal Learn(Proposal? last, double training, double tilt, long seed)
    {
        var (map, standard) = TransportMap.Fit(points, effective, mayBend: true, workers);
        if (training > 0 && dimension > 1)
        {
            (map, standard) = WithFlow(map, standard, last?.Map, training, seed);
        }

        var labels = last is null ? new int[points.Count] : DensestComponents(last);
        var size = (int)
            Math.Clamp(
                effective / (DrawsPerComponent + (DrawsPerEntry * Triangular.Size(dimension))),
                MinComponents,
                MaxComponents
            );
        Mixture Fit(WeightedPoints given) =>
            DefensiveComponents.Add(new MixtureFitter(given, effective, workers).Fit(labels, size), map.Flow);
        var proposal = new Proposal(map, Fit(standard), Archive());
        if (tilt == 0)
        {
            return proposal;
        }

        var logDensities = new double[points.Count];
        workers.ForEachItem(points.Count, i => (labels[i], logDensities[i]) = proposal.Mixture.Locate(standard[i]));
        var tilted = standard.Tilted(logDensities, tilt);

        // The points that are missed by far start a group of their own: they may be a mode that has yet to gain its
        // weight.
        for (var i = 0; i < labels.Length; i++)
        {
            labels[i] = tilted.Weights[i] > FarMiss * standard.Weights[i] ? Mixture.MaxComponents : labels[i];
        }

        return proposal with
        {
            Mixture = Fit(tilted),
        };
    }

    /// <summary>
    /// Trains the last flow further, in its own order. While it gains little, a fresh one in the map's order may beat
    /// it.
    /// </summary>
    private (TransportMap, WeightedPoints) WithFlow(
        TransportMap map,
        WeightedPoints whitened,
        TransportMap? last,
        double training,
        long seed
    )
    {
        var candidates = new List<(TransportMap Map, WeightedPoints Whitened)>();
        if (last is { Flow.Conditionals.Length: > 0 })
        {
            var (ordered, own) = TransportMap.Fit(points, map.Splines, last.Whitening.Order, workers);
            candidates.Add((ordered with { Flow = last.Flow }, own));
        }

        if (
            candidates.Count == 0
            || (last!.Flow.Gain < SettledGain && last.Whitening.Order[^2..].Except(map.Whitening.Order[^2..]).Any())
        )
        {
            candidates.Add((map, whitened));
        }

        TransportMap Trained(TransportMap start, WeightedPoints own) =>
            start with
            {
                Flow = start.Flow.Train(own, effective, training, seed, workers),
            };
        var (best, standard) = candidates
            .Select(given => (Map: Trained(given.Map, given.Whitened), given.Whitened))
            .MaxBy(trained => trained.Map.Flow.Gain);
        workers.ForBatches(points.Count, (first, count) =>
            best.Flow.Invert(standard.Slice(first, count), standard.LogDensities.AsSpan(first, count))
        );
        return (best, standard);
    }

    private int[] DensestComponents(Proposal last)
    {
        var labels = new int[points.Count];
        workers.ForBatches(points.Count, (first, count) =>
        {
            var standards = new double[count * dimension];
            last.Map.ToStandards(points.Slice(first, count), standards, stackalloc double[count]);
            for (var p = 0; p < count; p++)
            {
                labels[first + p] = last.Mixture.Locate(standards.AsSpan(p * dimension, dimension)).Densest;
            }
        });
        return labels;
    }

    private double[] Archive()
    {
        var archive = new double[ArchiveSize * dimension];
        var chosen = Resampling.Systematic(points.Weights, ArchiveSize, 0.5);
        for (var i = 0; i < ArchiveSize; i++)
        {
            points[chosen[i]].CopyTo(archive.AsSpan(i * dimension));
        }

        return archive;
    }
}
