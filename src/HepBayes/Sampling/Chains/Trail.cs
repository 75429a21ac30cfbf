using System.Runtime.CompilerServices;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Sampling.Chains;

/// <summary>A view of a point in unconstrained space, with its densities.</summary>
internal readonly ref struct Draw(ReadOnlySpan<double> point, double logPrior, double logLikelihood)
{
    public ReadOnlySpan<double> Point { get; } = point;

    public double LogPrior { get; } = logPrior;

    public double LogLikelihood { get; } = logLikelihood;

    /// <summary>Whether the prior allows the point, but its likelihood could not be computed.</summary>
    public bool HasFailed => double.IsFinite(LogPrior) && !(LogLikelihood < double.PositiveInfinity);

    public double LogDensity(double inverseTemperature) => LogPrior + (inverseTemperature * LogLikelihood);
}

/// <summary>A list of draws, stored without gaps: each point is followed by its two densities.</summary>
internal sealed class Trail(int dimension)
{
    private readonly int stride = ValuesPerDraw(dimension);
    private double[] values = [];

    public int Count { get; private set; }

    public Draw this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var row = values.AsSpan(index * stride, stride);
            return new(row[..^2], row[^2], row[^1]);
        }
    }

    public static int ValuesPerDraw(int dimension) => dimension + 2;

    /// <summary>Makes room for this many draws in all, so that adding them allocates nothing.</summary>
    public void Reserve(int draws) => Array.Resize(ref values, Math.Max(values.Length, draws * stride));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Draw draw)
    {
        if (Count * stride == values.Length)
        {
            Reserve((2 * Count) + 1);
        }

        var row = values.AsSpan(Count++ * stride, stride);
        draw.Point.CopyTo(row);
        row[^2] = draw.LogPrior;
        row[^1] = draw.LogLikelihood;
    }

    /// <summary>Keeps the second draw, the fourth, and so on.</summary>
    public void Halve()
    {
        Count /= 2;
        for (var i = 0; i < Count; i++)
        {
            Array.Copy(values, ((2 * i) + 1) * stride, values, i * stride, stride);
        }
    }

    public void Save(BinaryWriter writer) => writer.WriteArray(values.AsSpan(0, Count * stride));

    public void Restore(BinaryReader reader)
    {
        values = reader.ReadArray();
        Count = values.Length / stride;
    }
}
