using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// Runs an <see cref="AdjointSimulator"/> on one thread: forward to the last stop, through the readouts, and back along
/// the same steps. Each span holds one value after another, and each value for all lanes side by side.
/// </summary>
internal sealed class AdjointSolver
{
    private readonly AdjointSimulator simulator;
    private readonly Stops stops;
    private readonly LaneBuffer buffer;
    private readonly Slots record,
        recordSlopes,
        runningSlopes;

    /// <summary>The steps that were tried, in order. It grows to the longest solve, and is then used again.</summary>
    private readonly List<LaneBuffer> tape = [];

    /// <summary>The length of the tape at each stop.</summary>
    private readonly int[] stepsTo;

    public AdjointSolver(AdjointSimulator simulator)
    {
        (this.simulator, stops) = (simulator, simulator.Stops);
        var layout = simulator.Slots.Layout;
        record = new(layout.Size, stops.Times.Length * simulator.Record.Stride);
        recordSlopes = new(record.First + record.Count, record.Count);
        runningSlopes = new(recordSlopes.First + record.Count, Integrals);
        buffer = layout.CreateBuffer((2 * record.Count) + Integrals);
        stepsTo = new int[stops.Times.Length];
    }

    public Span<double> Inputs => buffer.Span(simulator.Slots.Inputs);

    public ReadOnlySpan<double> Sums => buffer.Span(simulator.Sums);

    public ReadOnlySpan<double> Gradient => buffer.Span(simulator.Gradient);

    private int Integrals => simulator.Record.Running - simulator.Record.Pieces;

    /// <summary>
    /// A lane that the explicit method cannot solve, being stiff or unbounded, has NaN for all results.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        GoForward();
        foreach (var readout in simulator.Readouts)
        {
            readout.Run(buffer, record.First, recordSlopes.First);
        }

        GoBack();
        for (var lane = 0; lane < buffer.Lanes; lane++)
        {
            if (buffer[simulator.Slots.Time.First, lane] < stops.Times[^1])
            {
                Spoil(simulator.Sums, lane);
                Spoil(simulator.Gradient, lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GoForward()
    {
        simulator.Begin.Run(buffer);
        simulator.Slots.Layout.Repack(buffer);
        Record(0);
        for (int stop = 1, steps = 0; stop < stops.Times.Length; stop++)
        {
            buffer.Fill(simulator.Slots.Stop.First, stops.Times[stop]);
            simulator.Held.Fill(buffer, stop);
            var restarts = stop == 1 || simulator.Step.RestartsAtStops;
            for (var continues = true; continues; restarts = false)
            {
                if (steps == tape.Count)
                {
                    tape.Add(new(simulator.Slots.Layout.Width, simulator.Step.Tape!.Size));
                }

                continues = simulator.Step.Take(buffer, restarts, tape[steps++]);
            }

            stepsTo[stop] = steps;
            Record(stop);
        }
    }

    /// <summary>Records the states and integrals, starts the integrals again, and clears their slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(int stop)
    {
        var (here, y) = (record.First + (stop * simulator.Record.Stride), simulator.Slots.Y);
        buffer.Copy(y.First, here, simulator.RecordedStates);
        simulator.Record.CloseIntegrals(buffer, y, here, isFirst: stop == 0);

        var slopes = recordSlopes.First + (stop * simulator.Record.Stride);
        buffer.Span(slopes, simulator.RecordedStates).Clear();
        buffer.Span(slopes + simulator.Record.Pieces, 2 * Integrals).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GoBack()
    {
        var (slopes, pieces, running) = (simulator.Adjoint.Slopes, simulator.Record.Pieces, simulator.Record.Running);
        buffer.Span(slopes).Clear();
        buffer.Span(runningSlopes).Clear();
        for (var stop = stops.Times.Length - 1; stop >= 0; stop--)
        {
            var here = recordSlopes.First + (stop * simulator.Record.Stride);
            for (var i = 0; i < simulator.RecordedStates; i++)
            {
                buffer.Add(here + i, slopes.First + i);
            }

            // A piece of an integral counts once for itself, and once in every running total from here on.
            for (var i = 0; i < running - pieces; i++)
            {
                buffer.Add(here + running + i, runningSlopes.First + i);
                buffer.Copy(here + pieces + i, slopes.First + pieces + i);
                buffer.Add(runningSlopes.First + i, slopes.First + pieces + i);
            }

            simulator.Held.Fill(buffer, stop);
            for (var step = stepsTo[stop] - 1; stop > 0 && step >= stepsTo[stop - 1]; step--)
            {
                simulator.Adjoint.Undo(buffer, tape[step]);
            }
        }

        simulator.End.Run(buffer);
    }

    private void Spoil(Slots results, int lane)
    {
        for (var i = 0; i < results.Count; i++)
        {
            buffer[results.First + i, lane] = double.NaN;
        }
    }
}
