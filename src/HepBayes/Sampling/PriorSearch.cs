using HepBayes.Numerics;

namespace HepBayes.Sampling;

/// <summary>Draws from the prior until enough points have a finite density. Each block of draws has its own random stream.</summary>
internal sealed class PriorSearch(
    ITarget target,
    long seed,
    WorkerPool workers,
    Func<int, ITargetEvaluator> evaluatorOf
)
{
    private const int BlockSize = 64;
    private const long MostDraws = 4_000_000;
    private const long MostSolves = 100_000;

    private readonly List<double> found = [];
    private long passed;
    private double[]? impossible;
    private double[]? unsolved;

    /// <summary>Draws tried, and solver failures.</summary>
    public Tally Work { get; private set; }

    /// <summary>The points found, each followed by its log prior and log-likelihood.</summary>
    public double[] Records => [.. found];

    private int Count => found.Count / (target.Dimension + 2);

    /// <summary>Returns false if it was stopped first.</summary>
    /// <exception cref="NoStartingPointException">No point has a finite density.</exception>
    public bool Run(int wanted, Func<bool> mustStop)
    {
        for (var (next, size) = (0, 2); !IsDone(wanted); size = Math.Min(2 * size, 32))
        {
            var (first, blocks) = (next, new Block?[size]);
            workers.For(size, (worker, i) =>
                blocks[i] = first + i > 0 && mustStop() ? null : Draw(first + i, evaluatorOf(worker))
            );
            foreach (var block in blocks)
            {
                if (block is null)
                {
                    return false;
                }

                Collect(block);
            }

            next += size;
        }

        return Count > 0
            ? true
            : throw new NoStartingPointException(Work.Proposed, passed, Work.Failures, impossible ?? unsolved);
    }

    /// <summary>Where valid points are scarce, fewer will do: the walkers find more by moving than the prior does by chance.</summary>
    private bool IsDone(int wanted) =>
        Count >= (Work.Proposed < 16 * wanted ? wanted : wanted / 4)
        || Work.Proposed >= MostDraws
        || passed >= MostSolves;

    private Block Draw(int number, ITargetEvaluator evaluator)
    {
        var random = new RandomStream(seed, -1L - number);
        var block = new Block(new double[BlockSize * target.Dimension], new double[BlockSize], new double[BlockSize]);
        for (var i = 0; i < BlockSize; i++)
        {
            target.DrawFromPrior(random, block.Points.AsSpan(i * target.Dimension, target.Dimension));
        }

        evaluator.Evaluate(block.Points, block.LogPriors, block.LogLikelihoods);
        return block;
    }

    private void Collect(Block block)
    {
        var failures = 0;
        for (var i = 0; i < BlockSize; i++)
        {
            if (!double.IsFinite(block.LogPriors[i]))
            {
                continue;
            }

            passed++;
            var point = block.Points.AsSpan(i * target.Dimension, target.Dimension);
            if (double.IsFinite(block.LogLikelihoods[i]))
            {
                found.AddRange(point);
                found.Add(block.LogPriors[i]);
                found.Add(block.LogLikelihoods[i]);
            }
            else if (double.IsNegativeInfinity(block.LogLikelihoods[i]))
            {
                impossible ??= point.ToArray();
            }
            else
            {
                unsolved ??= point.ToArray();
                failures++;
            }
        }

        Work += new Tally(BlockSize, 0, failures);
    }

    private sealed record Block(double[] Points, double[] LogPriors, double[] LogLikelihoods);
}
