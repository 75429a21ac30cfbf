using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling;

/// <summary>The chains' records with their quantities, which are computed once each and are not part of a checkpoint.</summary>
internal sealed class KeptDraws(
    ITarget target,
    IReadOnlyList<Walker> chains,
    WorkerPool workers,
    Func<int, ITargetEvaluator> evaluatorOf
)
{
    private const int BatchSize = 64;

    private readonly int width = target.QuantityNames.Count;
    private readonly double[][] values = [.. chains.Select(_ => Array.Empty<double>())];

    /// <summary>The draws of each chain that have their quantities.</summary>
    public int Length { get; private set; }

    /// <summary>Computes the quantities of each chain's records up to this length.</summary>
    public void Extend(int length)
    {
        if (length > Length)
        {
            workers.For(chains.Count, (worker, chain) => Extend(chain, length, evaluatorOf(worker)));
            Length = length;
        }
    }

    /// <summary>Keeps every second draw. The walkers must all stand at the end of their trails.</summary>
    public void Halve()
    {
        Length /= 2;
        for (var chain = 0; chain < chains.Count; chain++)
        {
            for (var i = 0; i < Length; i++)
            {
                chains[chain].Record((2 * i) + 1).CopyTo(chains[chain].Record(i));
                Array.Copy(values[chain], ((2 * i) + 1) * width, values[chain], i * width, width);
            }
        }
    }

    public double[] Quantity(int index) => Gather(chain => values[chain], width, index, 1);

    /// <summary>Some neighbouring columns of the records, draw after draw.</summary>
    public double[] Columns(int first, int count) =>
        Gather(chain => chains[chain].Trail, target.Dimension + 2, first, count);

    public QuantitySummary[] Summarise() =>
        Summarise(width, i => Summary.Of(target.QuantityNames[i], Quantity(i), chains.Count));

    /// <summary>Stands in for the quantities where none of them varies.</summary>
    public QuantitySummary[] SummariseCoordinates() =>
        Summarise(target.Dimension, i => Summary.Of("a coordinate", Columns(i, 1), chains.Count));

    private QuantitySummary[] Summarise(int count, Func<int, QuantitySummary> summarise)
    {
        var summaries = new QuantitySummary[count];
        workers.For(count, (_, i) => summaries[i] = summarise(i));
        return summaries;
    }

    private double[] Gather(Func<int, double[]> rowsOf, int rowLength, int first, int count)
    {
        var gathered = new double[chains.Count * Length * count];
        var at = 0;
        for (var chain = 0; chain < chains.Count; chain++)
        {
            var rows = rowsOf(chain);
            for (var start = first; start < Length * rowLength; start += rowLength)
            {
                for (var i = 0; i < count; i++)
                {
                    gathered[at++] = rows[start + i];
                }
            }
        }

        return gathered;
    }

    private void Extend(int chain, int length, ITargetEvaluator evaluator)
    {
        var (walker, dimension) = (chains[chain], target.Dimension);
        if (values[chain].Length < length * width)
        {
            Array.Resize(ref values[chain], walker.Trail.Length / walker.RecordLength * width);
        }

        var points = new double[BatchSize * dimension];
        for (var start = Length; start < length; start += BatchSize)
        {
            var count = Math.Min(BatchSize, length - start);
            for (var i = 0; i < count; i++)
            {
                walker.Record(start + i)[..dimension].CopyTo(points.AsSpan(i * dimension));
            }

            evaluator.Quantities(
                points.AsSpan(0, count * dimension),
                values[chain].AsSpan(start * width, count * width)
            );
        }
    }
}
