using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>A row that the fit never saw, beside what it predicts for it.</summary>
/// <param name="LogScore">The log of the posterior predictive density; higher is better.</param>
/// <param name="Crps">The continuous ranked probability score, in the unit of the data; lower is better.</param>
internal sealed record ScoredRow(Row Row, double Observed, Percentiles Predicted, double LogScore, double Crps)
{
    /// <param name="logLikelihoods">The row's log density under each draw.</param>
    public static ScoredRow Of(Row row, double observed, double[] simulated, double[] logLikelihoods)
    {
        var defined = Percentiles.Defined(logLikelihoods);
        var logScore = Moments.LogSumExp(defined) - Math.Log(defined.Length);
        return new(
            row,
            observed,
            Percentiles.Of(simulated),
            logScore,
            CrpsOf(Percentiles.Defined(simulated), observed)
        );
    }

    /// <summary>
    /// E|X - y| - E|X - X'| / 2 (Gneiting and Raftery 2007), with the second term from the order statistics.
    /// </summary>
    private static double CrpsOf(double[] simulated, double observed)
    {
        using var sorted = new SortedDraws(simulated);
        var (count, sum) = ((double)simulated.Length, 0.0);
        for (var i = 0; i < count; i++)
        {
            var error = sorted.Values[i] - observed;
            sum += Math.Abs(error) - (error * ((2 * i) + 1 - count) / count);
        }

        return sum / count;
    }
}

/// <summary>How well a series was forecast, over its held-out rows. There is at least one.</summary>
internal sealed record HoldOut(Series Series, IReadOnlyList<ScoredRow> Rows)
{
    /// <summary>How many rows lie inside their 95% predictive intervals.</summary>
    public int Covered => Rows.Count(row => row.Predicted.Covers(row.Observed));

    public int CoveredByHalf =>
        Rows.Count(row => row.Observed >= row.Predicted.LowerQuartile && row.Observed <= row.Predicted.UpperQuartile);

    public double LogScore => Rows.Average(row => row.LogScore);

    public double Crps => Rows.Average(row => row.Crps);

    /// <summary>
    /// The mean absolute error of the predictive median, as a share of the observation. Rows of 0 are left out.
    /// </summary>
    public double Mape =>
        Rows.Where(row => row.Observed != 0)
            .Select(row => Math.Abs((row.Predicted.Median / row.Observed) - 1))
            .DefaultIfEmpty(double.NaN)
            .Average();
}
