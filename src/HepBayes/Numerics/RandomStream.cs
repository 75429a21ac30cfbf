using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics;

internal readonly record struct RandomState(ulong S0, ulong S1, ulong S2, ulong S3);

/// <summary>
/// Blackman and Vigna's xoshiro256++. A seed has any number of independent streams, so that work can be shared among
/// threads in any way and still give the same numbers. One stream serves one thread at a time.
/// </summary>
internal sealed class RandomStream : Random
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974658;
    private static readonly double[] Edges = BuildZiggurat();

    private ulong s0,
        s1,
        s2,
        s3;

    public RandomStream(long seed, long stream = 0)
        : base(0)
    {
        var key = (ulong)seed;
        key = SplitMix(ref key) ^ (ulong)stream;
        key = SplitMix(ref key);
        (s0, s1, s2, s3) = (SplitMix(ref key), SplitMix(ref key), SplitMix(ref key), SplitMix(ref key));
    }

    public RandomState State
    {
        get => new(s0, s1, s2, s3);
        set => (s0, s1, s2, s3) = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        var (a, b, c, d) = (s0, s1, s2 ^ s0, s3 ^ s1);
        var result = BitOperations.RotateLeft(a + s3, 23) + a;
        (s0, s1, s2, s3) = (a ^ d, b ^ c, c ^ (b << 17), BitOperations.RotateLeft(d, 45));
        return result;
    }

    /// <summary>Uniform, and never exactly 0 or 1, so that its logarithm and its quantiles are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double NextDouble() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    public override float NextSingle() => (NextBits() >> 40) * (1f / (1 << 24));

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)NextInt64(0, maxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override long NextInt64() => NextInt64(0, long.MaxValue);

    public override long NextInt64(long maxValue) => NextInt64(0, maxValue);

    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minValue, maxValue);
        return minValue + (long)Math.BigMul(NextBits(), (ulong)(maxValue - minValue), out _);
    }

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref var value in buffer)
        {
            value = (byte)(NextBits() >> 56);
        }
    }

    /// <summary>A standard normal, by Marsaglia and Tsang's ziggurat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextNormal()
    {
        var bits = NextBits();
        var layer = (int)bits & (Layers - 1);
        var edges = Edges;
        var x = ((long)bits >> 11) * (1.0 / (1L << 52)) * edges[layer];
        return Math.Abs(x) < edges[layer + 1] ? x : NormalAtEdge(layer, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = NextNormal();
        }
    }

    /// <summary>A gamma variate of rate 1, by Marsaglia and Tsang's squeeze.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextGamma(double shape)
    {
        if (shape < 1)
        {
            return NextGamma(shape + 1) * Math.Pow(NextDouble(), 1 / shape);
        }

        var d = shape - (1.0 / 3);
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var x = NextNormal();
            var root = 1 + (c * x);
            var (v, u) = (root * root * root, NextDouble());
            if (
                v > 0
                && (u < 1 - (0.0331 * x * x * x * x) || Math.Log(u) < (0.5 * x * x) + (d * (1 - v + Math.Log(v))))
            )
            {
                return d * v;
            }
        }
    }

    protected override double Sample() => NextDouble();

    private static ulong SplitMix(ref ulong state)
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private static double Bell(double x) => Math.Exp(-0.5 * x * x);

    private static double[] BuildZiggurat()
    {
        var edges = new double[Layers + 1];
        (edges[0], edges[1]) = (LayerArea / Bell(TailStart), TailStart);
        for (var i = 2; i < Layers; i++)
        {
            edges[i] = Math.Sqrt(-2 * Math.Log((LayerArea / edges[i - 1]) + Bell(edges[i - 1])));
        }

        return edges;
    }

    private double NormalAtEdge(int layer, double x)
    {
        if (layer > 0)
        {
            var floor = Bell(Edges[layer]);
            return floor + (NextDouble() * (Bell(Edges[layer + 1]) - floor)) < Bell(x) ? x : NextNormal();
        }

        double excess;
        do
        {
            excess = -Math.Log(NextDouble()) / TailStart;
        } while (-2 * Math.Log(NextDouble()) < excess * excess);
        return Math.CopySign(TailStart + excess, x);
    }
}
