using System.Globalization;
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
        using var reader = new StreamReader(path);
        var header = reader.ReadLine()?.Split(',') ?? [];
        if (
            header.Length <= Counters.Length
            || !header.Take(Counters.Length).SequenceEqual(Counters)
            || header.Distinct().Count() < header.Length
        )
        {
            throw Damaged(path, 1, "The header is not that of a draws file.");
        }

        List<double>[] columns = [.. header.Select(_ => new List<double>())];
        for (var number = 2; reader.ReadLine() is { } line; number++)
        {
            var column = 0;
            foreach (var cell in line.AsSpan().Split(','))
            {
                var value = column < columns.Length ? Parse(line.AsSpan(cell)) : null;
                columns[Math.Min(column++, columns.Length - 1)]
                    .Add(
                        value ?? throw Damaged(path, number, "This row has a cell too many, or one that is no number.")
                    );
            }

            if (column < columns.Length || (number - 1L) * (columns.Length - Counters.Length) > Sampler.MaxStoredValues)
            {
                throw Damaged(
                    path,
                    number,
                    column < columns.Length
                        ? "This row is cut short."
                        : $"The file holds more than the limit of {Sampler.MaxStoredValues} numbers."
                );
            }
        }

        var count = columns[0].Count;
        var chains = (int)columns[0].LastOrDefault();
        return
            chains > 0
            && count % chains == 0
            && Enumerable.Range(0, count).All(i => columns[0][i] == (i / (count / chains)) + 1)
            ? new(
                header[Counters.Length..],
                [.. columns.Skip(Counters.Length).Select(values => values.ToArray())],
                chains
            )
            : throw Damaged(path, 0, "The chains are missing, out of order or of different lengths.");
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
