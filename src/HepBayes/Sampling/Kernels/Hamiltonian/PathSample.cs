using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>One chain's draws as positions under a centring, with their gradients: what warm-up learns from.</summary>
internal sealed class PathSample
{
    private const int Lanes = IGradientEvaluator.Chains;

    /// <summary>The evaluator of gradients must already use the centring.</summary>
    public PathSample(Trail draws, Centring centring, Workspace workspace)
    {
        var dimension = workspace.Target.Dimension;
        Positions = [.. Enumerable.Range(0, dimension).Select(_ => new double[draws.Count])];
        Gradients = [.. Enumerable.Range(0, dimension).Select(_ => new double[draws.Count])];
        LogDensities = new double[draws.Count];
        DensityErrors = new double[draws.Count];
        for (var first = 0; first < draws.Count; first += Lanes)
        {
            Evaluate(draws, first, centring, workspace);
        }

        MeanPosition = Array.ConvertAll(Positions, values => Moments.Mean(values));
    }

    /// <summary>For each coordinate, its value at every draw.</summary>
    public double[][] Positions { get; }

    public double[][] Gradients { get; }

    public double[] MeanPosition { get; }

    /// <summary>Those of the positions, by the target itself.</summary>
    public double[] LogDensities { get; }

    /// <summary>How far from those the evaluator of gradients is.</summary>
    public double[] DensityErrors { get; }

    public bool HasGradients => Gradients.All(values => double.IsFinite(values.Sum()));

    public double MeanLogDensity => LogDensities.Average();

    /// <summary>
    /// The log of the probability around the chain, up to a constant, if its place is a normal without correlations.
    /// </summary>
    /// <param name="fallback">The scales of coordinates that have not moved.</param>
    public double LogMass(double[] fallback) =>
        MeanLogDensity + MetricFitter.Scales(this, fallback).Sum(scale => Math.Log(scale));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(Trail draws, int first, Centring centring, Workspace workspace)
    {
        var target = (IGradientTarget)workspace.Target;
        var evaluator = IGradientTarget.EvaluatorOf(workspace);
        var position = new Vector512<double>[target.Dimension];
        var gradient = new Vector512<double>[target.Dimension];
        var one = new double[target.Dimension];
        var count = Math.Min(Lanes, draws.Count - first);
        for (var lane = 0; lane < Lanes; lane++)
        {
            centring.ToPosition(draws[first + Math.Min(lane, count - 1)].Point, target.Pooled, evaluator, one);
            LaneCopy.Write(one, position, lane);
        }

        var logJacobians = evaluator.ToPoint(position, gradient);
        var logDensities = evaluator.Evaluate(position, gradient);
        for (var lane = 0; lane < count; lane++)
        {
            for (var i = 0; i < one.Length; i++)
            {
                Positions[i][first + lane] = position[i][lane];
                Gradients[i][first + lane] = gradient[i][lane];
            }

            LogDensities[first + lane] = draws[first + lane].LogDensity(1) + logJacobians[lane];
            DensityErrors[first + lane] = logDensities[lane] - LogDensities[first + lane];
        }
    }
}
