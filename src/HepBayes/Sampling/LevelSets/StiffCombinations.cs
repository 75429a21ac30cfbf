using HepBayes.Diagnostics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Sampling.LevelSets;

/// <summary>
/// The few combinations of the fitted values, such as their level and their slope, that the data pin down far more tightly than the
/// unknowns are spread. They are the leading singular vectors of the fitted values' Jacobian, averaged over points of the target.
/// </summary>
/// <param name="Scales">Each coordinate's spread, which is its unit of length.</param>
/// <param name="Weights">A row for each combination, in units of the noise.</param>
internal sealed record StiffCombinations(double[] Scales, double[][] Weights)
{
    public const int Most = 6;

    /// <summary>The step of finite differences, as a share of a coordinate's scale.</summary>
    public const double Nudge = 1e-5;

    private const int PointsUsed = 32;

    /// <summary>A combination is stiff if a move of one unit typically shifts it by this many times the noise.</summary>
    private const double LeastStiffness = 3;

    public static StiffCombinations Of(IRowEvaluator evaluator, double[] archive, int dimension, double power)
    {
        var (points, rows) = (archive.Chunk(dimension).ToList(), evaluator.Rows);
        double[] scales = [.. Enumerable.Range(0, dimension).Select(i => Math.Sqrt(Moments.Of([.. points.Select(p => p[i])]).Variance))];
        var samples = points
            .Where((_, i) => i % Math.Max(1, points.Count / PointsUsed) == 0)
            .Select(point =>
            {
                double[] nudged =
                [
                    .. Enumerable.Range(0, dimension + 1).SelectMany(j => point.Select((z, i) => i == j ? z + (Nudge * scales[i]) : z)),
                ];
                var results = new double[(dimension + 1) * (2 + (2 * rows))];
                evaluator.Evaluate(nudged, results, dimension + 1);
                return results.Chunk(2 + (2 * rows)).ToArray();
            })
            .Where(results => results.All(result => result.All(double.IsFinite)))
            .ToList();
        if (samples.Count == 0)
        {
            return new(scales, []);
        }

        // The spread of a row's score is the root of its information, which puts rows of any size and family on one scale.
        double[] precisions =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(r => 1.48 * power * Quantiles.Of([.. samples.Select(s => Math.Abs(s[^1][3 + (2 * r)]))], 0.5)[0]),
        ];
        var slopes = Matrix<double>.Build.Dense(
            rows,
            samples.Count * dimension,
            (r, column) =>
                precisions[r]
                * (samples[column / dimension][column % dimension][2 + (2 * r)] - samples[column / dimension][^1][2 + (2 * r)])
                / Nudge
        );
        var svd = (slopes.TransposeAndMultiply(slopes) / samples.Count).Svd();
        var count = Math.Min(svd.S.Count(square => square > LeastStiffness * LeastStiffness), Math.Min(Most, dimension - 1));
        return new(
            scales,
            [.. Enumerable.Range(0, count).Select(k => svd.U.Column(k).Zip(precisions, (u, precision) => u * precision).ToArray())]
        );
    }
}
