using HepBayes.Numerics;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Tests.Sampling;

/// <summary>A proposal learned from a thin ridge, whose last coordinate is the product of the first two.</summary>
public sealed class TransportTests
{
    private const int Dimension = 3;
    private const double RidgeWidth = 0.2;

    private static readonly Proposal Learned = Learn();

    /// <summary>A perfect flow narrows the last coordinate from its whole spread to the ridge's width.</summary>
    [Fact]
    public void The_flow_gains_most_of_what_the_ridge_allows()
    {
        var best = Math.Log(Math.Sqrt(1 + (RidgeWidth * RidgeWidth)) / RidgeWidth);
        Assert.InRange(Learned.Map.Flow.Gain, 0.7 * best, 1.1 * best);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(37)]
    public void A_batch_maps_each_point_as_it_would_alone_and_back_again(int count)
    {
        var standards = Normals(count * Dimension, seed: count);
        var (points, logJacobians) = (new double[standards.Length], new double[count]);
        var (returned, returnedLogs) = (new double[standards.Length], new double[count]);
        Learned.Map.ToPoints(standards, points, logJacobians);
        Learned.Map.ToStandards(points, returned, returnedLogs);

        foreach (var (i, standard) in standards.Chunk(Dimension).Index())
        {
            var alone = new double[Dimension];
            Assert.Equal(logJacobians[i], Learned.Map.ToPoint(standard, alone));
            Assert.Equal(points[(i * Dimension)..((i + 1) * Dimension)], alone);
        }

        Assert.All(standards.Zip(returned), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        Assert.All(logJacobians.Zip(returnedLogs), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }

    [Fact]
    public void The_log_Jacobian_is_that_of_finite_differences()
    {
        const double step = 2e-3;
        foreach (var standard in Normals(20 * Dimension, seed: 2).Chunk(Dimension))
        {
            double Moved(int coordinate, int along, double by)
            {
                double[] moved = [.. standard];
                moved[along] += by;
                var point = new double[Dimension];
                Learned.Map.ToPoint(moved, point);
                return point[coordinate];
            }

            var slopes = Matrix<double>.Build.Dense(Dimension, Dimension, (i, j) =>
                (Moved(i, j, step) - Moved(i, j, -step)) / (2 * step)
            );
            var claimed = Learned.Map.ToPoint(standard, new double[Dimension]) + Learned.Map.Whitening.LogJacobian;
            Assert.Equal(Math.Log(Math.Abs(slopes.Determinant())), claimed, 0.01);
        }
    }

    [Fact]
    public void The_mixture_s_density_is_the_weighted_sum_of_its_components()
    {
        var mixture = Learned.Mixture;
        Assert.True(mixture.Components.Length > 16, "The components must fill more than one vector.");
        var total = mixture.Components.Sum(component => component.Weight);
        foreach (var point in Normals(50 * Dimension, seed: 3).Select(value => 3 * value).Chunk(Dimension))
        {
            var terms = mixture.Components.Select(own =>
                Math.Log(own.Weight / total) + own.LogDensity(point, mixture.Freedom)
            );
            Assert.Equal(Moments.LogSumExp([.. terms]), mixture.Locate(point).LogDensity + mixture.LogNormaliser, 1e-4);
        }
    }

    private static double[] Normals(int count, int seed)
    {
        var values = new double[count];
        new RandomStream(seed).FillNormal(values);
        return values;
    }

    private static Proposal Learn()
    {
        const int count = 8000;
        var weights = Enumerable.Repeat(1.0 / count, count);
        var points = new WeightedPoints(Dimension, Normals(count * Dimension, seed: 1), [.. weights]);
        for (var i = 0; i < count; i++)
        {
            points[i][2] = (points[i][0] * points[i][1]) + (RidgeWidth * points[i][2]);
        }

        return new ProposalLearner(points, count, new(1)).Learn(null, training: 300_000, tilt: 0, seed: 1);
    }
}
