using System.Runtime.CompilerServices;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The numbers of a square <see cref="SparseJacobian"/> J, on one thread: products with it, and solutions with
/// shift - J, as implicit steps and Newton's method need them. Vectors have one value for each variable.
/// </summary>
internal sealed class ShiftedJacobian : JacobianValues
{
    private readonly Slope[] slopes;
    private readonly SparseLu lu;
    private readonly double[] work;
    private readonly int n;

    public ShiftedJacobian(SparseJacobian jacobian)
        : base(jacobian)
    {
        slopes = jacobian.Slopes;
        n = jacobian.Variables;
        work = new double[n + jacobian.Hubs];

        var diagonal = Enumerable.Range(0, work.Length).Select(i => (i, i));
        lu = new(work.Length, slopes.Select(slope => (slope.Row, slope.Column)).Concat(diagonal));
    }

    /// <summary>The sign of the determinant of shift - J, or 0 if it could not be factored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Factor(double shift)
    {
        for (var i = 0; i < Values.Length; i++)
        {
            lu.Values[i] = -Values[i];
        }

        lu.Values.AsSpan(Values.Length, n).Fill(shift);
        lu.Values.AsSpan(Values.Length + n).Fill(1);
        return lu.Factor();
    }

    public void Solve(Span<double> x)
    {
        Load(x);
        lu.Solve(work);
        work.AsSpan(0, n).CopyTo(x);
    }

    public void SolveTransposed(Span<double> x)
    {
        Load(x);
        lu.SolveTransposed(work);
        work.AsSpan(0, n).CopyTo(x);
    }

    /// <summary>The largest slope of a variable's rate by a variable, not counting what passes through hubs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Largest()
    {
        double largest = 0;
        for (var i = 0; i < slopes.Length; i++)
        {
            largest = slopes[i].Row < n && slopes[i].Column < n ? Math.Max(largest, Math.Abs(Values[i])) : largest;
        }

        return largest;
    }

    /// <summary>The largest rate at which a variable turns over. Only the diagonal is free of the variables' units.</summary>
    public double LargestOnDiagonal()
    {
        double largest = 0;
        for (var i = 0; i < slopes.Length; i++)
        {
            largest = slopes[i].Row == slopes[i].Column ? Math.Max(largest, Math.Abs(Values[i])) : largest;
        }

        return largest;
    }

    private void Load(ReadOnlySpan<double> x)
    {
        x[..n].CopyTo(work);
        work.AsSpan(n).Clear();
    }
}
