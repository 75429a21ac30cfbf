using System.Buffers;
using HepBayes.Numerics;
using HepBayes.Sampling.Kernels;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Chains;

/// <summary>The chains' trails with their quantities, which are computed once and are not in a checkpoint.</summary>
internal sealed class KeptDraws(ITarget target, Trail[] trails, WorkerPool workers, Workspace[] workspaces)
{
    private const int BatchSize = 64;

    private readonly int width = target.QuantityNames.Count;

    /// <summary>For each chain, the quantities of one draw after another.</summary>
    private readonly double[][] values = Array.ConvertAll(trails, _ => Array.Empty<double>());

    public int Chains => trails.Length;

    /// <summary>The draws of each chain that have their quantities.</summary>
    public int Length { get; private set; }

    /// <summary>Computes the quantities as far as the shortest trail goes.</summary>
    public void Extend()
    {
        var length = trails.Min(trail => trail.Count);
        workers.For(Chains, (worker, chain) => Extend(chain, length, workspaces[worker].Evaluator));
        Length = length;
    }

    /// <summary>Keeps every second draw. The chains must all stand at the end of their trails.</summary>
    public void Halve()
    {
        Length /= 2;
        for (var chain = 0; chain < Chains; chain++)
        {
            trails[chain].Halve();
            for (var i = 0; i < Length; i++)
            {
                Array.Copy(values[chain], ((2 * i) + 1) * width, values[chain], i * width, width);
            }
        }
    }

    public double[] Quantity(int index)
    {
        var quantity = new double[Chains * Length];
        WriteQuantity(index, quantity);
        return quantity;
    }

    public double[] LogPriors() => Gather((chain, draw) => trails[chain][draw].LogPrior);

    public double[] LogLikelihoods() => Gather((chain, draw) => trails[chain][draw].LogLikelihood);

    /// <summary>The points, one draw after another.</summary>
    public double[] Points()
    {
        var points = new double[Chains * Length * target.Dimension];
        for (var i = 0; i < Chains * Length; i++)
        {
            trails[i / Length][i % Length].Point.CopyTo(points.AsSpan(i * target.Dimension));
        }

        return points;
    }

    public QuantitySummary[] Summarise() => Summarise(width, i =>
        {
            var quantity = ArrayPool<double>.Shared.Rent(Chains * Length);
            WriteQuantity(i, quantity);
            var summary = Summary.Of(target.QuantityNames[i], quantity.AsSpan(0, Chains * Length), Chains);
            ArrayPool<double>.Shared.Return(quantity);
            return summary;
        });

    /// <summary>Stands in for the quantities where none of them varies.</summary>
    public QuantitySummary[] SummariseCoordinates() =>
        Summarise(target.Dimension, i =>
            Summary.Of("a coordinate", Gather((chain, draw) => trails[chain][draw].Point[i]), Chains)
        );

    private QuantitySummary[] Summarise(int count, Func<int, QuantitySummary> summarise)
    {
        var summaries = new QuantitySummary[count];
        workers.For(count, i => summaries[i] = summarise(i));
        return summaries;
    }

    private void WriteQuantity(int index, Span<double> quantity)
    {
        for (var chain = 0; chain < Chains; chain++)
        {
            var own = values[chain];
            for (var draw = 0; draw < Length; draw++)
            {
                quantity[(chain * Length) + draw] = own[(draw * width) + index];
            }
        }
    }

    private double[] Gather(Func<int, int, double> valueOf)
    {
        var gathered = new double[Chains * Length];
        for (var chain = 0; chain < Chains; chain++)
        {
            for (var draw = 0; draw < Length; draw++)
            {
                gathered[(chain * Length) + draw] = valueOf(chain, draw);
            }
        }

        return gathered;
    }

    private void Extend(int chain, int length, ITargetEvaluator evaluator)
    {
        var dimension = target.Dimension;
        Array.Resize(ref values[chain], length * width);
        var points = new double[BatchSize * dimension];
        for (var start = Length; start < length; start += BatchSize)
        {
            var count = Math.Min(BatchSize, length - start);
            for (var i = 0; i < count; i++)
            {
                trails[chain][start + i].Point.CopyTo(points.AsSpan(i * dimension));
            }

            var quantities = values[chain].AsSpan(start * width, count * width);
            evaluator.Quantities(points.AsSpan(0, count * dimension), quantities);
        }
    }
}
