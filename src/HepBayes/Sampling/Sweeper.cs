using System.Runtime.CompilerServices;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling;

/// <summary>
/// The Metropolis-Hastings transition, for a group of walkers whose proposals are evaluated as one batch. Serves one thread.
/// </summary>
internal sealed class Sweeper(ITarget target)
{
    public const int MaxWalkers = 64;

    /// <summary>The spread of a local step's logarithm: no one step suits every place.</summary>
    private const double StepJitter = 0.5;

    private const int Capacity = MaxWalkers * Schedule.LargestBlock;

    private readonly ITargetEvaluator evaluator = target.CreateEvaluator();
    private readonly int dimension = target.Dimension;
    private readonly Walker[] visiting = new Walker[MaxWalkers];
    private readonly double[] points = new double[Capacity * target.Dimension];
    private readonly double[] standards = new double[Capacity * target.Dimension];
    private readonly double[] logJacobians = new double[Capacity];
    private readonly double[] logPriors = new double[Capacity];
    private readonly double[] logLikelihoods = new double[Capacity];
    private readonly int[] chosen = new int[MaxWalkers];
    private readonly float[] shares = new float[Mixture.MostComponents];

    private IRowEvaluator? rows;
    private SheetMoves? sheetMoves;

    public ITargetEvaluator Evaluator => evaluator;

    public IRowEvaluator Rows => rows ??= target.CreateRowEvaluator();

    /// <summary>
    /// Gives each walker that has not finished the stage one local move or one block. Returns false if all have finished.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(Stage stage, ReadOnlySpan<Walker> walkers)
    {
        var (count, block, sheet) = (0, stage.Schedule.Block, stage.Schedule.Sheet);
        var hasVisited = sheet.Use != SheetUse.None && VisitIfEnoughWait(stage, walkers);
        for (var w = 0; w < walkers.Length; w++)
        {
            var walker = walkers[w];
            chosen[w] =
                walker.Sweeps < stage.Sweeps && !sheet.IsDue(walker)
                    ? stage.Schedule.Choose(walker.Excess(stage.Power), walker.Random)
                    : -1;
            for (var left = chosen[w] == 0 ? block : Math.Sign(chosen[w]); left > 0; left--)
            {
                Propose(stage, walker, chosen[w], count++);
            }
        }

        if (count == 0)
        {
            return hasVisited;
        }

        evaluator.Evaluate(
            points.AsSpan(0, count * dimension),
            logPriors.AsSpan(0, count),
            logLikelihoods.AsSpan(0, count)
        );
        for (int w = 0, slot = 0; w < walkers.Length; w++)
        {
            var walker = walkers[w];
            for (var left = chosen[w] == 0 ? block : Math.Sign(chosen[w]); left > 0; left--)
            {
                Judge(stage, walker, chosen[w], slot++);
            }

            if (chosen[w] == 0 && ++walker.Sweeps % stage.Spacing == 0)
            {
                walker.WriteTo(walker.Record((int)(walker.Sweeps / stage.Spacing) - 1));
            }
        }

        return true;
    }

    /// <summary>A walker that is due to visit the atlas waits for company, which changes when it moves but not where to.</summary>
    private bool VisitIfEnoughWait(Stage stage, ReadOnlySpan<Walker> walkers)
    {
        var (waiting, unfinished) = (0, 0);
        foreach (var walker in walkers)
        {
            unfinished += walker.Sweeps < stage.Sweeps ? 1 : 0;
            if (walker.Sweeps < stage.Sweeps && stage.Schedule.Sheet.IsDue(walker))
            {
                visiting[waiting++] = walker;
            }
        }

        if (waiting == 0 || 2 * waiting < unfinished)
        {
            return false;
        }

        (sheetMoves ??= new(Rows, dimension)).Visit(stage, visiting.AsSpan(0, waiting));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(Stage stage, Walker walker, int index, int slot)
    {
        var (move, step) = (stage.Schedule.Moves[index], stage.Schedule.Steps[index]);
        step *= index > 0 ? Math.Exp(StepJitter * walker.Random.NextNormal()) : 1;
        var point = points.AsSpan(slot * dimension, dimension);
        if (move.Reference == Reference.Flat)
        {
            move.Propose(stage.Proposal, walker, step, point);
        }
        else
        {
            var standard = standards.AsSpan(slot * dimension, dimension);
            move.Propose(stage.Proposal, walker, step, standard);
            logJacobians[slot] = stage.Proposal.Chart.ToPoint(standard, point);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(Stage stage, Walker walker, int index, int slot)
    {
        ref var tally = ref walker.Tallies[index];
        tally.Proposed++;
        var (logPrior, logLikelihood) = (logPriors[slot], logLikelihoods[slot]);
        if (!double.IsFinite(logPrior + logLikelihood))
        {
            tally.Failures += double.IsFinite(logPrior) && !double.IsNegativeInfinity(logLikelihood) ? 1 : 0;
            return;
        }

        var point = points.AsSpan(slot * dimension, dimension);
        var standard = standards.AsSpan(slot * dimension, dimension);
        var (schedule, reference) = (stage.Schedule, stage.Schedule.Moves[index].Reference);
        var logJacobian =
            reference == Reference.Flat ? stage.Proposal.Chart.ToStandard(point, standard) : logJacobians[slot];
        var logMixture = stage.Proposal.Mixture.LogDensity(standard, shares) - logJacobian;
        var logRatio =
            logPrior
            - walker.LogPrior
            + (stage.Power * (logLikelihood - walker.LogLikelihood))
            + reference switch
            {
                Reference.Mixture => walker.LogMixture - logMixture,
                Reference.Standard => logJacobian - walker.LogJacobian,
                _ => 0,
            };
        if (index > 0)
        {
            logRatio +=
                schedule.Boost.Log(logPrior + (stage.Power * logLikelihood) - logMixture)
                - schedule.Boost.Log(walker.Excess(stage.Power));
        }

        if (double.IsFinite(logMixture) && (logRatio >= 0 || walker.Random.NextDouble() < Math.Exp(logRatio)))
        {
            tally.Accepted++;
            point.CopyTo(walker.Point);
            standard.CopyTo(walker.Standard);
            (walker.LogPrior, walker.LogLikelihood, walker.LogJacobian, walker.LogMixture) = (
                logPrior,
                logLikelihood,
                logJacobian,
                logMixture
            );
        }
    }
}
