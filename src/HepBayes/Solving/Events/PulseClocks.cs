using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Events;

/// <summary>
/// Keeps the pulses of one thread's lanes, each of which may have its own times. Times count from the start, and those
/// that differ by round-off are the same.
/// </summary>
internal sealed class PulseClocks(Equations equations, PulseProgram program, LaneBuffer buffer, History[] histories)
{
    private readonly int clocks = program.Due.Count;

    /// <summary>Lane by lane, how many times of each clock have passed.</summary>
    private readonly double[] passed = new double[program.Due.Count * buffer.Lanes];
    private readonly double[] next = new double[buffer.Lanes];
    private readonly double[] lagValues = new double[equations.Lags.Length];
    private bool isAnyDue;

    /// <summary>Puts a lane back at the start. Pulses before that are over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(int lane)
    {
        for (var clock = 0; clock < clocks; clock++)
        {
            var (first, interval, _) = Schedule(lane, clock);
            var early = equations.Start - equations.Closeness - first;
            passed[(lane * clocks) + clock] = early > 0 ? Math.Max(1, Math.Ceiling(early / interval)) : 0;
        }

        FindNext(lane);
    }

    /// <summary>Where a lane must pause on its way to a stop: at its next pulse, or else at the stop.</summary>
    public double Pause(int lane, double stop) => next[lane] < stop - equations.Closeness ? next[lane] : stop;

    /// <summary>Notes the pulses of a lane that has come to a time. They happen at <see cref="Fire"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrive(int lane, double time)
    {
        var reached = time + equations.Closeness;
        if (!(next[lane] <= reached))
        {
            return;
        }

        for (var clock = 0; clock < clocks; clock++)
        {
            if (ModelTime(lane, clock) is var at && at - equations.Start <= reached)
            {
                ref var count = ref passed[(lane * clocks) + clock];
                buffer[program.Due.First + clock, lane] = 1;
                buffer[program.At.First, lane] = count++ == 0 ? at : Tidy(at);
            }
        }

        histories[lane].Read(time, lagValues, inOpenStep: false, towards: double.PositiveInfinity);
        for (var i = 0; i < lagValues.Length; i++)
        {
            buffer[program.Lags.First + i, lane] = lagValues[i];
        }

        FindNext(lane);
        isAnyDue = true;
    }

    /// <summary>Returns whether any lane had a pulse due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fire()
    {
        if (!isAnyDue)
        {
            return false;
        }

        program.Jump.Run(buffer);
        buffer.Span(program.Due).Clear();
        isAnyDue = false;
        return true;
    }

    /// <summary>Rounds to 15 digits, so that three intervals of 0.1 compare as equal to 0.3.</summary>
    private static double Tidy(double time) => Math.Abs(time) is > 1e-9 and < 1e15 ? (double)(decimal)time : time;

    private (double First, double Interval, double Last) Schedule(int lane, int clock)
    {
        var slot = program.Schedules.First + (3 * clock);
        return (buffer[slot, lane], buffer[slot + 1, lane], buffer[slot + 2, lane]);
    }

    private double ModelTime(int lane, int clock)
    {
        var (first, interval, last) = Schedule(lane, clock);
        var count = passed[(lane * clocks) + clock];
        var time = count == 0 ? first : first + (count * interval);
        var isPossible = interval > equations.ShortestInterval && time <= last + equations.Closeness;
        return isPossible && double.IsFinite(time) ? time : double.PositiveInfinity;
    }

    private void FindNext(int lane)
    {
        next[lane] = double.PositiveInfinity;
        for (var clock = 0; clock < clocks; clock++)
        {
            next[lane] = Math.Min(next[lane], ModelTime(lane, clock) - equations.Start);
        }
    }
}
