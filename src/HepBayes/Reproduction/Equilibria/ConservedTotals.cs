namespace HepBayes.Reproduction.Equilibria;

/// <summary>A weighted sum of states that the equations keep constant.</summary>
/// <param name="Row">A state whose equation follows from the others, so that the total can take its place.</param>
internal sealed record ConservedTotal(int Row, double[] Weights);

internal static class ConservedTotals
{
    /// <summary>A row is a combination of the others if elimination leaves less of it than this.</summary>
    private const double Rounding = 1e-11;

    /// <summary>The combinations of rows that are zero in every column, by Gaussian elimination.</summary>
    /// <param name="rows">
    /// For each state, its rate and that rate's slopes at several points. They are overwritten.
    /// </param>
    /// <param name="order">The states, with those last whose equations may best be given up.</param>
    public static List<ConservedTotal> Of(double[][] rows, IEnumerable<int> order)
    {
        ScaleColumns(rows);
        var totals = new List<ConservedTotal>();
        var independent = new List<(double[] Row, int Pivot, double[] Weights)>();
        foreach (var state in order)
        {
            var row = rows[state];
            var weights = new double[rows.Length];
            weights[state] = 1;
            var size = Math.Abs(row[Largest(row)]);
            foreach (var (other, pivot, otherWeights) in independent.Where(known => row[known.Pivot] != 0))
            {
                var factor = row[pivot] / other[pivot];
                size = Math.Max(size, Math.Abs(row[pivot]));
                Subtract(row, factor, other);
                Subtract(weights, factor, otherWeights);
            }

            var largest = Largest(row);
            if (Math.Abs(row[largest]) <= Rounding * size)
            {
                totals.Add(new(state, weights));
            }
            else
            {
                independent.Add((row, largest, weights));
            }
        }

        return totals;
    }

    private static void ScaleColumns(double[][] rows)
    {
        for (var j = 0; j < rows[0].Length; j++)
        {
            var size = rows.Max(row => Math.Abs(row[j]));
            foreach (var row in rows)
            {
                row[j] = size > 0 && double.IsFinite(size + row[j]) ? row[j] / size : 0;
            }
        }
    }

    private static int Largest(double[] row)
    {
        var largest = 0;
        for (var j = 1; j < row.Length; j++)
        {
            largest = Math.Abs(row[j]) > Math.Abs(row[largest]) ? j : largest;
        }

        return largest;
    }

    private static void Subtract(double[] from, double factor, double[] other)
    {
        for (var j = 0; j < from.Length; j++)
        {
            from[j] -= factor * other[j];
        }
    }
}
