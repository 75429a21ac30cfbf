using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Coordinates in which a piece of a thin, curved sheet is flat. They are distances along straight axes, except that
/// each of the first few, the stiff ones, is mostly a combination of the fitted values, in units of the noise. Matrices
/// are stored row after row.
/// </summary>
/// <param name="Origin">Where the axes meet.</param>
/// <param name="Axes">A row for each axis: its unit step.</param>
/// <param name="Duals">A row for each axis, which measures the distance along it.</param>
/// <param name="Combinations">A row for each stiff coordinate: the weights of the fitted values.</param>
/// <param name="Own">
/// The distance's own weight in each stiff coordinate, which keeps a loosely fixed one from folding.
/// </param>
internal sealed record Frame(double[] Origin, double[] Axes, double[] Duals, double[] Combinations, double[] Own)
{
    public const int MaxStiff = 12;

    public int Stiff => Own.Length;

    public ReadOnlySpan<double> Axis(int index) => Axes.AsSpan(index * Origin.Length, Origin.Length);

    /// <summary>Writes the distances along as many axes as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Distances(ReadOnlySpan<double> point, Span<double> distances)
    {
        Span<double> offset = stackalloc double[point.Length];
        for (var i = 0; i < offset.Length; i++)
        {
            offset[i] = point[i] - Origin[i];
        }

        Dense.Multiply(Duals, offset, distances);
    }

    /// <summary>Overwrites the distances along the stiff axes with the stiff coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flatten(ReadOnlySpan<double> fitted, Span<double> distances)
    {
        for (var a = 0; a < Stiff; a++)
        {
            distances[a] = (Own[a] * distances[a]) + Dense.Dot(fitted, Combinations.AsSpan(a * fitted.Length));
        }
    }

    public void Coordinates(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted, Span<double> coordinates)
    {
        Distances(point, coordinates);
        Flatten(fitted, coordinates);
    }

    /// <summary>Writes the slopes of the stiff coordinates along the stiff axes, a row for each axis.</summary>
    /// <param name="fittedSlopes">The same for the fitted values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Slopes(ReadOnlySpan<double> fittedSlopes, Span<double> slopes)
    {
        for (var a = 0; a < Stiff; a++)
        {
            var rows = Combinations.Length / Stiff;
            Dense.Multiply(Combinations, fittedSlopes.Slice(a * rows, rows), slopes.Slice(a * Stiff, Stiff));
            slopes[(a * Stiff) + a] += Own[a];
        }
    }
}
