using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Inference;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Runs;

/// <summary>draws.csv and summary.csv. Numbers are written in the shortest form that reads back exactly.</summary>
internal static class DrawsFile
{
    private const int RowsPerBlock = 1024;

    private static readonly string[] Counters = [".chain", ".iteration", ".draw"];

    public static string[] SummaryColumns { get; } =
    ["variable", "mean", "sd", "q2.5", "q25", "median", "q75", "q97.5", "mcse_mean", "ess_bulk", "ess_tail", "rhat"];

    public static double[] Figures(QuantitySummary s) =>
        [s.Mean, s.Sd, s.Q2_5, s.Q25, s.Median, s.Q75, s.Q97_5, s.McseMean, s.EssBulk, s.EssTail, s.Rhat];

    public static void WriteSummary(TextWriter writer, IEnumerable<QuantitySummary> summaries) =>
        CsvOutput.Write(
            writer,
            SummaryColumns,
            summaries.Select(s => (CsvCell[])[s.Name, .. Figures(s).Select(figure => (CsvCell)figure)])
        );

    /// <summary>
    /// Formatting a million numbers takes longer than writing them, so blocks of rows are formatted side by side.
    /// </summary>
    public static void Write(TextWriter writer, Draws draws, int threads)
    {
        _ = new CsvOutput(writer, [.. Counters, .. draws.Names]);
        var blocks = new StringWriter[2 * threads];
        for (var first = 0; first < draws.Count; first += blocks.Length * RowsPerBlock)
        {
            new WorkerPool(threads).For(blocks.Length, b =>
            {
                (blocks[b] ??= new(CultureInfo.InvariantCulture)).GetStringBuilder().Clear();
                WriteRows(new(blocks[b]), draws, first + (b * RowsPerBlock));
            });
            Array.ForEach(blocks, block => writer.Write(block.GetStringBuilder()));
        }
    }

    public static Draws Read(string path)
    {
        using var reader = new StreamReader(path, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, 1 << 16);
        var header = reader.ReadLine()?.Split(',') ?? [];
        if (
            header.Length <= Counters.Length
            || !header.Take(Counters.Length).SequenceEqual(Counters)
            || header.Distinct().Count() < header.Length
        )
        {
            throw Damaged(path, 1, "The header is not that of a draws file.");
        }

        var columns = ReadColumns(reader, header.Length, path);
        var count = columns[0].Length;
        var chains = (int)columns[0].LastOrDefault();
        return
            chains > 0
            && count % chains == 0
            && Enumerable.Range(0, count).All(i => columns[0][i] == (i / (count / chains)) + 1)
            ? new(header[Counters.Length..], columns[Counters.Length..], chains)
            : throw Damaged(path, 0, "The chains are missing, out of order or of different lengths.");
    }

    /// <summary>Parsing takes far longer than reading, so blocks of rows are parsed side by side.</summary>
    private static double[][] ReadColumns(TextReader reader, int width, string path)
    {
        var blocks = new List<Task<double[]>>();
        var count = 0;
        while (ReadBlock(reader) is { Count: > 0 } lines)
        {
            var firstLine = count + 2;
            count += lines.Count;
            if ((long)count * (width - Counters.Length) > Sampler.MaxStoredValues)
            {
                throw Damaged(path, 0, $"The file holds more than the limit of {Sampler.MaxStoredValues} numbers.");
            }

            // Waiting for an earlier block keeps little text in memory.
            blocks.ElementAtOrDefault(^(2 * Environment.ProcessorCount))?.GetAwaiter().GetResult();
            blocks.Add(Task.Run(() => ParseRows(lines, width, path, firstLine)));
        }

        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[count])];
        foreach (var (index, block) in blocks.Index())
        {
            var values = block.GetAwaiter().GetResult();
            var rows = values.Length / width;
            for (var column = 0; column < width; column++)
            {
                Array.Copy(values, column * rows, columns[column], index * RowsPerBlock, rows);
            }
        }

        return columns;
    }

    private static List<string> ReadBlock(TextReader reader)
    {
        var lines = new List<string>(RowsPerBlock);
        while (lines.Count < RowsPerBlock && reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    /// <summary>One column after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] ParseRows(List<string> lines, int width, string path, int firstLine)
    {
        var values = new double[lines.Count * width];
        for (var row = 0; row < lines.Count; row++)
        {
            var column = 0;
            foreach (var cell in lines[row].AsSpan().Split(','))
            {
                if (column == width || Parse(lines[row].AsSpan(cell)) is not { } value)
                {
                    throw Damaged(path, firstLine + row, "This row has a cell too many, or one that is no number.");
                }

                values[(column++ * lines.Count) + row] = value;
            }

            if (column < width)
            {
                throw Damaged(path, firstLine + row, "This row is cut short.");
            }
        }

        return values;
    }

    private static void WriteRows(CsvOutput csv, Draws draws, int first)
    {
        double[][] columns = [.. draws.Columns];
        for (var i = first; i < Math.Min(first + RowsPerBlock, draws.Count); i++)
        {
            csv.Add((i / draws.PerChain) + 1.0);
            csv.Add((i % draws.PerChain) + 1.0);
            csv.Add(i + 1.0);
            foreach (var column in columns)
            {
                csv.Add(column[i]);
            }

            csv.EndRow();
        }
    }

    private static double? Parse(ReadOnlySpan<char> cell) =>
        cell switch
        {
            "NA" => double.NaN,
            "Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            _ => double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
        };

    private static InputException Damaged(string path, int line, string message) =>
        new(
            ErrorCode.DamagedRun,
            new(path, line),
            message,
            "Restore the file, or write it again from the checkpoint with hepbayes resume."
        );
}
