namespace HepBayes.Statistics;

/// <summary>One row of summary.csv. A figure that is undefined for these draws is NaN.</summary>
internal sealed record QuantitySummary(
    string Name,
    double Mean,
    double Sd,
    double Q2_5,
    double Q25,
    double Median,
    double Q75,
    double Q97_5,
    double McseMean,
    double EssBulk,
    double EssTail,
    double Rhat
)
{
    /// <summary>R-hat must be below this (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021).</summary>
    public const double RhatLimit = 1.01;

    /// <summary>
    /// Every draw has the same value, to round-off. Such a quantity has no diagnostics and needs none.
    /// </summary>
    public bool IsFixed { get; init; }

    /// <summary>The number of draws that are NaN. With any, every figure is NaN.</summary>
    public int Undefined { get; init; }

    /// <summary>Whether the quantity can tell anything about convergence.</summary>
    public bool Varies => !IsFixed && Undefined == 0;

    /// <summary>
    /// The lower of bulk and tail ESS. A quantity with few distinct values may have no tail ESS; then the bulk's.
    /// </summary>
    public double Ess => double.IsNaN(EssTail) ? EssBulk : Math.Min(EssBulk, EssTail);

    public bool HasConverged(double ess) => !Varies || (Rhat < RhatLimit && Ess >= ess);
}
