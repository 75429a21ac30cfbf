using BenchmarkDotNet.Attributes;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Benchmarks.Micro;

/// <summary>
/// The parts of one proposal, at points of the china-hbv posterior and with a proposal learned from them.
/// </summary>
[MemoryDiagnoser]
public class PosteriorCases
{
    private const int Batch = 256;
    private const int Steps = 100;

    private readonly IndependenceMove move = new();
    private readonly double[] logPriors = new double[Batch];
    private readonly double[] logLikelihoods = new double[Batch];
    private readonly RandomStream random = new(1);
    private StudyTarget target;
    private CompiledEquations equations;
    private ITargetEvaluator evaluator;
    private LaneBuffer lanes;
    private Proposal proposal;
    private double[] standard;
    private double[] point;
    private double[] points;

    [GlobalSetup]
    public void Fit()
    {
        target = new(StudyLoader.Load("china-hbv"));
        var (result, dimension) = (Sampler.Run(target, new()), target.Dimension);
        var sample = new WeightedPoints(
            dimension,
            result.Points,
            [.. Enumerable.Repeat(1.0 / result.Draws, result.Draws)]
        );
        proposal = new ProposalLearner(sample, result.WorstEss, new(1)).Learn(null, training: 1e6, tilt: 0, seed: 1);
        standard = new double[dimension];
        point = new double[dimension];
        evaluator = target.CreateEvaluator();
        points =
        [
            .. result
                .Points.Chunk(dimension)
                .Where((_, i) => i % (result.Draws / Batch) == 0)
                .Take(Batch)
                .SelectMany(point => point),
        ];

        equations = target.Likelihood.Kinds[0].Compiled;
        var slots = equations.Slots;
        lanes = slots.Layout.CreateBuffer();
        lanes.Fill(slots.Inputs.First + dimension, 1e-10); // The absolute tolerance.
        lanes.Load(
            slots.Inputs.First,
            [.. result.Summaries.Take(dimension).Select(summary => summary.Median)],
            dimension,
            1
        );
    }

    /// <summary>One Runge-Kutta step of a whole vector of lanes.</summary>
    [Benchmark(OperationsPerInvoke = Steps)]
    public void SolverStep()
    {
        equations.Once.Run(lanes);
        lanes.Fill(equations.Slots.Stop.First, 1e6);
        for (var i = 0; i < Steps; i++)
        {
            equations.Step.Run(lanes);
        }
    }

    /// <summary>One point's prior, solve and likelihood.</summary>
    [Benchmark(OperationsPerInvoke = Batch)]
    public void LogDensity() => evaluator.Evaluate(points, logPriors, logLikelihoods);

    /// <summary>An independence draw, its way through the transport map, and its density.</summary>
    [Benchmark]
    public double Proposal()
    {
        move.Propose(proposal, standard, 1, random, standard);
        return proposal.Mixture.Locate(standard).LogDensity - proposal.Map.ToPoint(standard, point);
    }
}
