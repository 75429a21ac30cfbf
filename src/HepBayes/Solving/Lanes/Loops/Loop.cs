using System.Runtime.CompilerServices;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>Works through a table of offsets in bytes, which must have a row.</summary>
internal unsafe delegate void LoopKernel(double* slots, uint* table, uint* end);

/// <summary>Statements that differ only in their slots, as one kernel and a table of those slots.</summary>
internal readonly struct Loop(LoopKernel kernel, uint[] table)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Run(LaneBuffer buffer)
    {
        fixed (uint* first = table)
        {
            kernel(buffer.Pointer, first, first + table.Length);
        }
    }
}
