using System.Runtime.CompilerServices;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// Makes a <see cref="MetropolisKernel"/>'s transitions for a group of chains, whose proposals are evaluated as one
/// batch. Serves one thread. docs/sampler.md gives the acceptance ratios.
/// </summary>
internal sealed class MetropolisStepper(Workspace workspace)
{
    /// <summary>The spread of a local step's logarithm: no one step suits every place. Guessed.</summary>
    public const double StepJitter = 0.5;

    private const int Capacity = IKernel.MaxChains * MoveSchedule.MaxFinalProposals;

    private readonly int dimension = workspace.Target.Dimension;
    private readonly double[] points = new double[Capacity * workspace.Target.Dimension];
    private readonly double[] standards = new double[Capacity * workspace.Target.Dimension];
    private readonly double[] logJacobians = new double[Capacity];
    private readonly double[] logPriors = new double[Capacity];
    private readonly double[] logLikelihoods = new double[Capacity];
    private readonly Candidate[] candidates = new Candidate[Capacity];
    private readonly Candidate[] flatCandidates = new Candidate[Capacity];
    private readonly float[] shares = new float[Mixture.MaxComponents];

    /// <summary>Gives each unfinished chain one local move, or the proposals that end its sweep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(MetropolisKernel kernel, Stage stage, ReadOnlySpan<Chain> chains, IDensityEvaluator evaluator)
    {
        // Moves in standard coordinates come first, so that each kind crosses the map as one batch.
        var (mapped, flat) = ChooseMoves(kernel.Schedule, stage, chains);
        var count = mapped + flat;
        flatCandidates.AsSpan(0, flat).CopyTo(candidates.AsSpan(mapped));
        for (var slot = 0; slot < count; slot++)
        {
            Propose(kernel, slot);
        }

        var (map, split, end) = (kernel.Proposal.Map, mapped * dimension, count * dimension);
        map.ToPoints(standards.AsSpan(0, split), points, logJacobians.AsSpan(0, mapped));
        map.ToStandards(points.AsSpan(split..end), standards.AsSpan(split..end), logJacobians.AsSpan(mapped, flat));
        evaluator.Evaluate(
            points.AsSpan(0, count * dimension),
            logPriors.AsSpan(0, count),
            logLikelihoods.AsSpan(0, count)
        );
        for (var slot = 0; slot < count; slot++)
        {
            Judge(kernel, stage.InverseTemperature, slot);
            if (candidates[slot].EndsSweep)
            {
                candidates[slot].Chain.EndSweep(stage.Spacing);
            }
        }

        return count > 0;
    }

    /// <summary>Lists the candidates of moves in standard coordinates apart from the rest, and counts both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Mapped, int Flat) ChooseMoves(MoveSchedule schedule, Stage stage, ReadOnlySpan<Chain> chains)
    {
        var (mapped, flat) = (0, 0);
        foreach (var chain in chains)
        {
            if (!stage.IsUnfinished(chain))
            {
                continue;
            }

            var state = chain.State<MetropolisState>();
            var move = schedule.Choose(state.LogImportanceRatio(chain, stage.InverseTemperature), chain.Random);
            var isLocal = move != MoveSchedule.FinalMove;
            var isFlat = schedule.Moves[move].Reference == Reference.Flat;
            for (var left = isLocal ? 1 : schedule.FinalProposals; left > 0; left--)
            {
                ref var candidate = ref isFlat ? ref flatCandidates[flat++] : ref candidates[mapped++];
                candidate = new(chain, state, move, EndsSweep: !isLocal && left == 1);
            }
        }

        return (mapped, flat);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(MetropolisKernel kernel, int slot)
    {
        var (chain, state, index, _) = candidates[slot];
        var move = kernel.Schedule.Moves[index];
        var step = kernel.Schedule.Steps[index];
        step *= index == MoveSchedule.FinalMove ? 1 : Math.Exp(StepJitter * chain.Random.NextNormal());
        var (here, all) = move.Reference == Reference.Flat ? (chain.Point, points) : (state.Standard, standards);
        move.Propose(kernel.Proposal, here, step, chain.Random, all.AsSpan(slot * dimension, dimension));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(MetropolisKernel kernel, double inverseTemperature, int slot)
    {
        var (chain, state, index, _) = candidates[slot];
        var draw = new Draw(points.AsSpan(slot * dimension, dimension), logPriors[slot], logLikelihoods[slot]);
        chain.Work += new Work(1, draw.HasFailed ? 1 : 0);
        state.Tallies[index].Proposed++;
        if (!double.IsFinite(draw.LogPrior + draw.LogLikelihood))
        {
            return;
        }

        var (_, proposal, schedule) = kernel;
        var standard = standards.AsSpan(slot * dimension, dimension);
        var move = schedule.Moves[index];
        var logJacobian = logJacobians[slot];
        var logMixture = proposal.Mixture.LogDensity(standard, shares) - logJacobian;
        var logRatio =
            draw.LogPrior - chain.LogPrior + (inverseTemperature * (draw.LogLikelihood - chain.LogLikelihood));
        logRatio += move.Reference switch
        {
            Reference.Mixture => state.LogMixture - logMixture,
            Reference.Standard => logJacobian - state.LogJacobian,
            _ => 0,
        };
        if (index != MoveSchedule.FinalMove)
        {
            logRatio +=
                schedule.LocalRate.Log(draw.LogDensity(inverseTemperature) - logMixture)
                - schedule.LocalRate.Log(state.LogImportanceRatio(chain, inverseTemperature));
        }

        if (double.IsFinite(logMixture) && Accepts(chain, move, logRatio))
        {
            state.Tallies[index].Accepted++;
            chain.MoveTo(draw);
            standard.CopyTo(state.Standard);
            state.LogJacobian = logJacobian;
            state.LogMixture = logMixture;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Accepts(Chain chain, IMove move, double logRatio) =>
        move is IndependenceMove
            ? chain.Uniform.Accepts(logRatio)
            : logRatio >= 0 || chain.Random.NextDouble() < Math.Exp(logRatio);

    /// <param name="Move">The move's place in the schedule.</param>
    private readonly record struct Candidate(Chain Chain, MetropolisState State, int Move, bool EndsSweep);
}
