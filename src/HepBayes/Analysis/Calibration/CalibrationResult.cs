using HepBayes.Errors;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Calibration;

internal enum CalibrationVerdict
{
    Passed,

    /// <summary>Some quantity's ranks are not uniform.</summary>
    Failed,

    /// <summary>No fault was found, but too few replicates gave a converged posterior for that to mean much.</summary>
    Inconclusive,
}

/// <summary>
/// How often a method's intervals held the truth, among the <paramref name="Count"/> replicates that had them.
/// </summary>
/// <param name="MedianWidth">Of the 95% intervals.</param>
internal sealed record Coverage(int Count, int Within50, int Within95, double MedianWidth)
{
    public double Share50 => (double)Within50 / Count;

    public double Share95 => (double)Within95 / Count;

    /// <summary>The standard error of the share of right intervals, at a level, that hold the truth.</summary>
    public static double StandardError(double level, int count) => Math.Sqrt(level * (1 - level) / count);

    public static Coverage Of(IReadOnlyList<(Intervals Ends, double Truth)> cases) =>
        new(
            cases.Count,
            cases.Count(one => one.Ends.Covers50(one.Truth)),
            cases.Count(one => one.Ends.Covers95(one.Truth)),
            Quantiles.Of([.. cases.Select(one => one.Ends.Upper95 - one.Ends.Lower95)], 0.5)[0]
        );
}

/// <param name="AdjustedP">The p-value after allowing for the number of quantities.</param>
internal sealed record CalibratedQuantity(
    string Name,
    IReadOnlyList<int> Ranks,
    double P,
    double AdjustedP,
    Coverage Coverage
)
{
    public bool IsUniform => AdjustedP >= CalibrationResult.Level;

    /// <summary>
    /// From 0 to 1, and 0.5 if the posterior is centred on the truth. Above that, the posterior tends to be too low.
    /// </summary>
    public double MeanRank => Ranks.Average() / Replicate.RankedDraws;

    /// <summary>The counts in equally likely bins; their number must divide 100.</summary>
    public int[] Histogram(int bins) =>
        [
            .. Enumerable
                .Range(0, bins)
                .Select(bin => Ranks.Count(rank => rank * bins / (Replicate.RankedDraws + 1) == bin)),
        ];
}

/// <summary>What the replicates show together. It does not depend on the order in which they came.</summary>
/// <param name="Bootstrap">The coverage of least squares' intervals for R0; null if no replicate had one.</param>
internal sealed record CalibrationResult(
    IReadOnlyList<Replicate> Replicates,
    IReadOnlyList<CalibratedQuantity> Quantities,
    Coverage? Bootstrap
)
{
    /// <summary>The chance that a right posterior fails, over all its quantities together.</summary>
    public const double Level = 0.01;

    public const int MaxReplicates = 10_000;
    public const int MinReplicatesToPass = 20;

    /// <summary>The share of replicates that may fail or not converge in a calibration that passes.</summary>
    public const double MaxTroubledShare = 0.05;

    public bool IsTroubled => Replicates.Count - Count(ReplicateStatus.Converged) > MaxTroubledShare * Replicates.Count;

    public CalibrationVerdict Verdict =>
        Quantities.Any(quantity => !quantity.IsUniform) ? CalibrationVerdict.Failed
        : IsTroubled || Quantities.Count == 0 || Replicates.Count < MinReplicatesToPass
            ? CalibrationVerdict.Inconclusive
        : CalibrationVerdict.Passed;

    /// <param name="expected">How many were asked for. Any from 1 to this that is absent counts as failed.</param>
    public static CalibrationResult Collect(IEnumerable<Replicate> results, int expected, string r0Name)
    {
        var byNumber = results.ToLookup(replicate => replicate.Number);
        if (byNumber.FirstOrDefault(group => group.Key < 1 || group.Key > expected || group.Count() > 1) is { } stray)
        {
            throw new InputException(
                ErrorCode.DamagedReplicate,
                null,
                $"Replicate {stray.Key} is given twice, or is not one of the {expected} asked for.",
                "Collect the results of one calibration at a time."
            );
        }

        Replicate[] all =
        [
            .. Enumerable
                .Range(1, expected)
                .Select(n => byNumber[n].FirstOrDefault() ?? Replicate.Failure(n, "Its result is missing.")),
        ];
        var groups = all.SelectMany(replicate => replicate.Quantities).GroupBy(quantity => quantity.Name).ToList();
        double[] p =
        [
            .. groups.Select(group => Uniformity.PValue([.. group.Select(q => q.Rank)], Replicate.RankedDraws + 1)),
        ];
        var quantities = groups
            .Zip(p, Uniformity.Adjusted(p))
            .Select(test => new CalibratedQuantity(
                test.First.Key,
                [.. test.First.Select(q => q.Rank)],
                test.Second,
                test.Third,
                Coverage.Of([.. test.First.Select(q => (q.Posterior, q.Truth))])
            ));
        var refitted = all.Where(r => r.Bootstrap is not null)
            .SelectMany(r => r.Quantities.Where(q => q.Name == r0Name).Select(q => (r.Bootstrap!, q.Truth)))
            .ToList();
        return new(all, [.. quantities], refitted.Count == 0 ? null : Coverage.Of(refitted));
    }

    public int Count(ReplicateStatus status) => Replicates.Count(replicate => replicate.Status == status);
}
