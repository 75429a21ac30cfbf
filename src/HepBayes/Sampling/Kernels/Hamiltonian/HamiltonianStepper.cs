using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Blocks;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// One thread's buffers for moving eight chains at a time. A path from x to x' is accepted with probability
/// <code>
/// min(1, π(x') J(x') exp(-K') / (π(x) J(x) exp(-K))),
/// </code>
/// where π is the target itself, J the Jacobian of the centring, and K the kinetic energy.
/// </summary>
internal sealed class HamiltonianStepper
{
    private const int Lanes = IGradientEvaluator.Chains;

    private readonly int dimension;
    private readonly Workspace workspace;
    private readonly IGradientTarget target;
    private readonly ITargetEvaluator densities;
    private readonly IGradientEvaluator gradients;
    private readonly Leapfrog path;
    private readonly Vector512<double>[] ends;
    private readonly double[] points;
    private readonly double[] logPriors = new double[Lanes];
    private readonly double[] logLikelihoods = new double[Lanes];
    private readonly double[] stepSizes = new double[Lanes];
    private readonly List<Chain> moving = new(Lanes);

    public HamiltonianStepper(Workspace workspace)
    {
        this.workspace = workspace;
        target = (IGradientTarget)workspace.Target;
        dimension = target.Dimension;
        densities = workspace.Evaluator;
        gradients = IGradientTarget.EvaluatorOf(workspace);
        path = new(dimension, gradients);
        ends = new Vector512<double>[dimension];
        points = new double[Lanes * dimension];
    }

    /// <summary>Tries one path in up to eight chains. Returns false if all had finished the stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(HamiltonianKernel kernel, Stage stage, ReadOnlySpan<Chain> chains)
    {
        var sweep = ChooseChains(chains);
        if (sweep >= stage.Sweeps)
        {
            return false;
        }

        if (kernel.Blocks is { } blocks)
        {
            MoveBlocks(blocks, kernel.BlockMoves);
        }

        gradients.Use(kernel.Centring, kernel.Refinement);
        Load(kernel.Centring, hasMoved: sweep == 0 || kernel.Blocks is not null);
        Launch(kernel.Metric);
        var steps = StepControl.Steps(kernel.Steps, sweep);
        path.Follow(kernel.Metric, Vector512.Create(stepSizes), steps, stage.Phase == SamplerPhase.Descending);

        var logJacobians = gradients.ToPoint(path.Position, ends);
        for (var lane = 0; lane < moving.Count; lane++)
        {
            LaneCopy.Read(ends, lane, points.AsSpan(lane * dimension, dimension));
        }

        var count = moving.Count;
        densities.Evaluate(
            points.AsSpan(0, count * dimension),
            logPriors.AsSpan(0, count),
            logLikelihoods.AsSpan(0, count)
        );
        for (var lane = 0; lane < count; lane++)
        {
            var state = moving[lane].State<HamiltonianState>();
            var energyError = Decide(lane, state, logJacobians[lane], steps);
            state.StepSize = StepControl.Tuned(state.StepSize, energyError, stage.Phase, sweep);
            moving[lane].EndSweep(stage.Spacing);
        }

        return true;
    }

    /// <summary>
    /// Takes the chains that are furthest behind, whose next paths are equally long, and returns their sweeps.
    /// </summary>
    private long ChooseChains(ReadOnlySpan<Chain> chains)
    {
        var sweep = long.MaxValue;
        foreach (var chain in chains)
        {
            if (chain.Sweeps < sweep)
            {
                sweep = chain.Sweeps;
                moving.Clear();
            }

            if (chain.Sweeps == sweep && moving.Count < Lanes)
            {
                moving.Add(chain);
            }
        }

        return sweep;
    }

