namespace HepBayes.Statistics;

/// <summary>
/// R-hat and effective sample size of chains exactly as given, one after another: neither split nor ranked.
/// </summary>
internal static class Mixing
{
    /// <summary>Infinite for chains frozen at different values, and NaN for a constant.</summary>
    public static double Rhat(ReadOnlySpan<double> values, int chains)
    {
        var length = values.Length / chains;
        var means = new double[chains];
        var within = 0.0;
        for (var chain = 0; chain < chains; chain++)
        {
            (means[chain], var variance) = Moments.Of(values.Slice(chain * length, length));
            within += variance / chains;
        }

        return Math.Sqrt((Moments.Of(means).Variance / within) + ((length - 1.0) / length));
    }

    /// <summary>Overwrites the values. NaN for a constant, and for chains of under three draws.</summary>
    public static double Ess(Span<double> values, int chains)
    {
        var length = values.Length / chains;
        if (length < 3)
        {
            return double.NaN;
        }

        var means = new double[chains];
        for (var chain = 0; chain < chains; chain++)
        {
            means[chain] = Autocorrelation.Centre(values.Slice(chain * length, length));
        }

        var lags = new Autocorrelation(values, chains);
        var pooled = lags.Covariance(0) + (chains > 1 ? Moments.Of(means).Variance : 0);
        return pooled > 0 && double.IsFinite(pooled)
            ? values.Length / Math.Max(IntegratedTime(ref lags, length, pooled), 1 / Math.Log10(values.Length))
            : double.NaN;
    }

    /// <summary>
    /// Geyer's initial monotone sequence: sums of neighbouring correlations count while positive, and never rise.
    /// </summary>
    private static double IntegratedTime(ref Autocorrelation lags, int length, double pooled)
    {
        var within = lags.Covariance(0) * length / (length - 1);
        var (even, odd) = (1.0, 1 - ((within - lags.Covariance(1)) / pooled));
        var (lag, sum, ceiling) = (0, 0.0, double.PositiveInfinity);
        while (lag < length - 5 && even + odd > 0)
        {
            ceiling = Math.Min(ceiling, even + odd);
            sum += ceiling;
            lag += 2;
            even = 1 - ((within - lags.Covariance(lag)) / pooled);
            odd = 1 - ((within - lags.Covariance(lag + 1)) / pooled);
        }

        // Where not even one pair can be summed, R's posterior package gives 2.
        return lag == 0 ? 2 : (2 * sum) - 1 + (even > 0 || even + odd >= 0 ? even : 0);
    }
}
