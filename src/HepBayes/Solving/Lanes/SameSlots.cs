using System.Runtime.InteropServices;

namespace HepBayes.Solving.Lanes;

/// <summary>Compares lists of slots by their content.</summary>
internal sealed class SameSlots : IEqualityComparer<int[]>
{
    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] slots)
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(slots.AsSpan()));
        return hash.ToHashCode();
    }
}
