using System.Numerics;
using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace HepBayes.Statistics;

/// <summary>Autocovariances with divisor n, averaged over chains that have been centred on their own means.</summary>
internal ref struct Autocorrelation(ReadOnlySpan<double> centred, int chains)
{
    /// <summary>
    /// Chains that mix need few lags, which direct sums give fastest. Past this lag one Fourier transform gives the
    /// rest.
    /// </summary>
    private const int DirectLags = 512;

    private readonly ReadOnlySpan<double> centred = centred;
    private readonly int length = centred.Length / chains;
    private double[]? transformed;

    /// <summary>
    /// One chain's autocorrelation at lags 0 to <paramref name="maxLag"/>, or to its end. NaN for a constant chain.
    /// </summary>
    public static double[] Of(ReadOnlySpan<double> chain, int maxLag)
    {
        var centred = chain.ToArray();
        Centre(centred);
        var lags = new Autocorrelation(centred, 1);
        var result = new double[Math.Min(maxLag, chain.Length - 1) + 1];
        var variance = lags.Covariance(0);
        for (var lag = 0; lag < result.Length; lag++)
        {
            result[lag] = lags.Covariance(lag) / variance;
        }

        return result;
    }

    /// <summary>Subtracts the mean, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Centre(Span<double> chain)
    {
        var mean = Moments.Mean(chain);
        foreach (ref var value in chain)
        {
            value -= mean;
        }

        return mean;
    }

    public double Covariance(int lag)
    {
        if (lag >= DirectLags)
        {
            return (transformed ??= Transform())[lag];
        }

        var sum = 0.0;
        for (var start = 0; start < centred.Length; start += length)
        {
            sum += Dense.Dot(centred.Slice(start, length - lag), centred.Slice(start + lag, length - lag));
        }

        return sum / centred.Length;
    }

    private readonly double[] Transform()
    {
        var padded = new Complex[BitOperations.RoundUpToPowerOf2((uint)(2 * length))];
        var power = new Complex[padded.Length];
        for (var start = 0; start < centred.Length; start += length)
        {
            for (var i = 0; i < padded.Length; i++)
            {
                padded[i] = i < length ? centred[start + i] : 0;
            }

            Fourier.Forward(padded, FourierOptions.Matlab);
            for (var i = 0; i < padded.Length; i++)
            {
                power[i] += padded[i] * Complex.Conjugate(padded[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.Matlab);
        var total = centred.Length;
        return [.. power.Take(length).Select(value => value.Real / total)];
    }
}
