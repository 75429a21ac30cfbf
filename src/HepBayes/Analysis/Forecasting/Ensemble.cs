using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// A simulator's outputs for many sets of inputs, kept output by output, as quantiles and ranks need them.
/// </summary>
internal sealed class Ensemble
{
    /// <summary>The most numbers that one analysis may hold at once: 240 MB.</summary>
    public const long MaxValues = 30_000_000;

    private const int Chunk = 8;

    private readonly double[][] columns;
    private readonly IReadOnlyList<Readout> readouts;
    private int failures;

    /// <param name="readouts">Those that the simulator was made with, or the first few if only they are kept.</param>
    public Ensemble(
        Simulator simulator,
        IReadOnlyList<Readout> readouts,
        double[] inputs,
        int count,
        WorkerPool workers
    )
    {
        (this.readouts, columns) = (readouts, NewColumns(readouts.Sum(readout => readout.Size), count));
        workers.ForBatches(
            count,
            () => (simulator.CreateSolver(), new double[Chunk * simulator.OutputCount]),
            (worker, first, size) =>
            {
                var (solver, outputs) = worker;
                for (var at = first; at < first + size; at += Chunk)
                {
                    var some = Math.Min(Chunk, first + size - at);
                    Interlocked.Add(
                        ref failures,
                        solver.Solve(inputs.AsSpan(at * simulator.InputCount), outputs, some)
                    );
                    Scatter(outputs, simulator.OutputCount, at, some);
                }
            }
        );
    }

    /// <summary>How many sets could not be solved. All their outputs are NaN.</summary>
    public int Failures => failures;

    public static double[][] NewColumns(int columns, int length) =>
        Array.ConvertAll(new int[columns], _ => new double[length]);

    /// <summary>Columns of equal length as solvers take them: one set of values after another.</summary>
    public static double[] Interleave(IReadOnlyList<double[]> columns)
    {
        var rows = new double[columns.Count == 0 ? 0 : columns.Count * columns[0].Length];
        for (var c = 0; c < columns.Count; c++)
        {
            var column = columns[c];
            for (int i = 0, at = c, stride = columns.Count; i < column.Length; i++, at += stride)
            {
                rows[at] = column[i];
            }
        }

        return rows;
    }

    /// <summary>One column of sets of values that are stored one after another.</summary>
    public static double[] Column(double[] rows, int width, int index)
    {
        var column = new double[rows.Length / width];
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = rows[(i * width) + index];
        }

        return column;
    }

    /// <summary>
    /// If no set could be solved, solves the first alone, which raises the error that says where it fails.
    /// </summary>
    public void RequireSolved(Simulator simulator, double[] inputs)
    {
        if (failures == columns[0].Length)
        {
            simulator.SolveOne(inputs);
        }
    }

    /// <summary>One value of one readout: for each of its rows, the value for every set of inputs.</summary>
    public double[][] Of(int readout, int value)
    {
        var (first, width) = (
            readouts.Take(readout).Sum(earlier => earlier.Size) + value,
            readouts[readout].Values.Count
        );
        return [.. readouts[readout].Rows.Select((_, row) => columns[first + (row * width)])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(double[] outputs, int width, int first, int count)
    {
        for (var c = 0; c < columns.Length; c++)
        {
            for (var i = 0; i < count; i++)
            {
                columns[c][first + i] = outputs[(i * width) + c];
            }
        }
    }
}
