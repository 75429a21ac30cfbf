using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;

namespace HepBayes.Sampling.Adaptation;

/// <summary>
/// Draws from the prior until enough points have a finite density. Each batch of draws has its own random stream.
/// </summary>
internal sealed class PriorSearch(ITarget target, long seed, WorkerPool workers, Workspace[] workspaces)
{
    /// <summary>Rounds of batches double up to this, which bounds the draws made in vain. Guessed.</summary>
    private const int MaxBatchesAtOnce = 32;

    /// <summary>Valid points are scarce when fewer than one draw in so many gives one. Guessed.</summary>
    private const int ScarceOneIn = 16;

    /// <summary>Then this part of them will do, which still lets tempering begin at once. Guessed.</summary>
    private const int ScarceDivisor = 4;

    /// <summary>Fills the widest lanes several times over.</summary>
    private const int BatchSize = 64;

    /// <summary>Draws that break a constraint cost no solve, so these take about a second. Guessed.</summary>
    private const long MaxDraws = 4_000_000;

    /// <summary>A user should hear within seconds that nothing explains the data. Guessed.</summary>
    private const long MaxSolves = 100_000;

    private long passed;
    private double[]? impossible;
    private double[]? unsolved;

    /// <summary>Draws tried, and solver failures.</summary>
    public Work Work { get; private set; }

    /// <summary>The points of finite density.</summary>
    public Trail Found { get; } = new(target.Dimension);

    /// <summary>Returns false if it was stopped first.</summary>
    /// <exception cref="NoStartingPointException">No point has a finite density.</exception>
    public bool Run(int wanted, Func<bool> mustStop)
    {
        for (var (next, size) = (0, 2); !IsDone(wanted); size = Math.Min(2 * size, MaxBatchesAtOnce))
        {
            var (first, batches) = (next, new Batch?[size]);
            workers.For(size, (worker, i) =>
                batches[i] = first + i > 0 && mustStop() ? null : DrawBatch(first + i, workspaces[worker].Evaluator)
            );
            foreach (var batch in batches)
            {
                if (batch is null)
                {
                    return false;
                }

                Collect(batch);
            }

            next += size;
        }

        return Found.Count > 0
            ? true
            : throw new NoStartingPointException(Work.Solves, passed, Work.Failures, impossible ?? unsolved);
    }

    /// <summary>
    /// Where valid points are scarce, fewer will do: the chains find more by moving than the prior does by chance.
    /// </summary>
    private bool IsDone(int wanted) =>
        Found.Count >= (Work.Solves < ScarceOneIn * wanted ? wanted : wanted / ScarceDivisor)
        || Work.Solves >= MaxDraws
        || passed >= MaxSolves;

    private Batch DrawBatch(int number, ITargetEvaluator evaluator)
    {
        var random = new RandomStream(seed, -1L - number);
        var batch = new Batch(new double[BatchSize * target.Dimension], new double[BatchSize], new double[BatchSize]);
        for (var i = 0; i < BatchSize; i++)
        {
            target.DrawFromPrior(random, batch.Points.AsSpan(i * target.Dimension, target.Dimension));
        }

        evaluator.Evaluate(batch.Points, batch.LogPriors, batch.LogLikelihoods);
        return batch;
    }

    private void Collect(Batch batch)
    {
        var failures = 0;
        for (var i = 0; i < BatchSize; i++)
        {
            if (!double.IsFinite(batch.LogPriors[i]))
            {
                continue;
            }

            passed++;
            var point = batch.Points.AsSpan(i * target.Dimension, target.Dimension);
            if (double.IsFinite(batch.LogLikelihoods[i]))
            {
                Found.Add(new(point, batch.LogPriors[i], batch.LogLikelihoods[i]));
            }
            else if (double.IsNegativeInfinity(batch.LogLikelihoods[i]))
            {
                impossible ??= point.ToArray();
            }
            else
            {
                unsolved ??= point.ToArray();
                failures++;
            }
        }

        Work += new Work(BatchSize, failures);
    }

    private sealed record Batch(double[] Points, double[] LogPriors, double[] LogLikelihoods);
}
