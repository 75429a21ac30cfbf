using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Does the solves of many projections side by side, so that they fill the lanes. None affects another. Serves one
/// thread.
/// </summary>
internal sealed class ProjectionBatch(IRowEvaluator evaluator, int dimension)
{
    /// <summary>The step of finite differences, as a share of a unit step.</summary>
    public const double Nudge = 1e-5;

    private const int Batch = 64;

    private readonly int rows = evaluator.Rows,
        width = evaluator.Width;
    private readonly double[] points = new double[Batch * dimension],
        results = new double[Batch * evaluator.Width],
        slopes = new double[Frame.MaxStiff * evaluator.Rows];
    private readonly List<Projection> batch = [];

    /// <summary>Carries every search to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(List<Projection> projections)
    {
        var begun = 0;
        while (begun < projections.Count || batch.Count > 0)
        {
            while (begun < projections.Count && batch.Count < Batch)
            {
                batch.Add(projections[begun++]);
            }

            for (var i = 0; i < batch.Count; i++)
            {
                batch[i].Point.CopyTo(points, i * dimension);
                SheetState.Add(batch[i].Chain, new(Solves: 1));
            }

            evaluator.Evaluate(points, results, batch.Count);
            var going = 0;
            for (var i = 0; i < batch.Count; i++)
            {
                if (batch[i].Correct(results.AsSpan(i * width, width)))
                {
                    batch[going++] = batch[i];
                }
            }

            batch.RemoveRange(going, batch.Count - going);
        }
    }

    /// <summary>Finds the log importance ratio of each that has not failed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(List<Projection> projections, Atlas atlas, double inverseTemperature)
    {
        var count = 0;
        foreach (var projection in projections.Where(projection => !projection.HasFailed))
        {
            var frame = projection.Patch.Frame;
            count = count + frame.Stiff > Batch ? WeighBatch(count, atlas, inverseTemperature) : count;
            batch.Add(projection);
            SheetState.Add(projection.Chain, new(Solves: frame.Stiff));
            for (var a = 0; a < frame.Stiff; a++, count++)
            {
                var axis = frame.Axis(a);
                for (var i = 0; i < dimension; i++)
                {
                    points[(count * dimension) + i] = projection.Point[i] + (Nudge * axis[i]);
                }
            }
        }

        WeighBatch(count, atlas, inverseTemperature);
    }

    /// <summary>Returns how many points wait now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WeighBatch(int count, Atlas atlas, double inverseTemperature)
    {
        evaluator.Evaluate(points, results, count);
        var at = 0;
        foreach (var projection in batch)
        {
            for (var a = 0; a < projection.Patch.Frame.Stiff; a++, at += width)
            {
                var run = double.IsFinite(results[at] + results[at + 1]) ? Nudge : double.NaN;
                for (var r = 0; r < rows; r++)
                {
                    slopes[(a * rows) + r] = (results[at + 2 + r] - projection.Fitted[r]) / run;
                }
            }

            projection.Weigh(slopes, atlas, inverseTemperature);
        }

        batch.Clear();
        return 0;
    }
}
