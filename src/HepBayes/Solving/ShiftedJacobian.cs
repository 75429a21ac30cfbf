using System.Runtime.CompilerServices;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The numbers of a square <see cref="SparseJacobian"/> J, on one thread: products with it, and solutions with
/// shift - J, as implicit steps and Newton's method need them. Vectors have one value for each variable.
/// </summary>
internal sealed class ShiftedJacobian
{
    private readonly Slope[] slopes;
    private readonly SparseLu lu;
    private readonly double[] work;
    private readonly int n;

    public ShiftedJacobian(SparseJacobian jacobian)
    {
        slopes = jacobian.Slopes;
        n = jacobian.Variables;
        work = new double[n + jacobian.Hubs];
        Values = new double[slopes.Length];
        var diagonal = Enumerable.Range(0, work.Length).Select(i => (i, i));
        lu = new(work.Length, slopes.Select(slope => (slope.Row, slope.Column)).Concat(diagonal));
    }

    /// <summary>The value of each slope, for the caller to fill.</summary>
    public double[] Values { get; }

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

    /// <param name="inSizes">Whether every term counts by its size, for the scale on which the product is rounded.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> product, bool inSizes = false)
    {
        Load(x);
        product[..n].Clear();
        for (var i = 0; i < slopes.Length; i++)
        {
            var term = Values[i] * work[slopes[i].Column];
            (slopes[i].Row < n ? product : work)[slopes[i].Row] += inSizes ? Math.Abs(term) : term;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> x, Span<double> product)
    {
        Array.Clear(work);
        for (var i = slopes.Length - 1; i >= 0; i--)
        {
            work[slopes[i].Column] += Values[i] * (slopes[i].Row < n ? x[slopes[i].Row] : work[slopes[i].Row]);
        }

        work.AsSpan(0, n).CopyTo(product);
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

    private void Load(ReadOnlySpan<double> x)
    {
        x[..n].CopyTo(work);
        work.AsSpan(n).Clear();
    }
}
