using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// Fits a mixture to weighted points in standard coordinates, by regularised expectation-maximisation.
/// </summary>
/// <param name="points">The points.</param>
/// <param name="effective">How many independent points they are worth.</param>
/// <param name="workers">The threads.</param>
internal sealed class MixtureFitter(WeightedPoints points, double effective, WorkerPool workers)
{
    /// <summary>The mean covariance counts as this many draws for each coordinate. Guessed.</summary>
    private const double PriorDrawsEach = 2;

    /// <summary>A lighter group is empty but for round-off.</summary>
    private const double MinWeight = 1e-9;

    /// <summary>
    /// Sums run over a fixed number of parts, so that they are rounded alike on any number of threads.
    /// </summary>
    private const int Parts = 4;

    /// <summary>Few are needed, since each fit starts from the last one's groups. Guessed.</summary>
    private const int Iterations = 3;

    /// <summary>
    /// A point is left out of components that have less of it, which saves most of the sums. Guessed.
    /// </summary>
    private const float MinShare = 0.02f;

    /// <summary>A proposal does better a little too wide than too narrow. Guessed.</summary>
    private const double Inflation = 1.05;

    private readonly int dimension = points.Dimension;

    /// <summary>
    /// The degrees of freedom are about 8 + 1.5 d. With a fixed few, most draws in many dimensions would have the wrong
    /// radius. Guessed.
    /// </summary>
    private readonly int exponent = 4 + (5 * points.Dimension / 4);

    /// <summary>The standard normal with Student-t tails: all that a random walk needs.</summary>
    public Mixture Single() => new([StudentT.Round(dimension)], exponent);

    /// <param name="labels">A first grouping of the points, numbered from 0. It is overwritten.</param>
    /// <param name="size">The number of components wanted.</param>
    public Mixture Fit(int[] labels, int size)
    {
        var groups = Bisection.Regroup(points, labels, size);
        var sums = new MomentSums[Parts];
        workers.For(Parts, (_, part) => sums[part] = SumByLabel(labels, groups, part));
        var components = Maximise(sums, groups);
        for (var i = 0; i < Iterations && components.Length > 1; i++)
        {
            var mixture = new Mixture(components, exponent);
            workers.For(Parts, (_, part) => SumByShare(mixture, sums[part], part));
            components = Maximise(sums, components.Length);
        }

        return new(components, exponent);
    }

    private int Start(int part) => points.Count * part / Parts;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MomentSums SumByLabel(int[] labels, int groups, int part)
    {
        var sums = new MomentSums(groups, dimension);
        for (var i = Start(part); i < Start(part + 1); i++)
        {
            if (labels[i] >= 0)
            {
                sums.Add(labels[i], points[i], points.Weights[i]);
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumByShare(Mixture mixture, MomentSums sums, int part)
    {
        sums.Clear();
        Span<float> shares = stackalloc float[mixture.ShareCount];
        for (int i = Start(part), end = Start(part + 1); i < end; i++)
        {
            var weight = points.Weights[i] / mixture.Shares(points[i], shares).Total;
            for (var k = 0; k < shares.Length; k++)
            {
                if (shares[k] > MinShare)
                {
                    sums.Add(k, points[i], weight * shares[k]);
                }
            }
        }
    }

    /// <summary>
    /// Each covariance is drawn towards the mean of them all, the more so the fewer points it rests on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private StudentT[] Maximise(MomentSums[] parts, int groups)
    {
        var sums = parts[0];
        for (var part = 1; part < Parts; part++)
        {
            sums.Add(parts[part]);
        }

        var components = new List<StudentT>();
        var pooled = new double[Triangular.Size(dimension)];
        for (var k = 0; k < groups; k++)
        {
            if (sums.Weight(k) > MinWeight)
            {
                var component = new StudentT(sums.Weight(k), new double[dimension], new double[pooled.Length]);
                sums.Read(k, component.Mean, component.Factor);
                components.Add(component);
                for (var i = 0; i < pooled.Length; i++)
                {
                    pooled[i] += component.Weight * component.Factor[i];
                }
            }
        }

        var prior = PriorDrawsEach * dimension;
        foreach (var component in components)
        {
            var pull = prior / (prior + (effective * component.Weight));
            for (var i = 0; i < pooled.Length; i++)
            {
                component.Factor[i] += pull * (pooled[i] - component.Factor[i]);
                component.Factor[i] *= Inflation;
            }

            Triangular.Factor(component.Factor, dimension, floor: 1e-9);
        }

        return components.Count == 0 ? [StudentT.Round(dimension)] : [.. components];
    }
}
