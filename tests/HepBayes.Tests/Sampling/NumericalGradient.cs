using System.Runtime.Intrinsics;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Hamiltonian;

namespace HepBayes.Tests.Sampling;

/// <summary>A known target with gradients by finite differences, which a test may spoil.</summary>
internal sealed record NumericalGradient(KnownTarget Inner) : IGradientTarget, IGradientEvaluator
{
    private const double Step = 1e-6;

    /// <summary>What the gradient is multiplied by.</summary>
    public double Distortion { get; init; } = 1;

    /// <summary>The slope, by the first coordinate, of a log Jacobian that ought to be zero.</summary>
    public double FalseJacobian { get; init; }

    public int Dimension => Inner.Dimension;

    public IReadOnlyList<string> QuantityNames => Inner.QuantityNames;

    public bool HasGradient => true;

    public void DrawFromPrior(Random random, Span<double> point) => Inner.DrawFromPrior(random, point);

    public ITargetEvaluator CreateEvaluator() => Inner;

    public IGradientEvaluator CreateGradientEvaluator() => this;

    public void Use(Centring centring, int refinement) { }

    public void Describe(ReadOnlySpan<double> point, Span<Deviation> pooled) { }

    public bool FindWalls(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> normal) => false;

    public Vector512<double> ToPoint(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> point)
    {
        position.CopyTo(point);
        return FalseJacobian * position[0];
    }

    public Vector512<double> Evaluate(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> gradient)
    {
        Span<double> logDensities = stackalloc double[IGradientEvaluator.Chains];
        Span<double> point = stackalloc double[Dimension];
        Span<double> slopes = stackalloc double[Dimension];
        for (var lane = 0; lane < logDensities.Length; lane++)
        {
            LaneCopy.Read(position, lane, point);
            logDensities[lane] = LogDensity(point);
            for (var i = 0; i < Dimension; i++)
            {
                point[i] += Step;
                slopes[i] = Distortion * (LogDensity(point) - logDensities[lane]) / Step;
                point[i] -= Step;
            }

            LaneCopy.Write(slopes, gradient, lane);
        }

        return Vector512.Create<double>(logDensities);
    }

    private double LogDensity(ReadOnlySpan<double> point)
    {
        Span<double> parts = stackalloc double[2];
        Inner.Evaluate(point, parts[..1], parts[1..]);
        return parts[0] + parts[1];
    }
}
