using System.Runtime.CompilerServices;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling;

/// <summary>Records to learn from, as equally long trails: each record is a point, its log prior and its log-likelihood.</summary>
internal sealed class Pool(int dimension, double[][] trails)
{
    private readonly int perTrail = trails[0].Length / (dimension + 2);

    public int Count => trails.Length * perTrail;

    public ReadOnlySpan<double> this[int index] =>
        trails[index / perTrail].AsSpan(index % perTrail * (dimension + 2), dimension + 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] LogLikelihoods()
    {
        var values = new double[Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = this[i][^1];
        }

        return values;
    }

    /// <summary>The points that have weight, a repeated one merged into one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightedPoints Distinct(double[] weights, double power)
    {
        var (firsts, merged) = (new List<int>(), new List<double>());
        for (var i = 0; i < weights.Length; i++)
        {
            if (firsts.Count > 0 && this[i].SequenceEqual(this[firsts[^1]]))
            {
                merged[^1] += weights[i];
            }
            else if (weights[i] * weights.Length > 1e-3)
            {
                firsts.Add(i);
                merged.Add(weights[i]);
            }
        }

        var points = new WeightedPoints(dimension, new double[firsts.Count * dimension], [.. merged])
        {
            LogDensities = new double[firsts.Count],
        };
        for (var i = 0; i < firsts.Count; i++)
        {
            var record = this[firsts[i]];
            record[..dimension].CopyTo(points[i]);
            points.LogDensities[i] = record[^2] + (power * record[^1]);
        }

        return points;
    }

    /// <summary>
    /// The autocorrelation time in records, for the slowest coordinate and on average. It is read from how much of the variance lies
    /// between the trails, which many short trails tell better than their autocorrelations do.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Worst, double Mean) CorrelationTime()
    {
        var (worst, total) = (1.0, 0.0);
        for (var column = 0; column < dimension; column++)
        {
            var origin = trails[0][column];
            var (sum, between, squares) = (0.0, 0.0, 0.0);
            foreach (var trail in trails)
            {
                var own = 0.0;
                for (var at = column; at < trail.Length; at += dimension + 2)
                {
                    own += trail[at] - origin;
                    squares += (trail[at] - origin) * (trail[at] - origin);
                }

                sum += own;
                between += own * own / perTrail;
            }

            var time = (perTrail - 1) * (between - (sum * sum / Count)) / (squares - between);
            time = time is >= 0 and < 1e4 ? Math.Max(1, time) : 1e4;
            (worst, total) = (Math.Max(worst, time), total + time);
        }

        return (worst, total / dimension);
    }
}
