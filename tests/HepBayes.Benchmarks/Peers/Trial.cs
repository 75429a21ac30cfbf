using System.Globalization;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Benchmarks.Peers;

/// <summary>
/// One run of a contender: each quantity's draws, chain after chain, and the proposals or gradients after warm-up.
/// </summary>
internal sealed record Trial(Timing Timing, IReadOnlyDictionary<string, double[]> Draws, int Chains, double Evaluations)
{
    private readonly QuantitySummary[] summaries = [.. Draws.Select(pair => Summary.Of(pair.Key, pair.Value, Chains))];

    /// <summary>The lowest bulk or tail ESS of any quantity, by the same code for every contender.</summary>
    public double Ess => Convergence.WorstEss(summaries);

    public double Rhat => Convergence.WorstRhat(summaries);

    /// <summary>
    /// All iterations over those that were kept. A peer that starts at the posterior's centre is credited with its
    /// warm-up too, as if every draw of it were as good as the later ones.
    /// </summary>
    public double Credit { get; init; } = 1;

    public double Rate => Credit * Ess / Timing.Seconds;

    /// <summary>
    /// Reads a table whose first column is .chain; other columns that start with a dot are not quantities.
    /// </summary>
    public static Trial FromCsv(Timing timing, string path, double evaluations)
    {
        var lines = File.ReadAllLines(path);
        var rows = Rows(lines.Skip(1));
        var draws = lines[0]
            .Split(',')
            .Index()
            .Where(column => !column.Item.StartsWith('.'))
            .ToDictionary(column => column.Item, column => Array.ConvertAll(rows, row => row[column.Index]));
        return new(timing, draws, rows.DistinctBy(row => row[0]).Count(), evaluations);
    }

    public static double[][] Rows(IEnumerable<string> lines) =>
        [
            .. lines.Select(line =>
                Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
            ),
        ];
}
