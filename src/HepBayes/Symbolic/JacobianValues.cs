using System.Runtime.CompilerServices;

namespace HepBayes.Symbolic;

/// <summary>The numbers of a <see cref="SparseJacobian"/>, and products with it. For one thread.</summary>
internal class JacobianValues(SparseJacobian jacobian)
{
    private readonly int[] columns = Array.ConvertAll(jacobian.Slopes, slope => slope.Column);

    /// <summary>Where each row's slopes end.</summary>
    private readonly int[] ends = EndsOfRows(jacobian.Slopes);

    /// <summary>A number for each variable, and then for each hub.</summary>
    private readonly double[] byColumn = new double[jacobian.Variables + jacobian.Hubs];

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
        var (values, known) = (Values, byColumn);
        x[..variables].CopyTo(known);
        known.AsSpan(variables).Clear();
        product[..roots].Clear();
        var at = 0;
        foreach (var end in ends)
        {
            double sum = 0;
            for (; at < end; at++)
            {
                var term = values[at] * known[columns[at]];
                sum += inSizes ? Math.Abs(term) : term;
            }

            var row = slopes[end - 1].Row;
            (row < roots ? ref product[row] : ref known[variables + row - roots]) += sum;
        }
    }

    /// <summary>A root with the weight 0 adds nothing, even where its slope is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> weights, Span<double> product)
    {
        var (roots, variables, _, slopes) = jacobian;
        var (values, sums) = (Values, byColumn);
        Array.Clear(sums);
        for (var i = ends.Length - 1; i >= 0; i--)
        {
            var row = slopes[ends[i] - 1].Row;
            var weight = row < roots ? weights[row] : sums[variables + row - roots];
            for (int at = i == 0 ? 0 : ends[i - 1], end = weight == 0 ? 0 : ends[i]; at < end; at++)
            {
                sums[columns[at]] += values[at] * weight;
            }
        }

        sums.AsSpan(0, variables).CopyTo(product);
    }

    /// <summary>The whole matrix, row by row.</summary>
    public double[] ToDense()
    {
        var (roots, variables, _, slopes) = jacobian;
        var rows = new double[(roots + jacobian.Hubs) * variables];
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

        return jacobian.Hubs == 0 ? rows : rows[..(roots * variables)];
    }

    private static int[] EndsOfRows(Slope[] slopes) =>
        [
            .. Enumerable
                .Range(1, slopes.Length)
                .Where(end => end == slopes.Length || slopes[end].Row != slopes[end - 1].Row),
        ];
}
