using System.Runtime.CompilerServices;

namespace HepBayes.Sampling;

/// <summary>The Metropolis-Hastings transition, for a group of walkers whose proposals are evaluated as one batch. Serves one thread.</summary>
internal sealed class Sweeper(ITargetEvaluator evaluator, int dimension)
{
    public const int MaxWalkers = 32;

    private const int Capacity = MaxWalkers * (1 + Schedule.MaxExtra);

    private readonly double[] points = new double[Capacity * dimension];
    private readonly double[] standards = new double[Capacity * dimension];
    private readonly double[] logJacobians = new double[Capacity];
    private readonly double[] logPriors = new double[Capacity];
    private readonly double[] logLikelihoods = new double[Capacity];
    private readonly float[] shares = new float[Proposal.MaxComponents + 1];

    public ITargetEvaluator Evaluator => evaluator;

    /// <summary>Advances by one sweep each walker that has not finished the stage. Returns false if all have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Sweep(Stage stage, ReadOnlySpan<Walker> walkers)
    {
        var (count, each, end) = (0, stage.Schedule.ProposalsPerSweep, stage.Sweeps);
        foreach (var walker in walkers)
        {
            for (var i = 0; i < each && walker.Sweeps < end; i++)
            {
                Propose(stage, walker, i == 0 ? stage.Schedule.Opening(walker.Sweeps) : 0, count++);
            }
        }

        if (count == 0)
        {
            return false;
        }

        evaluator.Evaluate(points.AsSpan(0, count * dimension), logPriors.AsSpan(0, count), logLikelihoods.AsSpan(0, count));
        var slot = 0;
        foreach (var walker in walkers)
        {
            if (walker.Sweeps < end)
            {
                for (var i = 0; i < each; i++)
                {
                    Judge(stage, walker, i == 0 ? stage.Schedule.Opening(walker.Sweeps) : 0, slot++);
                }

                if (++walker.Sweeps % stage.Spacing == 0)
                {
                    walker.WriteTo(walker.Record((int)(walker.Sweeps / stage.Spacing) - 1));
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(Stage stage, Walker walker, int index, int slot)
    {
        var (move, step) = (stage.Schedule.Moves[index], stage.Schedule.Steps[index]);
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
        var margin = logPrior - walker.LogPrior + (stage.Power * (logLikelihood - walker.LogLikelihood)) - Math.Log(walker.Random.NextDouble());
        var isFlat = stage.Schedule.Moves[index].Reference == Reference.Flat;
        if (isFlat && margin <= 0)
        {
            return;
        }

        var logJacobian = isFlat ? stage.Proposal.Chart.ToStandard(point, standard) : logJacobians[slot];
        var logMixture = stage.Proposal.Mixture.LogDensity(standard, shares) - logJacobian;
        if (double.IsFinite(logMixture) && (isFlat || margin > logMixture - walker.LogMixture))
        {
            tally.Accepted++;
            tally.Travel += SquaredDistance(standard, walker.Standard);
            point.CopyTo(walker.Point);
            standard.CopyTo(walker.Standard);
            (walker.LogPrior, walker.LogLikelihood, walker.LogMixture) = (logPrior, logLikelihood, logMixture);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return sum;
    }
}
