using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Does the solves of many projections side by side, so that they fill the lanes. None affects another. Serves one
/// thread.
/// </summary>
internal sealed class ProjectionBatch(IRowEvaluator evaluator, int dimension)
{
    private readonly List<Projection> unfinished = [];
    private double[] points = [];
    private double[] results = [];

    public void Add(Projection[] projections) => unfinished.AddRange(projections);

    /// <summary>Gives each unfinished projection the solves that it wants next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(Atlas atlas, double inverseTemperature)
    {
        var most = unfinished.Count * Frame.MaxStiff;
        if (points.Length < most * dimension)
        {
            points = new double[2 * most * dimension];
            results = new double[2 * most * evaluator.Width];
        }

        var count = 0;
        foreach (var projection in unfinished)
        {
            projection.WriteWanted(points.AsSpan(count * dimension));
            SheetState.Add(projection.Chain, new(Solves: projection.Wanted));
            count += projection.Wanted;
        }

        evaluator.Evaluate(points, results, count);
        var at = 0;
        foreach (var projection in unfinished)
        {
            var length = projection.Wanted * evaluator.Width;
            projection.Take(results.AsSpan(at, length), atlas, inverseTemperature);
            at += length;
        }

        unfinished.RemoveAll(projection => projection.Wanted == 0);
    }
}
