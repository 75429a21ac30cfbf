using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Blocks;

/// <summary>Solves the blocks of one kind on one thread. They take turns in a buffer that stays in cache.</summary>
/// <param name="whole">The simulator's buffer, which has the blocks' inputs and gets their results.</param>
/// <param name="record">The first slot of its record.</param>
/// <param name="stride">The slots of that record at each stop.</param>
internal sealed unsafe class KindSolver(CompiledKind kind, LaneBuffer whole, int record, int stride)
{
    private readonly EquationSolver solver = new(kind.Compiled);
    private readonly int inputs = kind.Compiled.Slots.Inputs.First;
    private readonly int stops = kind.Compiled.Stops.Times.Length;

    /// <summary>Returns the explicit steps that were tried.</summary>
    /// <param name="outcomes">One for each of the simulator's lanes that is in use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Solve(Span<LaneOutcome> outcomes)
    {
        long steps = 0;
        var atOnce = kind.HasBlocksInLanes ? solver.Buffer.Lanes : 1;
        for (var first = 0; first < kind.Blocks.Length; first += atOnce)
        {
            var blocks = kind.Blocks.AsSpan(first, Math.Min(atOnce, kind.Blocks.Length - first));
            steps += kind.HasBlocksInLanes ? SolveTogether(blocks, ref outcomes[0]) : Solve(blocks[0], outcomes);
        }

        return steps;
    }

    /// <summary>One block, for a set of inputs in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Solve(BlockLink block, Span<LaneOutcome> outcomes)
    {
        var own = solver.Buffer;
        for (var i = 0; i < block.Arguments.Length; i++)
        {
            own.Copy(whole.At(block.Arguments[i]), own.At(inputs + i));
        }

        var steps = solver.SolveExplicitly();
        for (var lane = 0; lane < outcomes.Length; lane++)
        {
            Finish(lane, ref outcomes[lane]);
        }

        for (var stop = 0; stop < stops; stop++)
        {
            var (here, there) = (solver.RecordAt(stop), record + (stop * stride));
            foreach (var (from, to) in block.Results)
            {
                own.Copy(own.At(here + from), whole.At(there + to));
            }
        }

        return steps;
    }

    /// <summary>A block in each lane, for one set of inputs. Spare lanes repeat the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SolveTogether(ReadOnlySpan<BlockLink> blocks, ref LaneOutcome outcome)
    {
        var own = solver.Buffer;
        for (var lane = 0; lane < own.Lanes; lane++)
        {
            var arguments = blocks[Math.Min(lane, blocks.Length - 1)].Arguments;
            for (var i = 0; i < arguments.Length; i++)
            {
                own[inputs + i, lane] = whole[arguments[i], 0];
            }
        }

        var steps = solver.SolveExplicitly();
        for (var lane = 0; lane < blocks.Length; lane++)
        {
            Finish(lane, ref outcome);
            for (var stop = 0; stop < stops; stop++)
            {
                var (here, there) = (solver.RecordAt(stop), record + (stop * stride));
                foreach (var (from, to) in blocks[lane].Results)
                {
                    whole[there + to, 0] = own[here + from, lane];
                }
            }
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(int lane, ref LaneOutcome outcome)
    {
        if (
            !double.IsNegativeInfinity(outcome.FailureTime)
            && solver.Finish(lane) is var status and not SolveStatus.Solved
        )
        {
            outcome = outcome.With(status, solver.TimeOf(lane));
        }
    }
}
