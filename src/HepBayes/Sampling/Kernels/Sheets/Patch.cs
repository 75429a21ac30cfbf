using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// A piece of the sheet: a Student-t in a frame's coordinates, and where to start the search for a point that has them.
/// </summary>
/// <param name="Frame">The coordinates.</param>
/// <param name="Shape">The Student-t, and the patch's weight.</param>
/// <param name="Guess">The regression of the stiff distances on the coordinates, a row for each.</param>
/// <param name="Scatter">
/// The Cholesky factor of the covariance of what that regression misses, as a packed triangle.
/// </param>
/// <param name="InverseSlopes">The inverse of the frame's mean slopes.</param>
/// <param name="LogVolume">The mean log determinant of its slopes.</param>
internal sealed record Patch(
    Frame Frame,
    StudentT Shape,
    double[] Guess,
    double[] Scatter,
    double[] InverseSlopes,
    double LogVolume
)
{
    private readonly double logPeak =
        Math.Log(Shape.Weight) - Triangular.LogDeterminant(Shape.Factor, Shape.Mean.Length);

    /// <summary>
    /// <see cref="Standardise"/> is affine, and far quicker as one matrix. It has a row for each number of an offset,
    /// then one for each combination of the fitted values. The last row is the constant.
    /// </summary>
    private double[] Standardiser => field ??= Tabulate();

    public int Freedom { get; } = 8 + (Shape.Mean.Length / 2);

    /// <summary>
    /// The weight times the density of the point's coordinates, in logs and up to a constant that all patches share;
    /// and the log of the patch's claim on the point. A distant point can have ordinary coordinates, but a search would
    /// not find it, so the claim falls from 1 where the guess is much further off than usual.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LogDensity, double LogClaim) Locate(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted)
    {
        var (dimension, length) = (point.Length, point.Length + Frame.Stiff);
        Span<double> given = stackalloc double[length + 1];
        for (var i = 0; i < dimension; i++)
        {
            given[i] = point[i] - Frame.Origin[i];
        }

        Dense.Multiply(Frame.Combinations, fitted, given[dimension..length]);
        for (var a = 0; a < Frame.Stiff; a++)
        {
            given[dimension + a] -= Shape.Mean[a];
        }

        given[length] = 1;
        Span<double> standard = stackalloc double[length];
        Dense.AddRows(Standardiser, given, standard);
        var offsets = standard[..dimension];
        var misses = standard[dimension..];
        var excess = Dense.Dot(misses, misses) / (5 * (misses.Length + 2));
        return (
            logPeak - (0.5 * (Freedom + dimension) * Math.Log(1 + (Dense.Dot(offsets, offsets) / Freedom))),
            -Math.Log(1 + (excess * excess * excess * excess))
        );
    }

    private double[] Tabulate()
    {
        var (dimension, length) = (Shape.Mean.Length, Shape.Mean.Length + Frame.Stiff);
        var matrix = new double[(length + 1) * length];
        for (var i = 0; i <= length; i++)
        {
            var given = new double[length + 1];
            given[i] = 1;
            Standardise(
                given.AsSpan(0, dimension),
                given.AsSpan(dimension..length),
                given[length],
                matrix.AsSpan(i * length, length)
            );
        }

        return matrix;
    }

    /// <summary>Writes the coordinates in units of the shape, then the guess's misses in units of scatter.</summary>
    /// <param name="offset">The point's, from the frame's origin.</param>
    /// <param name="combinations">Those of the fitted values, less the stiff coordinates' means.</param>
    /// <param name="constant">1 for a point, and 0 for a direction.</param>
    private void Standardise(
        ReadOnlySpan<double> offset,
        ReadOnlySpan<double> combinations,
        double constant,
        Span<double> standard
    )
    {
        var coordinates = standard[..offset.Length];
        var misses = standard[offset.Length..];
        Dense.Multiply(Frame.Duals, offset, coordinates);
        coordinates[..misses.Length].CopyTo(misses);
        for (var i = 0; i < coordinates.Length; i++)
        {
            coordinates[i] =
                i < misses.Length
                    ? (Frame.Own[i] * coordinates[i]) + combinations[i]
                    : coordinates[i] - (constant * Shape.Mean[i]);
        }

        for (var a = 0; a < misses.Length; a++)
        {
            misses[a] -= Dense.Dot(coordinates, Guess.AsSpan(a * coordinates.Length));
        }

        Triangular.Solve(Shape.Factor, coordinates);
        Triangular.Solve(Scatter, misses);
    }
}