    private void MoveBlocks(BlockMove blocks, int times)
    {
        Span<Tally> tallies = stackalloc Tally[Lanes];
        workspace
            .Get(static own => new BlockStepper(own))
            .Move(blocks, CollectionsMarshal.AsSpan(moving), times, tallies);
        for (var lane = 0; lane < moving.Count; lane++)
        {
            moving[lane].State<HamiltonianState>().BlockTally += tallies[lane];
        }
    }

    /// <summary>Puts the chains in the lanes. Spare lanes repeat the last chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(Centring centring, bool hasMoved)
    {
        Span<double> logDensities = stackalloc double[Lanes];
        var areEvaluated = true;
        for (var lane = 0; lane < Lanes; lane++)
        {
            var chain = moving[Math.Min(lane, moving.Count - 1)];
            var state = chain.State<HamiltonianState>();
            if (hasMoved)
            {
                state.IsEvaluated = false;
                centring.ToPosition(chain.Point, target.Pooled, gradients, state.Position);
            }

            LaneCopy.Write(state.Position, path.Position, lane);
            LaneCopy.Write(state.Gradient, path.Gradient, lane);
            logDensities[lane] = state.LogDensity;
            areEvaluated &= state.IsEvaluated;
        }

        path.LogDensity = Vector512.Create<double>(logDensities);
        if (!areEvaluated)
        {
            path.LogDensity = gradients.Evaluate(path.Position, path.Gradient);
            var logJacobians = gradients.ToPoint(path.Position, ends);
            for (var lane = 0; lane < moving.Count; lane++)
            {
                Keep(lane, moving[lane].State<HamiltonianState>(), logJacobians[lane]);
            }
        }
    }

    /// <summary>Draws each chain's momentum and step size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Launch(Metric metric)
    {
        Array.Clear(path.Momentum);
        Array.Clear(stepSizes);
        var normals = points.AsSpan(0, dimension);
        for (var lane = 0; lane < moving.Count; lane++)
        {
            var chain = moving[lane];
            chain.Random.FillNormal(normals);
            LaneCopy.Write(normals, path.Momentum, lane);
            stepSizes[lane] = StepControl.Jittered(
                chain.State<HamiltonianState>().StepSize,
                chain.Sweeps,
                chain.Random
            );
        }

        metric.ToMomentum(path.Momentum);
    }

    /// <summary>
    /// Accepts or rejects a path's end, and returns its error in energy: null if it ended where there is no density.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double? Decide(int lane, HamiltonianState state, double logJacobian, int steps)
    {
        var chain = moving[lane];
        var before = chain.LogPrior + chain.LogLikelihood + state.LogJacobian;
        var after = logPriors[lane] + logLikelihoods[lane] + logJacobian;
        var isAbandoned = path.Abandoned.AsInt64()[lane] != 0;
        var error = isAbandoned ? double.PositiveInfinity : before - after + path.KineticChange[lane];
        var isAccepted = Math.Log(chain.Random.NextDouble()) < -error;

        var hasDiverged = path.Diverged.AsInt64()[lane] != 0;
        state.Tally += new PathTally(Paths: 1, isAccepted ? 1 : 0, hasDiverged ? 1 : 0, steps);
        chain.Work += new Work(steps + 1, double.IsNaN(logLikelihoods[lane]) ? 1 : 0);
        if (isAccepted)
        {
            chain.MoveTo(new(points.AsSpan(lane * dimension, dimension), logPriors[lane], logLikelihoods[lane]));
            Keep(lane, state, logJacobian);
        }

        var isBlocked = isAbandoned ? path.Blocked.AsInt64()[lane] != 0 : !double.IsFinite(after);
        return isBlocked ? null : error;
    }

    private void Keep(int lane, HamiltonianState state, double logJacobian)
    {
        LaneCopy.Read(path.Position, lane, state.Position);
        LaneCopy.Read(path.Gradient, lane, state.Gradient);
        state.LogDensity = path.LogDensity[lane];
        state.LogJacobian = logJacobian;
        state.IsEvaluated = true;
    }
}
