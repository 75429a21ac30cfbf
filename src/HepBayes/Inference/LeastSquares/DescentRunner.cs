using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// Runs many descents at once. Each thread keeps several going and packs all the points that they ask for into lanes.
/// No lane depends on its neighbours, so no result depends on the number of threads.
/// </summary>
internal sealed class DescentRunner(LeastSquaresProblem problem, LeastSquaresSettings settings)
{
    private const int SideBySide = 8;

    /// <summary>Runs independent descents, each made when its turn comes, and returns how each ended.</summary>
    public (FitPoint Point, bool RanOut)[] Run(
        int count,
        Func<int, LevenbergMarquardt> create,
        Simulator? simulator = null
    )
    {
        var results = new (FitPoint, bool)[count];
        RunChains(count, One, simulator);
        return results;

        IEnumerable<LevenbergMarquardt> One(int i)
        {
            var descent = create(i);
            yield return descent;
            results[i] = (descent.Result, descent.RanOut);
        }
    }

    /// <summary>Runs chains of descents. A chain is asked for its next descent when the one before has ended.</summary>
    public void RunChains(int count, Func<int, IEnumerable<LevenbergMarquardt>> chain, Simulator? simulator = null)
    {
        var taken = -1;
        var threads = Math.Clamp(settings.Workers.Size, 1, Math.Max(1, count));
        var most = Math.Clamp(count / threads, 1, SideBySide);
        new WorkerPool(threads).For(threads, _ => Work(simulator ?? problem.Simulator, most, Next));

        IEnumerator<LevenbergMarquardt>? Next() =>
            Interlocked.Increment(ref taken) is var i && i < count ? chain(i).GetEnumerator() : null;
    }

    private void Work(Simulator simulator, int most, Func<IEnumerator<LevenbergMarquardt>?> next)
    {
        var (n, rows) = (problem.Coordinates.Length, problem.Rows);
        var (solver, checker) = (simulator.CreateSolver(), problem.Constraints.CreateChecker());
        var stepper = new BoundedStep(n, problem.Constraints.Count);
        var (values, fitted, firsts) = (new double[most * 2 * n * n], new double[most * 2 * n * rows], new int[most]);
        var active = new List<IEnumerator<LevenbergMarquardt>>();
        while (Refill(active, most, next))
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            var count = 0;
            for (var i = 0; i < active.Count; i++)
            {
                active[i].Current.Request(values.AsSpan(count * n));
                (firsts[i], count) = (count, count + active[i].Current.Wanted);
            }

            solver.Solve(values, fitted, count);
            for (var i = 0; i < active.Count; i++)
            {
                active[i].Current.Receive(fitted.AsSpan(firsts[i] * rows), checker, stepper);
            }
        }
    }

    private static bool Refill(
        List<IEnumerator<LevenbergMarquardt>> active,
        int most,
        Func<IEnumerator<LevenbergMarquardt>?> next
    )
    {
        active.RemoveAll(chain => chain.Current.IsDone && !chain.MoveNext());
        while (active.Count < most && next() is { } chain)
        {
            if (chain.MoveNext())
            {
                active.Add(chain);
            }
        }

        return active.Count > 0;
    }
}
