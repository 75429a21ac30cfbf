using System.Runtime.CompilerServices;
using HepBayes.Solving.Blocks;
using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving;

/// <summary>
/// Runs a <see cref="Simulator"/> on one thread, one set of inputs in each lane. No result depends on its neighbours.
/// </summary>
internal sealed class LaneSolver
{
    private readonly Simulator simulator;
    private readonly ParameterSlots slots;
    private readonly LaneBuffer buffer;
    private readonly int record;
    private readonly KindSolver[] kinds;
    private readonly LaneOutcome[] outcomes;
    private readonly EquilibriumSearch? equilibrium;

    public LaneSolver(Simulator simulator)
    {
        (this.simulator, slots, record) = (simulator, simulator.Slots, simulator.Slots.Layout.Size);
        buffer = slots.Layout.CreateBuffer(simulator.Stops.Times.Length * simulator.Stride);
        kinds = Array.ConvertAll(simulator.Kinds, kind => new KindSolver(kind, buffer, record, simulator.Stride));
        outcomes = new LaneOutcome[buffer.Lanes];
        equilibrium = simulator.Problem.Equilibrium is { } steady ? new(steady) : null;
    }

    /// <summary>The explicit steps tried so far, over all blocks. Lanes that step together count once.</summary>
    public long Steps { get; private set; }

    /// <summary>
    /// How far the latest failed solve came, in model time. It is before the start if it found no equilibrium.
    /// </summary>
    public double LastFailureTime { get; private set; }

    /// <summary>
    /// Whether a failed solve keeps what it recorded before it failed. Only what rests on later times is then NaN.
    /// </summary>
    public bool KeepsPartialResults { get; set; }

    /// <summary>
    /// Solves sets of inputs, stored one after another, and returns how many failed. Their outputs are NaN.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(ReadOnlySpan<double> inputs, Span<double> outputs, int count, Span<SolveStatus> statuses = default)
    {
        var (failures, width) = (0, simulator.OutputCount);
        for (var first = 0; first < count; first += buffer.Lanes)
        {
            var lanes = Math.Min(buffer.Lanes, count - first);
            buffer.Load(slots.Inputs.First, inputs[(first * simulator.InputCount)..], simulator.InputCount, lanes);
            SolveBlocks(lanes);
            var offset = first * width;
            foreach (var readout in simulator.Readouts)
            {
                readout.Run(buffer, record, outputs[offset..], lanes, width);
                offset += readout.Size;
            }

            for (var lane = 0; lane < lanes; lane++)
            {
                if (outcomes[lane].Status == SolveStatus.Failed)
                {
                    outputs.Slice((first + lane) * width, KeepsPartialResults ? 0 : width).Fill(double.NaN);
                    failures++;
                }

                if (!statuses.IsEmpty)
                {
                    statuses[first + lane] = outcomes[lane].Status;
                }
            }
        }

        return failures;
    }

    /// <summary>Returns the lanes that have none, as bits. Spare lanes repeat the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint FindEquilibria(EquilibriumSearch search, int lanes)
    {
        uint unsettled = 0;
        for (var lane = 0; lane < lanes; lane++)
        {
            unsettled |= search.Solve(buffer, slots.Inputs, lane) ? 0 : 1u << lane;
        }

        for (var lane = lanes; lane < buffer.Lanes; lane++)
        {
            for (var i = simulator.InputCount; i < slots.Inputs.Count; i++)
            {
                buffer[slots.Inputs.First + i, lane] = buffer[slots.Inputs.First + i, lanes - 1];
            }
        }

        return unsettled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBlocks(int lanes)
    {
        var unsettled = equilibrium is null ? 0 : FindEquilibria(equilibrium, lanes);
        simulator.Once.Run(buffer);
        slots.Layout.Repack(buffer);
        for (var lane = 0; lane < lanes; lane++)
        {
            outcomes[lane] = (unsettled & (1u << lane)) != 0 ? LaneOutcome.NotStarted : LaneOutcome.Solved;
        }

        foreach (var kind in kinds)
        {
            Steps += kind.Solve(outcomes.AsSpan(0, lanes));
        }

        for (var lane = 0; lane < lanes; lane++)
        {
            if (outcomes[lane].Status == SolveStatus.Failed)
            {
                Fail(lane, outcomes[lane].FailureTime);
            }
        }
    }

    private void Fail(int lane, double time)
    {
        LastFailureTime = time;
        var (stops, stride) = (simulator.Stops, simulator.Stride);
        for (var at = (stops.IndexOf(time) + 1) * stride; KeepsPartialResults && at < stops.Times.Length * stride; at++)
        {
            buffer[record + at, lane] = double.NaN;
        }
    }
}
