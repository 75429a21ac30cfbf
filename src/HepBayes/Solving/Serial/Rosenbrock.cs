using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Serial;

/// <summary>
/// The stiff method: RODAS, an L-stable Rosenbrock 4(3) pair (Hairer and Wanner, Solving Ordinary Differential
/// Equations II, VI.4), with the exact Jacobian. It takes over one lane at a time, since each lane pivots differently.
/// </summary>
internal sealed class Rosenbrock(Equations equations, VectorField field) : IStepMethod
{
    private const double Gamma = 0.25;
    private const int Stages = 6;

    private static readonly double[] StageTimes = [0, 0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] A =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
    ];

    private static readonly double[][] C =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[][] Dense =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ];

    private readonly int n = field.Size;
    private readonly double[] drift = new double[field.Size];
    private readonly StepMatrix matrix = new(equations, field);
    private readonly double[][] k = Array.ConvertAll(StageTimes, _ => new double[field.Size]);
    private readonly bool dependsOnTime = equations.Rates.Any(rate => rate.Has(Uses.Time | Uses.Lag));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Try(Step step)
    {
        if (!Linearise(step))
        {
            return false;
        }

        var (y, next, size) = (step.Y, step.Next, step.Size);
        for (var stage = 0; stage < Stages; stage++)
        {
            for (var i = 0; i < n; i++)
            {
                next[i] = y[i] + Combined(A[stage], i);
            }

            if (stage > 0)
            {
                field.Rates(step.Time + (StageTimes[stage] * size), next, k[stage]);
            }

            for (var i = 0; i < n; i++)
            {
                var corrections = (Combined(C[stage], i) / size) + (size * TimeWeights[stage] * drift[i]);
                k[stage][i] += corrections;
            }

            matrix.Solve(k[stage]);
        }

        for (var i = 0; i < n; i++)
        {
            next[i] += k[^1][i];
            step.Error[i] = k[^1][i];
        }

        return true;
    }

    public void Interpolate(Step step)
    {
        for (var i = 0; i < n; i++)
        {
            var change = step.Next[i] - step.Y[i];
            ReadOnlySpan<double> cubic = [step.Y[i], change, Combined(Dense[0], i), Combined(Dense[1], i), 0];
            cubic.CopyTo(step.Interpolant(i));
        }
    }

    /// <summary>Leaves the rates in the first stage, and factors the step's matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Linearise(Step step)
    {
        var nudge = 1e-4 * step.Size;
        if (dependsOnTime)
        {
            field.Rates(step.Time + nudge, step.Y, drift);
        }

        field.Rates(step.Time, step.Y, k[0]);
        for (var i = 0; i < n; i++)
        {
            drift[i] = dependsOnTime ? (drift[i] - k[0][i]) / nudge : 0;
        }

        return matrix.Factor(step, k[0], 1 / (Gamma * step.Size));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Combined(double[] weights, int i)
    {
        double sum = 0;
        for (var stage = 0; stage < weights.Length; stage++)
        {
            sum += weights[stage] * k[stage][i];
        }

        return sum;
    }
}
