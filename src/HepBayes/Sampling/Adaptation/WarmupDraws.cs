using System.Runtime.CompilerServices;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Adaptation;

/// <summary>Draws to learn from, as equally long trails.</summary>
internal sealed class WarmupDraws(int dimension, Trail[] trails)
{
    /// <summary>A draw with less than this share of the mean weight is not worth its time in a fit. Guessed.</summary>
    private const double MinWeight = 1e-3;

    /// <summary>
    /// Stands for the correlation time of chains that did not move at all. Any large number would do.
    /// </summary>
    private const double MaxCorrelationTime = 1e4;

    private readonly int perTrail = trails[0].Count;

    public Trail[] Trails => trails;

    public int Count => trails.Length * perTrail;

    public Draw this[int index] => trails[index / perTrail][index % perTrail];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] LogLikelihoods()
    {
        var values = new double[Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = this[i].LogLikelihood;
        }

        return values;
    }

    /// <summary>The points that have weight, a repeated one merged into one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightedPoints Distinct(double[] weights, double inverseTemperature)
    {
        var firsts = new List<int>();
        var merged = new List<double>();
        for (var i = 0; i < weights.Length; i++)
        {
            if (firsts.Count > 0 && this[i].Point.SequenceEqual(this[firsts[^1]].Point))
            {
                merged[^1] += weights[i];
            }
            else if (weights[i] * weights.Length > MinWeight)
            {
                firsts.Add(i);
                merged.Add(weights[i]);
            }
        }

        var points = new WeightedPoints(dimension, new double[firsts.Count * dimension], [.. merged]);
        for (var i = 0; i < firsts.Count; i++)
        {
            this[firsts[i]].Point.CopyTo(points[i]);
            points.LogDensities[i] = this[firsts[i]].LogDensity(inverseTemperature);
        }

        return points;
    }

    /// <summary>The autocorrelation time in records, for the slowest coordinate and on average.</summary>
    public (double Worst, double Mean) CorrelationTime()
    {
        double[] times = [.. Enumerable.Range(0, dimension).Select(CorrelationTime)];
        return (times.Max(), times.Sum() / dimension);
    }

    /// <summary>
    /// It is read from how much of the variance lies between the trails, which many short trails tell better than their
    /// autocorrelations do.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CorrelationTime(int coordinate)
    {
        var origin = this[0].Point[coordinate];
        var (sum, between, squares) = (0.0, 0.0, 0.0);
        foreach (var trail in trails)
        {
            var own = 0.0;
            for (var i = 0; i < perTrail; i++)
            {
                var offset = trail[i].Point[coordinate] - origin;
                own += offset;
                squares += offset * offset;
            }

            sum += own;
            between += own * own / perTrail;
        }

        var time = (perTrail - 1) * (between - (sum * sum / Count)) / (squares - between);
        return time is >= 0 and < MaxCorrelationTime ? Math.Max(1, time) : MaxCorrelationTime;
    }
}
