using System.Globalization;
using System.Runtime.Intrinsics;

namespace HepBayes.Benchmarks.Peers;

/// <summary>Prints the standings as Markdown, one table a problem.</summary>
internal static class Scoreboard
{
    public static void Print(IReadOnlyList<Standing> standings, Bench bench)
    {
        var processor = File.ReadLines("/proc/cpuinfo")
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        var bits =
            Vector512.IsHardwareAccelerated ? 512
            : Vector256.IsHardwareAccelerated ? 256
            : 128;
        Console.WriteLine(
            $"{processor?.Split(':')[1].Trim()}, cores {bench.Cores}, vectors up to {bits} bits, budget {bench.Budget}."
        );
        foreach (var problem in standings.GroupBy(standing => standing.Contender.Problem))
        {
            var ours = problem.Where(standing => standing.Contender is HepBayesContender).ToList();
            string[] header =
            [
                problem.Key.Name,
                "Seeds counted",
                "Seconds",
                "R-hat",
                "ESS",
                "ESS per second",
                "Evaluations per ESS",
                "Peak MB",
                .. ours.Select(standing => $"Ratio: {standing.Name}"),
            ];
            PrintTable([header, .. problem.Select(standing => Row(standing, ours))]);
        }

        Console.WriteLine(
            """

            Figures are medians over the seeds whose posterior matched the reference within Monte Carlo error.
            ESS is the lowest bulk or tail ESS of any quantity. With R-hat well above 1.01 it is rough and flatters.
            Seconds are whole processes, with start-up and warm-up. Compiling C++ and Stan programs is excluded.
            Evaluations are proposals, or Stan's gradients, after warm-up. Peak MB is the largest single process.
            The peers start at or near the posterior's centre, and HepBayes from the prior.
            In ESS per second, all peers but the hand-written NUTS are credited with their warm-up as draws,
            and the scalar C++ with its long-run efficiency.
            """
        );
        foreach (var fault in standings.SelectMany(standing => standing.Faults))
        {
            Console.WriteLine(fault);
        }
    }

    private static string[] Row(Standing standing, List<Standing> ours) =>
        [
            standing.Name,
            $"{standing.Counted.Count} of {standing.Counted.Count + standing.Faults.Count}",
            Number(standing.Median(trial => trial.Timing.Seconds)),
            standing.Median(trial => trial.Rhat).ToString("F3", CultureInfo.InvariantCulture),
            Number(standing.Median(trial => trial.Ess)),
            Number(standing.Rate),
            Number(standing.Median(trial => trial.Evaluations / trial.Ess)),
            Number(standing.Median(trial => trial.Timing.PeakMegabytes)),
            .. ours.Select(own => ours.Contains(standing) ? "" : Number(own.Rate / standing.Rate)),
        ];

    private static string Number(double value) =>
        double.IsNaN(value) ? "-" : value.ToString(value >= 100 ? "N0" : "G3", CultureInfo.InvariantCulture);

    private static void PrintTable(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        string[] rule = [.. widths.Select(width => new string('-', width))];
        Console.WriteLine();
        foreach (var row in rows.Take(1).Append(rule).Concat(rows.Skip(1)))
        {
            var cells = row.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]));
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }
    }
}
