using System.Runtime.CompilerServices;
using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Serial;

namespace HepBayes.Solving;

/// <summary>
/// Runs <see cref="CompiledEquations"/> on one thread, one set of inputs in each lane, and records the solutions at
/// every stop. No result depends on its neighbours.
/// </summary>
internal sealed class EquationSolver
{
    /// <summary>
    /// Following a trough takes many steps and is no sign of stiffness, so it earns this many more budgets, once.
    /// </summary>
    private const int BudgetsForTrough = 4;

    private readonly CompiledEquations compiled;
    private readonly Equations equations;
    private readonly SolverSlots slots;
    private readonly Stops stops;
    private readonly RecordLayout layout;
    private readonly LaneBuffer buffer;
    private readonly History[] histories;
    private readonly double[] lagValues;
    private readonly int record;
    private readonly double budget;
    private readonly PulseClocks? pulses;
    private SerialSolver? serial;

    public EquationSolver(CompiledEquations compiled)
    {
        this.compiled = compiled;
        (equations, slots, stops) = (compiled.Equations, compiled.Slots, compiled.Stops);
        (layout, record) = (equations.Record, slots.Layout.Size);
        buffer = slots.Layout.CreateBuffer(stops.Times.Length * layout.Stride);
        histories = [.. Enumerable.Range(0, buffer.Lanes).Select(_ => new History(equations))];
        lagValues = new double[equations.Lags.Length];
        budget = DormandPrince.Budget(equations, stops.Times.Length);
        pulses = compiled.Pulses is { } program ? new(equations, program, buffer, histories) : null;
    }

    /// <summary>Where the inputs are put, and the record is read.</summary>
    public LaneBuffer Buffer => buffer;

    /// <summary>The first slot of what was recorded at a stop.</summary>
    public int RecordAt(int stop) => record + (stop * layout.Stride);

    /// <summary>How far a lane has come, in model time.</summary>
    public double TimeOf(int lane) => equations.Start + buffer[slots.Time.First, lane];

    /// <summary>Solves a lane alone, unless it has reached the end with the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveStatus Finish(int lane) =>
        buffer[slots.Time.First, lane] >= stops.Times[^1] ? SolveStatus.Solved : SolveAlone(lane);

    /// <summary>Takes all lanes as far as the explicit method can. Returns the steps that it tried.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int SolveExplicitly()
    {
        compiled.Once.Run(buffer);
        slots.Layout.Repack(buffer);
        for (var lane = 0; lagValues.Length > 0 && lane < buffer.Lanes; lane++)
        {
            histories[lane].Reset(equations, slots, buffer, lane);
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
            compiled.Held.Fill(buffer, stop);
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

        return steps;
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
        if (compiled.Step is not { } step)
        {
            return compiled.StagedStepper?.Advance(buffer, isAtStart)
                ?? compiled.DelayStepper!.Advance(buffer, histories, lagValues);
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
            for (var i = 0; i < slots.Floors.Count && equations.StateSwitches.Count == 0; i++)
            {
                var (floor, value) = (buffer[slots.Floors.First + i, lane], buffer[slots.Y.First + i, lane]);
                if (ErrorFloor.IsInTrough(floor, value, absolute, equations.Tolerance))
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
        serial ??= new(equations, slots, compiled.Serial.Value);
        if (equations.StateSwitches.Count > 0 && SolveAlone(serial, lane, SerialMethod.Explicit))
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

        return SolveStatus.Failed;
    }

    private bool SolveAlone(SerialSolver solver, int lane, SerialMethod method)
    {
        solver.Begin(buffer, lane, stops.Times.Length, histories[lane], method);
        pulses?.Reset(lane);
        for (var stop = 0; stop < stops.Times.Length; stop++)
        {
            compiled.Held.Fill(buffer, stop);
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
                    if (lagValues.Length > 0)
                    {
                        RecordLags(stop, lane);
                    }

                    layout.CloseIntegrals(buffer, slots.Y, RecordAt(stop), isFirst: stop == 0, lane);
                }

                pulses?.Arrive(lane, pause);
                if (pulses?.Fire() == true)
                {
                    solver.AfterPulse(buffer, lane);
                }
            }

            for (var i = 0; i < layout.Lags; i++)
            {
                buffer[RecordAt(stop) + i, lane] = buffer[slots.Y.First + i, lane];
            }
        }

        return true;
    }

    /// <summary>A pulse at a stop shows in the states there, and counts in the period that begins there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RecordAll(int stop)
    {
        for (var lane = 0; lagValues.Length > 0 && lane < buffer.Lanes; lane++)
        {
            RecordLags(stop, lane);
        }

        layout.CloseIntegrals(buffer, slots.Y, RecordAt(stop), isFirst: stop == 0);
        if (pulses is not null)
        {
            FirePulses(stops.Times[stop], atStop: true);
        }

        buffer.Copy(slots.Y.First, RecordAt(stop), layout.Lags);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordLags(int stop, int lane)
    {
        histories[lane].Read(stops.Times[stop], lagValues, inOpenStep: false, towards: double.PositiveInfinity);
        for (var i = 0; i < lagValues.Length; i++)
        {
            buffer[RecordAt(stop) + layout.Lags + i, lane] = lagValues[i];
        }
    }
}
