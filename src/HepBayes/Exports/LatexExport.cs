using System.Globalization;
using HepBayes.Language;
using HepBayes.Runs;
using static System.FormattableString;

namespace HepBayes.Exports;

/// <summary>
/// Writes a run's summary as a table to <c>\input</c> into a paper. It needs no package, unless its text is Chinese.
/// </summary>
internal static class LatexExport
{
    private const int RowsPerTable = 35;

    public static void Write(ExportedRun run, string path) => AtomicFile.WriteText(path, writer => Write(run, writer));

    public static void Write(ExportedRun run, TextWriter writer)
    {
        if (
            run
                .Summary.SelectMany(row => row.Name + row.Description)
                .Concat(run.Study)
                .Any(c => c is >= '\u2E80' and <= '\uFFEF')
        )
        {
            writer.Write("% This table has Chinese text: load \\usepackage{ctex} and compile with XeLaTeX.\n");
        }

        // A float cannot break across pages.
        foreach (var (index, rows) in run.Summary.Chunk(RowsPerTable).Index())
        {
            var caption = Invariant(
                $"Posterior of {LatexText.Escape(run.Study)}, from {run.Chains} chains of {run.DrawsPerChain} draws"
            );
            writer.Write(
                $$"""
                \begin{table}
                \centering\footnotesize\setlength{\tabcolsep}{3pt}
                \caption{{{caption}}{{(index > 0 ? " (continued)" : "")}}.}
                \begin{tabular}{@{} lrrrcrr @{} }
                \hline
                Quantity & Mean & SD & Median & 95\% interval & ESS & $\hat{R}$ \\
                \hline
                {{string.Join('\n', rows.Select(Row))}}
                \hline
                \end{tabular}{{Meanings(rows)}}
                \end{table}

                """
            );
        }
    }

    /// <summary>A note under the table, since a column of text would not fit the width of a page.</summary>
    private static string Meanings(ExportedSummary[] rows)
    {
        var meanings = rows.Where(row => !string.IsNullOrEmpty(row.Description))
            .Select(row => $"{LatexText.Name(ArrayName(row))}: {LatexText.Escape(row.Description!.TrimEnd('.'))}.")
            .Distinct()
            .ToList();
        return meanings.Count == 0 ? "" : $"\n\\par\\smallskip\\raggedright\n{string.Join('\n', meanings)}";
    }

    private static string ArrayName(ExportedSummary row) => CellName.Of(row.Name).Array;

    private static string Row(ExportedSummary row) =>
        string.Join(
            " & ",
            (string[])
                [
                    LatexText.Name(row.Name),
                    Number(row.Mean, 4),
                    Number(row.Sd, 2),
                    Number(row.Median, 4),
                    $"({Number(row.Lower, 4)}, {Number(row.Upper, 4)})",
                    double.IsFinite(row.EssBulk) ? Invariant($"{row.EssBulk:0}") : "--",
                    double.IsFinite(row.RHat) ? Invariant($"{row.RHat:0.000}") : "--",
                ]
        ) + @" \\";

    /// <summary>To so many significant digits, with a power of ten for the very large and the very small.</summary>
    private static string Number(double value, int digits)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return value == 0 ? "$0$"
                : double.IsNaN(value) ? "--"
                : value > 0 ? @"$\infty$"
                : @"$-\infty$";
        }

        var parts = value.ToString(Invariant($"E{digits - 1}"), CultureInfo.InvariantCulture).Split('E');
        var power = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return power is < -4 or > 5
            ? Invariant($@"${parts[0]} \times 10^{{{power}}}$")
            : $"${value.ToString(Invariant($"F{Math.Max(0, digits - 1 - power)}"), CultureInfo.InvariantCulture)}$";
    }
}
