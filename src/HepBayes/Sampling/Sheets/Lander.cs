using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Sheets;

/// <summary>Does the solves of many landings side by side, so that they fill the lanes. None affects another. Serves one thread.</summary>
internal sealed class Lander(IRowEvaluator evaluator, int dimension)
{
    /// <summary>The step of finite differences, as a share of a unit step.</summary>
    public const double Nudge = 1e-5;

    private const int Batch = 64;

    private readonly int rows = evaluator.Rows,
        width = evaluator.Width;
    private readonly double[] points = new double[Batch * dimension],
        results = new double[Batch * evaluator.Width],
        slopes = new double[Frame.MostStiff * evaluator.Rows];
    private readonly List<Landing> batch = [];

    /// <summary>Carries every search to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Land(List<Landing> landings)
    {
        var begun = 0;
        while (begun < landings.Count || batch.Count > 0)
        {
            while (begun < landings.Count && batch.Count < Batch)
            {
                batch.Add(landings[begun++]);
            }

            for (var i = 0; i < batch.Count; i++)
            {
                batch[i].Point.CopyTo(points, i * dimension);
                batch[i].Walker.SheetSolves++;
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

    /// <summary>Finds the excess of each that has not failed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(List<Landing> landings, Atlas atlas, double power)
    {
        var count = 0;
        foreach (var landing in landings.Where(landing => !landing.HasFailed))
        {
            var frame = landing.Patch.Frame;
            count = count + frame.Stiff > Batch ? WeighBatch(count, atlas, power) : count;
            batch.Add(landing);
            landing.Walker.SheetSolves += frame.Stiff;
            for (var a = 0; a < frame.Stiff; a++, count++)
            {
                var axis = frame.Axis(a);
                for (var i = 0; i < dimension; i++)
                {
                    points[(count * dimension) + i] = landing.Point[i] + (Nudge * axis[i]);
                }
            }
        }

        WeighBatch(count, atlas, power);
    }

    /// <summary>Returns how many points wait now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WeighBatch(int count, Atlas atlas, double power)
    {
        evaluator.Evaluate(points, results, count);
        var at = 0;
        foreach (var landing in batch)
        {
            for (var a = 0; a < landing.Patch.Frame.Stiff; a++, at += width)
            {
                var run = double.IsFinite(results[at] + results[at + 1]) ? Nudge : double.NaN;
                for (var r = 0; r < rows; r++)
                {
                    slopes[(a * rows) + r] = (results[at + 2 + r] - landing.Fitted[r]) / run;
                }
            }

            landing.Weigh(slopes, atlas, power);
        }

        batch.Clear();
        return 0;
    }
}
