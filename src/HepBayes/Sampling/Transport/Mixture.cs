using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// A mixture of Student-t components. Its density is computed for 16 components at a time in single precision, at
/// the same width on every machine. The degrees of freedom make the density's exponent a whole number, so no component
/// needs a logarithm.
/// </summary>
internal sealed class Mixture
{
    /// <summary>Smaller shares count as 0, since subnormal floats are very slow.</summary>
    private const double NegligibleShare = 1e-18;

    /// <summary>Room for the fitted components and their defensive copies.</summary>
    public const int MaxComponents = 64;

    /// <summary>Keeps the shares finite where every component vanishes.</summary>
    private const float MinRoot = 1e-30f;

    private const int Lanes = 16;

    private readonly int dimension;
    private readonly double[] cumulative;
    private readonly double logScale;
    private readonly float negligible;

    /// <summary>
    /// For each 16 components: the means, the rows of the inverse factors, then the roots of the peak densities.
    /// </summary>
    private readonly Vector512<float>[] packed;

    public Mixture(StudentT[] components, int exponent)
    {
        Components = components;
        Exponent = exponent;
        dimension = components[0].Mean.Length;
        negligible = (float)Math.Pow(NegligibleShare, 1.0 / exponent);
        cumulative = new double[components.Length];
        var logPeaks = new double[components.Length];
        logScale = double.NegativeInfinity;
        for (var k = 0; k < components.Length; k++)
        {
            cumulative[k] = (k == 0 ? 0 : cumulative[k - 1]) + components[k].Weight;
            logPeaks[k] = Math.Log(components[k].Weight) - Triangular.LogDeterminant(components[k].Factor, dimension);
            logScale = Math.Max(logScale, logPeaks[k]);
        }

        packed = new Vector512<float>[ShareCount / Lanes * BlockLength];
        for (var k = 0; k < components.Length; k++)
        {
            Pack(k, Math.Exp((logPeaks[k] - logScale) / exponent));
        }
    }

    public StudentT[] Components { get; }

    public int Dimension => dimension;

    /// <summary>Half the sum of the degrees of freedom and the dimension.</summary>
    public int Exponent { get; }

    public int Freedom => (2 * Exponent) - dimension;

    /// <summary>What <see cref="LogDensity"/> lacks to integrate to 1.</summary>
    public double LogNormaliser => StudentT.Round(dimension).LogTop(Freedom) - Math.Log(cumulative[^1]);

    /// <summary>The length of the buffer that <see cref="Shares"/> fills.</summary>
    public int ShareCount => (Components.Length + Lanes - 1) / Lanes * Lanes;

    private int BlockLength => dimension + Triangular.Size(dimension) + 1;

    /// <summary>The component at this quantile of the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StudentT Pick(double uniform)
    {
        var level = uniform * cumulative[^1];
        var first = 0;
        for (var length = cumulative.Length; length > 1; length -= length / 2)
        {
            first += (length / 2) & -(cumulative[first + (length / 2) - 1] < level ? 1 : 0);
        }

        return Components[first];
    }

    /// <summary>The log density, up to a constant. The buffer is filled as by <see cref="Shares"/>.</summary>
    public double LogDensity(ReadOnlySpan<double> point, Span<float> buffer)
    {
        var (total, root) = Shares(point, buffer);
        return logScale + (Exponent * Math.Log(root)) + Math.Log(total);
    }

    /// <summary>The component that is densest at the point, and the mixture's log density there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Densest, double LogDensity) Locate(ReadOnlySpan<double> point)
    {
        Span<float> shares = stackalloc float[ShareCount];
        var logDensity = LogDensity(point, shares);
        var best = 0;
        for (var k = 1; k < shares.Length; k++)
        {
            best = shares[k] > shares[best] ? k : best;
        }

        return (best, logDensity);
    }

    /// <summary>
    /// Writes each component's density at the point over the largest one's. Returns their total, and the root of the
    /// largest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float Total, float Root) Shares(ReadOnlySpan<double> point, Span<float> shares)
    {
        var blocks = MemoryMarshal.Cast<float, Vector512<float>>(shares[..ShareCount]);
        var largest = WriteRoots(point, blocks);
        var eight = Vector256.MaxNative(largest.GetLower(), largest.GetUpper());
        var four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        var root = float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
        root = root > MinRoot ? root : MinRoot;
        var (totals, scale, least) = (Vector512<float>.Zero, Vector512.Create(1 / root), Vector512.Create(negligible));
        foreach (ref var block in blocks)
        {
            var ratio = block * scale;
            ratio &= Vector512.GreaterThan(ratio, least);
            var power = ratio;
            for (var bit = int.Log2(Exponent) - 1; bit >= 0; bit--)
            {
                power *= ((Exponent >> bit) & 1) == 0 ? power : power * ratio;
            }

            block = power;
            totals += power;
        }

        return (HiddenVector.Sum(new(totals, default)), root);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private Vector512<float> WriteRoots(ReadOnlySpan<double> point, Span<Vector512<float>> roots)
    {
        Span<Vector512<float>> offsets = stackalloc Vector512<float>[dimension];
        var largest = Vector512<float>.Zero;
        ref var offset = ref offsets[0];
        ref var entry = ref packed[0];
        foreach (ref var root in roots)
        {
            for (var i = 0; i < offsets.Length; i++, entry = ref Unsafe.Add(ref entry, 1))
            {
                offsets[i] = Vector512.Create((float)point[i]) - entry;
            }

            var distance = Vector512<float>.One;
            for (nint length = 1; length <= offsets.Length; entry = ref Unsafe.Add(ref entry, length), length++)
            {
                var sum = entry * offset;
                for (nint j = 1; j < length; j++)
                {
                    sum = Vector512.MultiplyAddEstimate(Unsafe.Add(ref entry, j), Unsafe.Add(ref offset, j), sum);
                }

                distance = Vector512.MultiplyAddEstimate(sum, sum, distance);
            }

            root = entry / distance;
            entry = ref Unsafe.Add(ref entry, 1);
            largest = Vector512.MaxNative(largest, root);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(int index, double peakRoot)
    {
        var lane = MemoryMarshal.Cast<Vector512<float>, float>(packed.AsSpan(index / Lanes * BlockLength, BlockLength))[
            (index % Lanes)..
        ];
        var column = new double[dimension];
        for (var j = 0; j < dimension; j++)
        {
            lane[j * Lanes] = (float)Components[index].Mean[j];
            Array.Clear(column);
            column[j] = 1 / Math.Sqrt(Freedom);
            Triangular.Solve(Components[index].Factor, column);
            for (var i = j; i < dimension; i++)
            {
                lane[(dimension + Triangular.At(i, j)) * Lanes] = (float)column[i];
            }
        }

        lane[(BlockLength - 1) * Lanes] = (float)peakRoot;
    }
}
