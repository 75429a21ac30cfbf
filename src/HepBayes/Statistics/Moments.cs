using System.Runtime.CompilerServices;

namespace HepBayes.Statistics;

internal static class Moments
{
    /// <summary>The mean and the variance with divisor n - 1. Equal values give a variance of exactly 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Mean, double Variance) Of(ReadOnlySpan<double> values)
    {
        var mean = Mean(values);
        var squares = 0.0;
        foreach (var value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        return (mean, squares / (values.Length - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        var origin = !values.IsEmpty && double.IsFinite(values[0]) ? values[0] : 0;
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value - origin;
        }

        return origin + (sum / values.Length);
    }

    /// <summary>The logarithm of the sum of the exponentials, without overflow.</summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in values)
        {
            largest = Math.Max(largest, value);
        }

        var sum = 0.0;
        foreach (var value in values)
        {
            sum += Math.Exp(value - largest);
        }

        return double.IsFinite(largest) ? largest + Math.Log(sum) : largest;
    }
}
