using HepBayes.Numerics;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>Fits an atlas to a sample by expectation-maximisation.</summary>
/// <param name="sample">The sites.</param>
/// <param name="effective">How many independent points they are worth.</param>
/// <param name="workers">The threads.</param>
internal sealed class AtlasLearner(JacobianSample sample, double effective, WorkerPool workers)
{
    private const int Rounds = 6;
    private const double MinShare = 0.02;
    private const int MinMembers = 4;

    /// <summary>
    /// The last rounds give more weight to the sites that the atlas underrates, by this power of the shortfall.
    /// </summary>
    private const double Tilt = 0.3;

    /// <summary>The last tenth, which are of other chains, are held out to show what logRatios to expect.</summary>
    private readonly Site[] sites = sample.Sites[..(sample.Sites.Length * 9 / 10)];
    private readonly int dimension = sample.Scales.Length;

    /// <summary>For each site, each patch's share of it.</summary>
    private double[][] shares = [];
    private double[] weights = [];

    /// <summary>Null if there are too few sites.</summary>
    /// <param name="last">The atlas whose grouping to start from.</param>
    public Atlas? Learn(Atlas? last)
    {
        var total = sites.Sum(site => site.Weight);
        (shares, weights) = (
            Array.ConvertAll(sites, _ => new double[Atlas.MaxPatches]),
            Array.ConvertAll(sites, site => site.Weight / total)
        );
        Group(last, (int)Math.Clamp(effective / (30 + Triangular.Size(dimension)), 8, 12));
        var atlas = Maximise();
        for (var round = 1; round <= Rounds && atlas is not null; round++)
        {
            var logDensities = Expect(atlas);
            if (round == Rounds - 1)
            {
                var points = new WeightedPoints(dimension, [], weights)
                {
                    LogDensities = Array.ConvertAll(sites, site => site.LogDensity),
                };
                weights = points.Tilted(logDensities, Tilt).Weights;
            }

            atlas = Maximise();
        }

        return atlas is null ? null : atlas with { SlideRate = RateOf(atlas) };
    }

    private LocalMoveRate RateOf(Atlas atlas)
    {
        var logRatios = sample
            .Sites.Skip(sites.Length)
            .Select(site => site.LogDensity - atlas.LogDensity(site.Point, site.Fitted));
        return LocalMoveRate.For([.. logRatios.Where(double.IsFinite).DefaultIfEmpty()]);
    }

    /// <summary>The heaviest of the last patches stay, and one whose mode has outgrown it is split.</summary>
    private void Group(Atlas? last, int size)
    {
        var labels = new int[sites.Length];
        if (last is not null)
        {
            Expect(new([.. last.Patches.OrderByDescending(patch => patch.Shape.Weight).Take(size)]));
            labels = Array.ConvertAll(shares, own => Array.IndexOf(own, own.Max()));
            size += labels
                .Zip(weights)
                .GroupBy(site => site.First)
                .Sum(group => (int)(group.Sum(site => site.Second) * size / 2));
        }

        double[] scaled =
        [
            .. sites.SelectMany(site =>
                site.Point.Select((value, i) => (value - sites[0].Point[i]) / sample.Scales[i])
            ),
        ];
        Bisection.Regroup(new(dimension, scaled, weights), labels, Math.Min(size, Atlas.MaxPatches));
        for (var i = 0; i < labels.Length; i++)
        {
            shares[i] = [.. Enumerable.Range(0, Atlas.MaxPatches).Select(k => k == labels[i] ? 1.0 : 0)];
        }
    }

    /// <summary>
    /// Finds the shares, with each patch's true volume at each site, and returns the atlas's log densities there.
    /// </summary>
    private double[] Expect(Atlas atlas)
    {
        var logDensities = new double[sites.Length];
        workers.ForEachItem(sites.Length, i =>
        {
            Array.Clear(shares[i]);
            var own = shares[i].AsSpan(0, atlas.Patches.Length);
            for (var k = 0; k < own.Length; k++)
            {
                var (logDensity, logClaim) = atlas.Patches[k].Locate(sites[i].Point, sites[i].Fitted);
                own[k] = logDensity + logClaim + PatchFitter.LogVolume(atlas.Patches[k].Frame, sites[i]);
            }

            logDensities[i] = Softmax.FromLogs(own);
        });
        return logDensities;
    }

    private Atlas? Maximise()
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        Site[] MembersOf(int k) =>
            [
                .. Enumerable
                    .Range(0, sites.Length)
                    .Where(i => shares[i][k] > MinShare)
                    .Select(i => sites[i] with { Weight = weights[i] * shares[i][k] }),
            ];
        var groups = Enumerable
            .Range(0, Atlas.MaxPatches)
            .Select(MembersOf)
            .Where(members => members.Length >= MinMembers)
            .ToArray();
        var (patches, total) = (new Patch[groups.Length], groups.Sum(members => members.Sum(site => site.Weight)));
        workers.For(patches.Length, (_, k) =>
            patches[k] = new PatchFitter(groups[k], sample.Scales).Fit(total, effective)
        );
        return patches.Length > 0 ? new(patches) : null;
    }
}
