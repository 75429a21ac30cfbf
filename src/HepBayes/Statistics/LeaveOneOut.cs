namespace HepBayes.Statistics;

/// <summary>
/// One observation's expected log predictive density when left out, its share of the effective parameters, and Pareto
/// k.
/// </summary>
internal readonly record struct LeftOutPoint(double Elpd, double P, double ParetoK);

/// <summary>
/// Leave-one-out cross-validation by Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry 2017).
/// </summary>
internal sealed record LeaveOneOut(IReadOnlyList<LeftOutPoint> Points)
{
    public double Elpd => Points.Sum(point => point.Elpd);

    public double ElpdSe => StandardError([.. Points.Select(point => point.Elpd)]);

    /// <summary>The effective number of parameters.</summary>
    public double P => Points.Sum(point => point.P);

    /// <param name="logLikelihoods">For each observation, its log-likelihood at every draw, chain after chain.</param>
    /// <param name="chains">The number of chains.</param>
    public static LeaveOneOut Of(IEnumerable<double[]> logLikelihoods, int chains) =>
        new([.. logLikelihoods.Select(observation => LeaveOut(observation, chains))]);

    /// <summary>
    /// This model's elpd minus that of another on the same observations, with the standard error of the difference.
    /// </summary>
    public (double Difference, double Se) Against(LeaveOneOut other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Points.Count, Points.Count);
        double[] differences = [.. Points.Zip(other.Points, (mine, theirs) => mine.Elpd - theirs.Elpd)];
        return (differences.Sum(), StandardError(differences));
    }

    private static double StandardError(double[] terms) => Math.Sqrt(terms.Length * Moments.Of(terms).Variance);

    private static LeftOutPoint LeaveOut(double[] logLikelihood, int chains)
    {
        var fitted = Moments.LogSumExp(logLikelihood) - Math.Log(logLikelihood.Length);
        var efficiency =
            Mixing.Ess(Array.ConvertAll(logLikelihood, value => Math.Exp(value - fitted)), chains)
            / logLikelihood.Length;
        var weights = ParetoSmoothing.Smooth(
            Array.ConvertAll(logLikelihood, value => -value),
            double.IsNaN(efficiency) ? 1 : efficiency
        );
        var elpd = Moments.LogSumExp([.. logLikelihood.Zip(weights.LogWeights, (value, weight) => value + weight)]);
        return new(elpd, fitted - elpd, weights.ParetoK);
    }
}
