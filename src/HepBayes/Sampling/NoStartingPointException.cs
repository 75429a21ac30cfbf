namespace HepBayes.Sampling;

/// <summary>No draw from the prior had a finite density.</summary>
internal sealed class NoStartingPointException(long tried, long passedPrior, long solverFailures, double[]? example)
    : Exception(FormattableString.Invariant($"None of {tried} draws from the prior has a finite density."))
{
    public long Tried { get; } = tried;

    /// <summary>
    /// The draws that met the prior's constraints. If there are none, the constraints are at fault and not the data.
    /// </summary>
    public long PassedPrior { get; } = passedPrior;

    public long SolverFailures { get; } = solverFailures;

    /// <summary>
    /// A point that met the constraints, if any did; where possible one with a log-likelihood of minus infinity.
    /// </summary>
    public double[]? Example { get; } = example;
}
