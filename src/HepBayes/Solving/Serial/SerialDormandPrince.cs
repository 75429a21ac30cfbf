using System.Runtime.CompilerServices;

namespace HepBayes.Solving.Serial;

/// <summary>
/// The step of <see cref="DormandPrince"/> for one set of values, whose rates may be those of a slide along a
/// threshold.
/// </summary>
internal sealed class SerialDormandPrince(VectorField field) : IStepMethod
{
    private readonly double[][] slopes = Array.ConvertAll(DormandPrince.ErrorWeights, _ => new double[field.Size]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Try(Step step)
    {
        var (y, next, times) = (step.Y, step.Next, DormandPrince.StageTimes);
        field.Rates(step.Time, y, slopes[0]);
        for (var stage = 1; stage < slopes.Length; stage++)
        {
            var weights = DormandPrince.Tableau[stage - 1];
            for (var i = 0; i < y.Length; i++)
            {
                next[i] = y[i] + (step.Size * Combined(weights, i));
            }

            field.Rates(step.Time + (times[Math.Min(stage, times.Length - 1)] * step.Size), next, slopes[stage]);
        }

        for (var i = 0; i < y.Length; i++)
        {
            step.Error[i] = step.Size * Combined(DormandPrince.ErrorWeights, i);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(Step step)
    {
        for (var i = 0; i < step.Y.Length; i++)
        {
            var c = step.Interpolant(i);
            c[0] = step.Y[i];
            c[1] = step.Next[i] - step.Y[i];
            c[2] = (step.Size * slopes[0][i]) - c[1];
            c[3] = c[1] - (step.Size * slopes[^1][i]) - c[2];
            c[4] = step.Size * Combined(DormandPrince.DenseWeights, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Combined(double[] weights, int i)
    {
        double sum = 0;
        for (var stage = 0; stage < weights.Length; stage++)
        {
            sum += weights[stage] * slopes[stage][i];
        }

        return sum;
    }
}
