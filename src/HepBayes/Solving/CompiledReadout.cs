using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving;

/// <summary>Evaluates a readout's rows, in lanes, from what a solve recorded.</summary>
internal sealed class CompiledReadout
{
    private readonly ReadoutRows rows;
    private readonly Slots results;
    private readonly LaneProgram program;

    public CompiledReadout(ReadoutRows rows, LaneLayout layout)
    {
        this.rows = rows;
        results = layout.Take(rows.Values.Length);
        program = new(layout, results.Set(rows.Values));
    }

    public int Size => rows.Count * results.Count;

    /// <param name="record">The first slot of what was recorded at the stops.</param>
    /// <param name="outputStride">The distance between one lane's outputs and the next's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(LaneBuffer buffer, int record, Span<double> outputs, int count, int outputStride)
    {
        for (var r = 0; r < rows.Count; r++)
        {
            rows.Load(buffer, record, r);
            program.Run(buffer);
            buffer.Store(results.First, outputs[(r * results.Count)..], results.Count, count, outputStride);
        }
    }
}
