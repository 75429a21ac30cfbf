using HepBayes.Numerics;

namespace HepBayes.Tests.Numerics;

public class WorkerPoolTests
{
    [Theory]
    [InlineData(1, 130)]
    [InlineData(3, 0)]
    [InlineData(3, 1000)]
    public void Every_item_is_visited_once(int threads, int count)
    {
        var workers = new WorkerPool(threads);
        var visits = new int[count];
        workers.For(count, i => visits[i]++);
        workers.ForEachItem(count, i => visits[i] += 10);
        workers.ForBatches(
            count,
            () => 100,
            (step, first, size) =>
            {
                for (var i = first; i < first + size; i++)
                {
                    visits[i] += step;
                }
            }
        );
        Assert.Equal(Enumerable.Repeat(111, count), visits);
    }

    [Fact]
    public void A_job_s_exception_is_thrown_as_it_is() =>
        Assert.Throws<FormatException>(() => new WorkerPool(3).For(100, _ => throw new FormatException()));

    [Fact]
    public void No_job_starts_after_cancellation()
    {
        using var source = new CancellationTokenSource();
        var started = 0;
        Assert.Throws<OperationCanceledException>(() => new WorkerPool(1, source.Token).For(100, _ =>
            {
                started++;
                source.Cancel();
            }));
        Assert.Equal(1, started);
    }
}
