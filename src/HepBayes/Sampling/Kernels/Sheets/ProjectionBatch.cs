using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Does the solves of many projections side by side, and of other moves with them, so that they fill the lanes. None
/// affects another. Serves one thread.
/// </summary>
internal sealed class ProjectionBatch(IRowEvaluator evaluator, int dimension) : IDensityEvaluator
{
    private readonly List<Projection> unfinished = [];
    private double[] wanted = [];
    private double[] results = [];

    public void Add(Projection[] projections) => unfinished.AddRange(projections);

    /// <summary>Also solves what each unfinished projection wants next, for <see cref="Deliver"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> points, Span<double> logPrior, Span<double> logLikelihood)
    {
        var most = (unfinished.Count * Frame.MaxStiff) + logPrior.Length;
        if (wanted.Length < most * dimension)
        {
            wanted = new double[2 * most * dimension];
            results = new double[2 * most * evaluator.Width];
        }

        var count = 0;
        foreach (var projection in unfinished)
        {
            projection.WriteWanted(wanted.AsSpan(count * dimension));
            count += projection.Wanted;
        }

        points.CopyTo(wanted.AsSpan(count * dimension));
        evaluator.Evaluate(wanted, results, count + logPrior.Length);
        for (var i = 0; i < logPrior.Length; i++)
        {
            var result = results.AsSpan((count + i) * evaluator.Width);
            logPrior[i] = result[0];
            logLikelihood[i] = double.IsNegativeInfinity(result[0]) ? double.NegativeInfinity : result[1];
        }
    }

    /// <summary>Must follow each call of <see cref="Evaluate"/>, before any projection is added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deliver(Atlas atlas, double inverseTemperature)
    {
        var at = 0;
        foreach (var projection in unfinished)
        {
            var length = projection.Wanted * evaluator.Width;
            SheetState.Add(projection.Chain, new(Solves: projection.Wanted));
            projection.Take(results.AsSpan(at, length), atlas, inverseTemperature);
            at += length;
        }

        unfinished.RemoveAll(projection => projection.Wanted == 0);
    }
}
