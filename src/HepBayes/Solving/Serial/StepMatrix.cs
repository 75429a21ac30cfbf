using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Serial;

/// <summary>
/// The matrix shift - J of an implicit step. Each row is divided by its state's tolerance, or else pivoting would pour
/// the round-off of large states into one that is deep in a trough. It is sparse, unless it is small or a switch
/// slides.
/// </summary>
internal sealed class StepMatrix(Equations equations, VectorField field)
{
    /// <summary>A sliding switch fills the matrix. With more states than this, such a step fails.</summary>
    private const int MaxDense = 1000;

    private readonly int n = field.Size;
    private readonly double[] tolerances = new double[field.Size];
    private readonly double[] scales = new double[field.Size];
    private readonly int[] pivots = new int[field.Size];
    private double[]? dense;
    private ShiftedJacobian? sparse;

    private bool IsDense => n <= SparseJacobian.MaxVariablesInFull || @field.Sliding.Count > 0;

    /// <summary>Factors the matrix at the step's beginning, and returns whether it could.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(Step step, double[] ratesThere, double shift)
    {
        for (var i = 0; i < n; i++)
        {
            tolerances[i] = step.Floors[i] + (equations.Tolerance * Math.Abs(step.Y[i]));
        }

        if (IsDense)
        {
            return n <= MaxDense && FactorDense(step, ratesThere, shift);
        }

        sparse ??= new(field.Pattern);
        field.Slopes(step.Time, step.Y, sparse.Values);
        return sparse.Factor(shift, tolerances) != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] x)
    {
        if (!IsDense)
        {
            sparse!.Solve(x);
            return;
        }

        for (var i = 0; i < n; i++)
        {
            x[i] *= -scales[i];
        }

        SmallMatrix.Solve(dense!, pivots, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FactorDense(Step step, double[] ratesThere, double shift)
    {
        dense ??= new double[n * n];
        field.Jacobian(step.Time, step.Y, ratesThere, step.AbsoluteTolerance / equations.Tolerance, dense);
        for (var i = 0; i < n; i++)
        {
            dense[(i * n) + i] -= shift;
            scales[i] = ShiftedJacobian.RowScale / tolerances[i];
            for (var j = 0; j < n; j++)
            {
                dense[(i * n) + j] *= scales[i];
            }
        }

        return SmallMatrix.Factor(dense, pivots, n) != 0;
    }
}
