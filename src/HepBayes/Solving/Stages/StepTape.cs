using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Lanes.Loops;

namespace HepBayes.Solving.Stages;

/// <summary>
/// The layout of what the adjoint needs of one step: its beginning, its size, and the states at each stage. A step
/// that is not taken has a size of zero, which the way back passes through.
/// </summary>
internal sealed class StepTape(int stages, int states)
{
    public const int Begin = 0;
    public const int Taken = 1;
    private const int Header = 2;

    /// <summary>In slots.</summary>
    public int Size => Header + (stages * states);

    /// <summary>A stage's states, as a sweep names them.</summary>
    public Slots Stage(int stage) => Sweep.Outside(Header + (stage * states), states);

    /// <summary>Zero times an overflow is not zero, so such a step's later stages are replaced by its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ForgetOverflows(LaneBuffer tape, ReadOnlySpan<double> errors)
    {
        for (var lane = 0; lane < errors.Length; lane++)
        {
            if (double.IsFinite(errors[lane]))
            {
                continue;
            }

            for (var slot = Header + states; slot < Size; slot++)
            {
                tape[slot, lane] = tape[slot - states, lane];
            }
        }
    }
}
