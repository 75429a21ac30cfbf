using System.Runtime.CompilerServices;

namespace HepBayes.Symbolic;

/// <summary>The numbers of a <see cref="SparseJacobian"/>, and products with it. For one thread.</summary>
internal class JacobianValues(SparseJacobian jacobian)
{
    private readonly double[] hubs = new double[jacobian.Hubs];

    public SparseJacobian Pattern => jacobian;

    /// <summary>The value of each slope, for the caller to fill.</summary>
    public double[] Values { get; } = new double[jacobian.Slopes.Length];

    /// <summary>Fills the values by the interpreter.</summary>
    public void Evaluate(Func<Expr, double> symbol) => jacobian.Expressions.Evaluate(symbol).CopyTo(Values, 0);

    /// <param name="inSizes">
    /// Whether every term counts by its size, for the scale on which the product is rounded.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> product, bool inSizes = false)
    {
        var (roots, variables, _, slopes) = jacobian;
        Array.Clear(hubs);
        product[..roots].Clear();
        for (var i = 0; i < slopes.Length; i++)
        {
            var (row, column, _) = slopes[i];
            var term = Values[i] * (column < variables ? x[column] : hubs[column - variables]);
            (row < roots ? ref product[row] : ref hubs[row - roots]) += inSizes ? Math.Abs(term) : term;
        }
    }

    /// <summary>A root with the weight 0 adds nothing, even where its slope is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> weights, Span<double> product)
    {
        var (roots, variables, _, slopes) = jacobian;
        Array.Clear(hubs);
        product[..variables].Clear();
        for (var i = slopes.Length - 1; i >= 0; i--)
        {
            var (row, column, _) = slopes[i];
            var weight = row < roots ? weights[row] : hubs[row - roots];
            (column < variables ? ref product[column] : ref hubs[column - variables]) +=
                weight == 0 ? 0 : Values[i] * weight;
        }
    }

    /// <summary>The whole matrix, row by row.</summary>
    public double[] ToDense()
    {
        var (roots, variables, _, slopes) = jacobian;
        var rows = new double[(roots + hubs.Length) * variables];
        for (var i = 0; i < slopes.Length; i++)
        {
            var (row, column, _) = slopes[i];
            if (column < variables)
            {
                rows[(row * variables) + column] += Values[i];
            }

            for (var j = 0; column >= variables && j < variables; j++)
            {
                rows[(row * variables) + j] += Values[i] * rows[((roots + column - variables) * variables) + j];
            }
        }

        return hubs.Length == 0 ? rows : rows[..(roots * variables)];
    }
}
