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

    public int Freedom { get; } = 8 + (Shape.Mean.Length / 2);

    /// <summary>
    /// The weight times the density of the point's coordinates, in logs and up to a constant that all patches share;
    /// and the log of the patch's claim on the point. A distant point can have ordinary coordinates, but a search would
    /// not find it, so the claim falls from 1 where the guess is much further off than usual.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LogDensity, double LogClaim) Locate(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted)
    {
        Span<double> offsets = stackalloc double[point.Length],
            misses = stackalloc double[Frame.Stiff];
        Frame.Distances(point, offsets);
        offsets[..misses.Length].CopyTo(misses);
        Frame.Flatten(fitted, offsets);
        Dense.AddRows(Shape.Mean, [-1], offsets);
        for (var a = 0; a < misses.Length; a++)
        {
            misses[a] -= Dense.Dot(offsets, Guess.AsSpan(a * offsets.Length));
        }

        Triangular.Solve(Shape.Factor, offsets);
        Triangular.Solve(Scatter, misses);
        return (
            logPeak - (0.5 * (Freedom + point.Length) * Math.Log(1 + (Dense.Dot(offsets, offsets) / Freedom))),
            -Math.Log(1 + Math.Pow(Dense.Dot(misses, misses) / (5 * (misses.Length + 2)), 4))
        );
    }
}
