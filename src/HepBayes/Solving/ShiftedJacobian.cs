using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The numbers of a square <see cref="SparseJacobian"/> J, on one thread: products with it, and solutions with
/// shift - J, as implicit steps and Newton's method need them. Vectors have one value for each variable.
/// </summary>
internal sealed class ShiftedJacobian : JacobianValues
{
    /// <summary>
    /// About the root of <see cref="ErrorFloor.Lowest"/>, so that scaled rows neither overflow nor vanish.
    /// </summary>
    public const double RowScale = 1e-145;

    private readonly Slope[] slopes;

    /// <summary>The positions of the slopes on the diagonal.</summary>
    private readonly int[] own;

    private readonly SparseLu lu;
    private readonly double[] work;
    private readonly int n;

    /// <summary>What each row was multiplied by. Null if the rows were not scaled.</summary>
    private double[]? scales;

    public ShiftedJacobian(SparseJacobian jacobian)
        : base(jacobian)
    {
        slopes = jacobian.Slopes;
        own = [.. Enumerable.Range(0, slopes.Length).Where(i => slopes[i].Row == slopes[i].Column)];
        n = jacobian.Variables;
        work = new double[n + jacobian.Hubs];

        var diagonal = Enumerable.Range(0, work.Length).Select(i => (i, i));
        lu = new(work.Length, slopes.Select(slope => (slope.Row, slope.Column)).Concat(diagonal));
    }

    /// <summary>The sign of the determinant of shift - J, or 0 if it could not be factored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Factor(double shift)
    {
        scales = null;
        var negated = lu.Values.AsSpan(0, Values.Length);
        negated.Clear();
        Dense.AddRows(Values, [-1], negated);

        lu.Values.AsSpan(Values.Length, n).Fill(shift);
        lu.Values.AsSpan(Values.Length + n).Fill(1);
        return lu.Factor();
    }

    /// <summary>
    /// Factors with each row divided by its variable's tolerance, so that pivots suit variables of very different
    /// sizes. Only <see cref="Solve"/> may follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Factor(double shift, ReadOnlySpan<double> tolerances)
    {
        // A hub's tolerance follows from those of its variables.
        scales ??= new double[work.Length];
        tolerances.CopyTo(scales);
        scales.AsSpan(n).Fill(ErrorFloor.Lowest);
        for (var i = 0; i < slopes.Length && slopes[i].Row >= n; i++)
        {
            scales[slopes[i].Row] += Math.Abs(Values[i]) * scales[slopes[i].Column];
        }

        for (var i = 0; i < scales.Length; i++)
        {
            scales[i] = RowScale / scales[i];
            lu.Values[Values.Length + i] = (i < n ? shift : 1) * scales[i];
        }

        for (var i = 0; i < Values.Length; i++)
        {
            lu.Values[i] = -Values[i] * scales[slopes[i].Row];
        }

        return lu.Factor();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        Load(x);
        for (var i = 0; scales is not null && i < n; i++)
        {
            work[i] *= scales[i];
        }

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

    /// <summary>
    /// The largest rate at which a variable turns over. Only the diagonal is free of the variables' units.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LargestOnDiagonal()
    {
        double largest = 0;
        foreach (var i in own)
        {
            if (!(Math.Abs(Values[i]) <= largest))
            {
                largest = Math.Max(largest, Math.Abs(Values[i]));
            }
        }

        return largest;
    }

    /// <summary>A slope such as that of I^0.7 at 0 is infinite. Leaving it out only slows a search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropNonFinite()
    {
        foreach (ref var value in double.IsFinite(Dense.Dot(Values, Values)) ? [] : Values.AsSpan())
        {
            value = double.IsFinite(value) ? value : 0;
        }
    }

    private void Load(ReadOnlySpan<double> x)
    {
        x[..n].CopyTo(work);
        work.AsSpan(n).Clear();
    }
}
