using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Events;

/// <summary>The held inputs on the way to each stop.</summary>
internal sealed class HeldTable(HeldInputs inputs, Stops stops, Slots slots)
{
    private readonly double[][] values = [.. stops.Times.Select((_, stop) => inputs.At(stops.HalfWayTo(stop)))];

    /// <summary>Gives them to all lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(LaneBuffer buffer, int stop)
    {
        for (var i = 0; i < slots.Count; i++)
        {
            buffer.Fill(slots.First + i, values[stop][i]);
        }
    }
}
