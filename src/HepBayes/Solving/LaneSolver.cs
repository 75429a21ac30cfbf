using System.Runtime.CompilerServices;
using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Serial;

namespace HepBayes.Solving;

internal enum SolveStatus : byte
{
    Solved,
    SolvedAsStiff,
    Failed,
}

/// <summary>
/// Runs a <see cref="Simulator"/> on one thread, one set of inputs in each lane. No result depends on its neighbours.
/// </summary>
internal sealed class LaneSolver
{
    /// <summary>
    /// Following a trough takes many steps and is no sign of stiffness, so it earns this many more budgets, once.
    /// </summary>
    private const int BudgetsForTrough = 4;

    private readonly Simulator simulator;
    private readonly SolverSlots slots;
    private readonly Stops stops;
    private readonly LaneBuffer buffer;
    private readonly History[] histories;
    private readonly double[] lagValues;
    private readonly int record;
    private readonly double budget;
    private readonly PulseClocks? pulses;
    private readonly EquilibriumSearch? equilibrium;
    private SerialSolver? serial;

    public LaneSolver(Simulator simulator)
    {
        (this.simulator, slots, stops, record) = (
            simulator,
            simulator.Slots,
            simulator.Stops,
            simulator.Slots.Layout.Size
        );
        buffer = slots.Layout.CreateBuffer(stops.Times.Length * stops.Stride);
        histories = [.. Enumerable.Range(0, buffer.Lanes).Select(_ => new History(simulator.Equations))];
        lagValues = new double[simulator.Equations.Lags.Length];
        budget = DormandPrince.Budget(simulator.Equations, stops.Times.Length);
        pulses = simulator.Pulses is { } program ? new(simulator.Equations, program, buffer, histories) : null;
        equilibrium = simulator.Equations.Equilibrium is { } steady ? new(steady) : null;
    }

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
        Span<SolveStatus> status = stackalloc SolveStatus[buffer.Lanes];
        for (var first = 0; first < count; first += buffer.Lanes)
        {
            var lanes = Math.Min(buffer.Lanes, count - first);
            buffer.Load(slots.Inputs.First, inputs[(first * simulator.InputCount)..], simulator.InputCount, lanes);
            var unsettled = equilibrium is null ? 0 : FindEquilibria(equilibrium, lanes);
            SolveExplicitly();
            for (var lane = 0; lane < lanes; lane++)
            {
                status[lane] =
                    (unsettled & (1u << lane)) != 0 ? Fail(lane, double.NegativeInfinity)
                    : buffer[slots.Time.First, lane] >= stops.Times[^1] ? SolveStatus.Solved
                    : SolveAlone(lane);
            }

            var offset = first * width;
            foreach (var readout in simulator.Readouts)
            {
                readout.Run(buffer, record, outputs[offset..], lanes, width);
                offset += readout.Size;
            }

            for (var lane = 0; lane < lanes; lane++)
            {
                if (status[lane] == SolveStatus.Failed)
                {
                    outputs.Slice((first + lane) * width, KeepsPartialResults ? 0 : width).Fill(double.NaN);
                    failures++;
                }
            }

            if (!statuses.IsEmpty)
            {
                status[..lanes].CopyTo(statuses[first..]);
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
    private void SolveExplicitly()
    {
        simulator.Once.Run(buffer);
        slots.Layout.Repack(buffer);
        for (var lane = 0; lagValues.Length > 0 && lane < buffer.Lanes; lane++)
        {
            histories[lane].Reset(simulator.Equations, slots, buffer, lane);
        }

        for (var lane = 0; pulses is not null && lane < buffer.Lanes; lane++)
        {
            pulses.Reset(lane);
        }

        RecordAll(0);
        uint exhausted = 0;
        var steps = 0;
        for (var stop = 1; stop < stops.Times.Length; stop++)
        {
            stops.Hold(buffer, slots.Held, stop);
            do
            {
                AimAt(stops.Times[stop]);
                do
                {
                    steps += Advance(isAtStart: steps == 0);
                } while (steps >= budget && ExtendTroughs(ref exhausted));
            } while (pulses is not null && FirePulses(stops.Times[stop], atStop: false));

            RecordAll(stop);
        }
    }

    /// <summary>Sends every lane to a stop, or to its own next pulse if that comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AimAt(double stop)
    {
        buffer.Fill(slots.Stop.First, stop);
        for (var lane = 0; pulses is not null && lane < buffer.Lanes; lane++)
        {
            buffer[slots.Stop.First, lane] = pulses.Pause(lane, stop);
        }
    }

    /// <summary>
    /// Fires the pulses of the lanes that are at a stop, or of those before it. Returns whether any had one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FirePulses(double stop, bool atStop)
    {
        for (var lane = 0; lane < buffer.Lanes; lane++)
        {
            if (buffer[slots.Time.First, lane] is var time && (time >= stop) == atStop)
            {
                pulses!.Arrive(lane, time);
            }
        }

        return pulses!.Fire();
    }

    /// <summary>
    /// Steps every lane to its stop, or until it runs out of steps. Returns the steps of the slowest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Advance(bool isAtStart)
    {
        if (simulator.Step is not { } step)
        {
            return simulator.StagedStepper?.Advance(buffer, isAtStart)
                ?? simulator.DelayStepper!.Advance(buffer, histories, lagValues);
        }

        var steps = 1;
        while (step.Run(buffer) != 0)
        {
            steps++;
        }

        return steps;
    }

    /// <summary>
    /// Gives more steps to lanes that have run out for the first time, if they are in a trough. Returns whether any
    /// are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ExtendTroughs(ref uint exhausted)
    {
        var any = false;
        for (int lane = 0, left = slots.StepsLeft.First; lane < buffer.Lanes; lane++)
        {
            if (buffer[left, lane] > 0 || (exhausted & (1u << lane)) != 0)
            {
                continue;
            }

            exhausted |= 1u << lane;
            var absolute = buffer[slots.AbsoluteTolerance.First, lane];
            for (var i = 0; i < slots.Floors.Count && simulator.Equations.StateSwitches.Count == 0; i++)
            {
                var (floor, value) = (buffer[slots.Floors.First + i, lane], buffer[slots.Y.First + i, lane]);
                if (ErrorFloor.IsInTrough(floor, value, absolute, simulator.Equations.Tolerance))
                {
                    buffer[left, lane] = BudgetsForTrough * budget;
                    any = true;
                }
            }
        }

        return any;
    }

    private SolveStatus SolveAlone(int lane)
    {
        serial ??= new(simulator.Equations, slots, simulator.Serial.Value);
        if (simulator.Equations.StateSwitches.Count > 0 && SolveAlone(serial, lane, SerialMethod.Explicit))
        {
            return SolveStatus.Solved;
        }

        if (
            SolveAlone(serial, lane, SerialMethod.Stiff)
            || (serial.IsInTrough && SolveAlone(serial, lane, SerialMethod.StiffWithFloor))
        )
        {
            return SolveStatus.SolvedAsStiff;
        }

        return Fail(lane, simulator.Equations.Start + buffer[slots.Time.First, lane]);
    }

    private SolveStatus Fail(int lane, double time)
    {
        LastFailureTime = time;
        for (var stop = stops.IndexOf(LastFailureTime) + 1; KeepsPartialResults && stop < stops.Times.Length; stop++)
        {
            for (var i = 0; i < stops.Stride; i++)
            {
                buffer[record + (stop * stops.Stride) + i, lane] = double.NaN;
            }
        }

        return SolveStatus.Failed;
    }

    private bool SolveAlone(SerialSolver solver, int lane, SerialMethod method)
    {
        solver.Begin(buffer, lane, stops.Times.Length, histories[lane], method);
        pulses?.Reset(lane);
        for (var stop = 0; stop < stops.Times.Length; stop++)
        {
            stops.Hold(buffer, slots.Held, stop);
            var (time, pause) = (stops.Times[stop], double.NegativeInfinity);
            while (pause < time)
            {
                pause = pulses?.Pause(lane, time) ?? time;
                if (!solver.Advance(buffer, lane, pause))
                {
                    return false;
                }

                if (pause == time)
                {
                    RecordRest(stop, lane);
                }

                pulses?.Arrive(lane, pause);
                if (pulses?.Fire() == true)
                {
                    solver.AfterPulse(buffer, lane);
                }
            }

            for (var i = 0; i < stops.Lags; i++)
            {
                buffer[record + (stop * stops.Stride) + i, lane] = buffer[slots.Y.First + i, lane];
            }
        }

        return true;
    }

    /// <summary>A pulse at a stop shows in the states there, and counts in the period that begins there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RecordAll(int stop)
    {
        for (var lane = 0; stops.Stride > stops.Lags && lane < buffer.Lanes; lane++)
        {
            RecordRest(stop, lane);
        }

        if (pulses is not null)
        {
            FirePulses(stops.Times[stop], atStop: true);
        }

        buffer.Copy(slots.Y.First, record + (stop * stops.Stride), stops.Lags);
    }

    /// <summary>Records a lane's lags and integrals, and starts the integrals again from zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordRest(int stop, int lane)
    {
        var here = record + (stop * stops.Stride);
        if (lagValues.Length > 0)
        {
            histories[lane].Read(stops.Times[stop], lagValues, inOpenStep: false, towards: double.PositiveInfinity);
            for (var i = 0; i < lagValues.Length; i++)
            {
                buffer[here + stops.Lags + i, lane] = lagValues[i];
            }
        }

        for (var i = 0; i < stops.Running - stops.Pieces; i++)
        {
            ref var piece = ref buffer[slots.Y.First + stops.Lags + i, lane];
            buffer[here + stops.Pieces + i, lane] = piece;
            buffer[here + stops.Running + i, lane] =
                piece + (stop == 0 ? 0 : buffer[here - stops.Stride + stops.Running + i, lane]);
            piece = 0;
        }
    }
}
