using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using MathNet.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>A multivariate Student-t, with the Cholesky factor of its scale matrix as a packed triangle.</summary>
internal sealed record StudentT(double Weight, double[] Mean, double[] Factor)
{
    /// <summary>
    /// A step is multiplied by a uniform from this over <see cref="StepRange"/>, with a mean of 1. Guessed.
    /// </summary>
    private const double MinStepFactor = 0.3;

    /// <summary>Wide, since no one step suits every place. Guessed.</summary>
    private const double StepRange = 1.4;

    /// <summary>Centred on the origin, and equally wide in every direction.</summary>
    public static StudentT Round(int dimension, double weight = 1, double width = 1)
    {
        var factor = new double[Triangular.Size(dimension)];
        for (var i = 0; i < dimension; i++)
        {
            factor[Triangular.At(i, i)] = width;
        }

        return new(weight, new double[dimension], factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int freedom, RandomStream random, Span<double> candidate)
    {
        var spread = Math.Sqrt(freedom / (2 * random.NextGamma(freedom / 2.0)));
        random.FillNormal(candidate);
        Triangular.Multiply(Factor, candidate);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = Mean[i] + (spread * candidate[i]);
        }
    }

    /// <summary>The squared Mahalanobis distance from the mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SquaredDistance(ReadOnlySpan<double> point)
    {
        Span<double> offsets = stackalloc double[point.Length];
        Standardise(point, offsets);
        return Dense.Dot(offsets, offsets);
    }

    /// <summary>The normalised log density, without the weight.</summary>
    public double LogDensity(ReadOnlySpan<double> point, int freedom) => LogTop(freedom) - LogDrop(point, freedom);

    /// <summary>The normalised log density at the mean. It is dear, so those who need many densities keep it.</summary>
    public double LogTop(int freedom) =>
        SpecialFunctions.GammaLn((freedom + Mean.Length) / 2.0)
        - SpecialFunctions.GammaLn(freedom / 2.0)
        - (Mean.Length * Math.Log(freedom * Math.PI) / 2)
        - Triangular.LogDeterminant(Factor, Mean.Length);

    /// <summary>How far the log density at a point lies below <see cref="LogTop"/>.</summary>
    public double LogDrop(ReadOnlySpan<double> point, int freedom) =>
        (freedom + point.Length) / 2.0 * Math.Log(1 + (SquaredDistance(point) / freedom));

    /// <summary>
    /// A preconditioned Crank-Nicolson step (Cotter, Roberts, Stuart and White 2013). The hidden scale is drawn given
    /// the place, and the step keeps the normal that it defines. A step near 1 is nearly a fresh draw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> here, int freedom, double step, RandomStream random, Span<double> candidate)
    {
        Standardise(here, candidate);
        double distance = freedom;
        foreach (var offset in candidate)
        {
            distance += offset * offset;
        }

        var fresh = Math.Min(1, step * (MinStepFactor + (StepRange * random.NextDouble())));
        var kept = Math.Sqrt(1 - (fresh * fresh));
        var spread = fresh * Math.Sqrt(distance / (2 * random.NextGamma((freedom + here.Length) / 2.0)));
        random.FillNormal(candidate);
        Triangular.Multiply(Factor, candidate);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = Mean[i] + (kept * (here[i] - Mean[i])) + (spread * candidate[i]);
        }
    }

    /// <summary>
    /// Writes the point's offset from the mean, in units of the scale matrix. The two may be the same memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardise(ReadOnlySpan<double> point, Span<double> offsets)
    {
        for (var i = 0; i < offsets.Length; i++)
        {
            offsets[i] = point[i] - Mean[i];
        }

        Triangular.Solve(Factor, offsets);
    }
}
