using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Statistics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Sampling.Modes;

/// <summary>Finds a peak's shape from the curvature around it, and its mass by importance sampling.</summary>
internal sealed class PeakWeigher(Landscape landscape, RandomStream random)
{
    /// <summary>Gives a nearly normal hill's mass to about 5%.</summary>
    private const int Draws = 256;

    /// <summary>A second weighing is rare and may overturn a verdict, so it can afford more. Guessed.</summary>
    private const int DrawsToReweigh = 8 * Draws;

    /// <summary>Each pass measures the curvature along the axes that the last one found. Guessed.</summary>
    private const int MaxPasses = 3;

    /// <summary>
    /// Differences are taken at this many widths: the hill's own scale, and not its very top's. Guessed.
    /// </summary>
    private const double Step = 0.5;

    /// <summary>
    /// An axis changes by at most this factor at a time, since the hill may be far from normal. Guessed.
    /// </summary>
    private const double MaxChange = 6;

    /// <summary>Axes within this factor of their true length are good enough. Guessed.</summary>
    private const double Tolerance = 2;

    /// <summary>Enough changes by <see cref="MaxChange"/> to cross six powers of ten.</summary>
    private const int MaxRescalings = 8;

    /// <summary>
    /// A hill that is still this curved after those changes has no width that doubles can show. A climb ends on such a
    /// spike in the neck of a funnel, where the density grows without bound over no mass. Guessed.
    /// </summary>
    private const double SpikeCurvature = 1e8;

    /// <summary>Far more than can change an axis, and far less than overflows in finding the eigenvalues.</summary>
    private const double MaxMixedCurvature = 1e12;

    private readonly int dimension = landscape.Dimension;

    public Peak Weigh(Peak peak) =>
        Factor(peak) is { } factor
            ? WithMass(peak with { Shape = peak.Shape with { Factor = factor } }, Draws)
            : peak with
            {
                LogMass = double.NegativeInfinity,
            };

    /// <summary>
    /// A low peak whose ellipsoid grazes a high hill can owe nearly all its mass to one lucky draw. Fresh draws do not
    /// share that luck.
    /// </summary>
    public Peak Reweigh(Peak peak) => WithMass(peak, DrawsToReweigh);

    /// <summary>Weighted draws of the posterior within the peak's ellipsoid. There may be none.</summary>
    public (Trail Draws, double[] LogWeights) Sample(Peak peak, int count = Draws)
    {
        var points = new List<double>();
        var point = new double[dimension];
        for (var i = 0; i < count; i++)
        {
            peak.Shape.Draw(peak.Freedom, random, point);
            points.AddRange(peak.Holds(point) ? point : []);
        }

        var draws = landscape.Possible([.. points]);
        double LogWeight(int i) => draws[i].LogDensity(1) - peak.Shape.LogDensity(draws[i].Point, peak.Freedom);
        return (draws, [.. Enumerable.Range(0, draws.Count).Select(LogWeight)]);
    }

    private Peak WithMass(Peak peak, int count) =>
        peak with
        {
            LogMass = Moments.LogSumExp(Sample(peak, count).LogWeights) - Math.Log(count),
        };

    /// <summary>The Cholesky factor of the normal that has the peak's curvature. Null for a spike.</summary>
    private double[]? Factor(Peak peak)
    {
        var axes = Matrix<double>.Build.Dense(dimension, dimension, (row, column) =>
            column <= row ? peak.Shape.Factor[Triangular.At(row, column)] : 0
        );
        for (var pass = 0; pass < MaxPasses; pass++)
        {
            var diagonal = Rescale(peak, axes);
            if (Array.Exists(diagonal, curvature => double.IsFinite(curvature) && Math.Abs(curvature) > SpikeCurvature))
            {
                return null;
            }

            var eigen = Curvature(peak, axes, diagonal).Evd(Symmetricity.Symmetric);
            double[] changes = [.. eigen.EigenValues.Select(value => WidthFor(value.Real))];
            axes = axes * eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(changes);
            if (Array.TrueForAll(changes, IsNearOne))
            {
                break;
            }
        }

        // QR gives the factor without squaring the axes, which would lose the short ones.
        var upper = axes.Transpose().QR().R;
        var factor = new double[Triangular.Size(dimension)];
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                factor[Triangular.At(i, j)] = upper[j, i] * Math.CopySign(1, upper[j, j]);
            }
        }

        return factor;
    }

    private static double WidthFor(double curvature) =>
        curvature > 0 ? Math.Clamp(1 / Math.Sqrt(curvature), 1 / MaxChange, MaxChange) : MaxChange;

    private static bool IsNearOne(double factor) => factor is > 1 / Tolerance and < Tolerance;

    /// <summary>Brings each axis to about the hill's width along it, and returns the curvature there.</summary>
    private double[] Rescale(Peak peak, Matrix<double> axes)
    {
        for (var round = 1; ; round++)
        {
            var curvatures = CurvaturesAlong(peak, [.. axes.EnumerateColumns()]);
            var changes = Array.ConvertAll(curvatures, WidthFor);
            if (round == MaxRescalings || Array.TrueForAll(changes, IsNearOne))
            {
                return curvatures;
            }

            axes.MapIndexedInplace((_, column, value) => value * changes[column], Zeros.Include);
        }
    }

    /// <summary>
    /// Minus the Hessian in the axes' coordinates. An entry that a wall hides is that of the identity.
    /// </summary>
    private Matrix<double> Curvature(Peak peak, Matrix<double> axes, double[] diagonal)
    {
        var curvature = Matrix<double>.Build.DenseIdentity(dimension);
        for (var i = 0; i < dimension; i++)
        {
            curvature[i, i] = double.IsFinite(diagonal[i]) ? diagonal[i] : 1;
            var sums = CurvaturesAlong(peak, [.. Enumerable.Range(0, i).Select(j => axes.Column(i) + axes.Column(j))]);
            for (var j = 0; j < i; j++)
            {
                var mixed = (sums[j] - diagonal[i] - diagonal[j]) / 2;
                mixed = double.IsFinite(mixed) ? Math.Clamp(mixed, -MaxMixedCurvature, MaxMixedCurvature) : 0;
                curvature[i, j] = curvature[j, i] = mixed;
            }
        }

        return curvature;
    }

    /// <summary>Where one side is beyond a wall, the other stands for both. Infinite if both are.</summary>
    private double[] CurvaturesAlong(Peak peak, Vector<double>[] directions)
    {
        double[] points = [.. directions.SelectMany(way => Landscape.Line(peak.Point, way.ToArray(), [Step, -Step]))];
        double Curvature(double[] sides) =>
            2 * (peak.Height - (double.IsFinite(sides.Min()) ? sides.Average() : sides.Max())) / (Step * Step);
        return [.. landscape.Heights(points).Chunk(2).Select(Curvature)];
    }
}
