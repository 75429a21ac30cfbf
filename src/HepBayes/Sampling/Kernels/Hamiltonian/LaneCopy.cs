using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>Moves one chain's coordinates into and out of its lane.</summary>
internal static class LaneCopy
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ReadOnlySpan<double> values, Span<Vector512<double>> vectors, int lane)
    {
        var all = MemoryMarshal.Cast<Vector512<double>, double>(vectors);
        for (var i = 0; i < values.Length; i++)
        {
            all[(i * IGradientEvaluator.Chains) + lane] = values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Read(ReadOnlySpan<Vector512<double>> vectors, int lane, Span<double> values)
    {
        var all = MemoryMarshal.Cast<Vector512<double>, double>(vectors);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = all[(i * IGradientEvaluator.Chains) + lane];
        }
    }
}
