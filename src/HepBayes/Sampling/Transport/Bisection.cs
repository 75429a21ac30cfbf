using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>Brings a grouping of points to a given number of groups, as the start of a mixture fit.</summary>
internal static class Bisection
{
    /// <summary>A group with less than this share of the mean weight is dissolved. Guessed.</summary>
    private const double MinShare = 0.02;

    /// <summary>Each half needs two points to have a direction.</summary>
    private const int MinToHalve = 4;

    /// <summary>Enough to favour a long axis. Guessed.</summary>
    private const int PowerSteps = 12;

    /// <summary>
    /// Dissolves the lightest groups, whose points get the label -1, and halves the heaviest across their longest axis.
    /// Returns the number of groups.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Regroup(WeightedPoints points, int[] labels, int size)
    {
        var groups = new List<Group>();
        for (var i = 0; i < labels.Length; i++)
        {
            while (groups.Count <= labels[i])
            {
                groups.Add(new());
            }

            groups[labels[i]].Add(i, points.Weights[i]);
        }

        groups =
        [
            .. groups
                .OrderByDescending(group => group.Weight)
                .Take(size)
                .Where(group => group.Weight > MinShare / size),
        ];
        while (
            groups.Count < size
            && groups.Where(group => group.Members.Count >= MinToHalve).MaxBy(group => group.Weight) is { } heaviest
        )
        {
            groups.Remove(heaviest);
            groups.AddRange(Halve(points, heaviest));
        }

        Array.Fill(labels, -1);
        for (var k = 0; k < groups.Count; k++)
        {
            foreach (var member in groups[k].Members)
            {
                labels[member] = k;
            }
        }

        return groups.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Group[] Halve(WeightedPoints points, Group group)
    {
        var sums = new MomentSums(1, points.Dimension);
        foreach (var member in group.Members)
        {
            sums.Add(0, points[member], points.Weights[member]);
        }

        var (mean, covariance) = (new double[points.Dimension], new double[Triangular.Size(points.Dimension)]);
        sums.Read(0, mean, covariance);
        var axis = LongestAxis(covariance, points.Dimension);
        Group[] halves = [new(), new()];
        foreach (var member in group.Members)
        {
            var point = points[member];
            var along = 0.0;
            for (var i = 0; i < axis.Length; i++)
            {
                along += axis[i] * (point[i] - mean[i]);
            }

            halves[along > 0 ? 1 : 0].Add(member, points.Weights[member]);
        }

        return halves;
    }

    /// <summary>A few steps of the power method: a long axis serves as well as the longest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LongestAxis(double[] covariance, int dimension)
    {
        var (axis, next) = (new double[dimension], new double[dimension]);
        Array.Fill(axis, 1);
        for (var step = 0; step < PowerSteps; step++)
        {
            for (var i = 0; i < dimension; i++)
            {
                next[i] = 0;
                for (var j = 0; j < dimension; j++)
                {
                    next[i] += covariance[Triangular.Between(i, j)] * axis[j];
                }
            }

            (axis, next) = (next, axis);
        }

        return axis;
    }

    private sealed class Group
    {
        public List<int> Members { get; } = [];

        public double Weight { get; private set; }

        public void Add(int member, double weight)
        {
            Members.Add(member);
            Weight += weight;
        }
    }
}
