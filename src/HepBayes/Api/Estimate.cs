using HepBayes.Statistics;

namespace HepBayes;

/// <summary>One quantity of a <see cref="Posterior"/>. A figure that is undefined for its draws is NaN.</summary>
public sealed class Estimate
{
    private readonly QuantitySummary summary;

    internal Estimate(QuantitySummary summary, double[] draws)
    {
        this.summary = summary;
        Draws = draws.AsReadOnly();
    }

    /// <summary>Every draw, chain after chain.</summary>
    public IReadOnlyList<double> Draws { get; }

    /// <summary>The mean.</summary>
    public double Mean => summary.Mean;

    /// <summary>The standard deviation.</summary>
    public double Sd => summary.Sd;

    /// <summary>The median.</summary>
    public double Median => summary.Median;

    /// <summary>The 2.5% quantile.</summary>
    public double Lower => summary.Q2_5;

    /// <summary>The 97.5% quantile.</summary>
    public double Upper => summary.Q97_5;

    /// <summary>The Monte Carlo standard error of the mean.</summary>
    public double Mcse => summary.McseMean;

    /// <summary>The effective sample size for the centre of the distribution.</summary>
    public double EssBulk => summary.EssBulk;

    /// <summary>The effective sample size for its tails.</summary>
    public double EssTail => summary.EssTail;

    /// <summary>The rank-normalised split R-hat.</summary>
    public double Rhat => summary.Rhat;
}
