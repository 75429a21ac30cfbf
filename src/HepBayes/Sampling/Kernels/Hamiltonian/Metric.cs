using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// The inverse mass matrix, which stands for the target's covariance: Σ = S (I + Σ_k (λ_k - 1) u_k u_kᵀ) S. The
/// diagonal S scales each coordinate, and a few orthonormal directions u_k correct what is left.
/// </summary>
/// <param name="directions">One after another.</param>
/// <param name="variances">The λ of each direction.</param>
internal sealed class Metric(double[] scales, double[] directions, double[] variances)
{
    private readonly double[] inverseScales = Array.ConvertAll(scales, scale => 1 / scale);
    private readonly double[] velocityGains = Array.ConvertAll(variances, variance => variance - 1);
    private readonly double[] momentumGains = Array.ConvertAll(variances, variance => (1 / Math.Sqrt(variance)) - 1);

    public double[] Scales => scales;

    public double[] Directions => directions;

    public double[] Variances => variances;

    public static Metric Diagonal(double[] scales) => new(scales, [], []);

    /// <summary>The diagonal of Σ.</summary>
    public double VarianceOf(int coordinate)
    {
        var sum = 1.0;
        for (var k = 0; k < variances.Length; k++)
        {
            var part = directions[(k * scales.Length) + coordinate];
            sum += velocityGains[k] * part * part;
        }

        return scales[coordinate] * scales[coordinate] * sum;
    }

    /// <summary>Multiplies by Σ, which turns a momentum into a velocity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<Vector512<double>> momentum, Span<Vector512<double>> velocity)
    {
        for (var i = 0; i < scales.Length; i++)
        {
            velocity[i] = momentum[i] * scales[i];
        }

        Stretch(velocity, velocityGains, scales);
    }

    /// <summary>Turns standard normals into a momentum, whose covariance is the inverse of Σ.</summary>
    public void ToMomentum(Span<Vector512<double>> normals) => Stretch(normals, momentumGains, inverseScales);

    /// <summary>
    /// The directions are orthogonal, so they can be applied in place, two at a time to keep the processor busy.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Stretch(Span<Vector512<double>> vector, double[] gains, double[] factors)
    {
        for (var k = 0; k < gains.Length; k += 2)
        {
            var next = Math.Min(k + 1, gains.Length - 1);
            var first = directions.AsSpan(k * vector.Length, vector.Length);
            var second = directions.AsSpan(next * vector.Length, vector.Length);
            var (along, across) = (Vector512<double>.Zero, Vector512<double>.Zero);
            for (var i = 0; i < vector.Length; i++)
            {
                along += vector[i] * first[i];
                across += vector[i] * second[i];
            }

            along *= gains[k];
            across *= next > k ? gains[next] : 0;
            for (var i = 0; i < vector.Length; i++)
            {
                vector[i] += (along * first[i]) + (across * second[i]);
            }
        }

        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] *= factors[i];
        }
    }
}
