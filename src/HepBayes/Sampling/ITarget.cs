namespace HepBayes.Sampling;

/// <summary>
/// A density to sample, in unconstrained space, as a prior that can be drawn from times a likelihood.
/// </summary>
internal interface ITarget
{
    int Dimension { get; }

    /// <summary>The quantities that a draw is reported as, and on which convergence is judged.</summary>
    IReadOnlyList<string> QuantityNames { get; }

    /// <summary>
    /// Draws from the prior before its constraints: a point whose log prior is minus infinity must be drawn again.
    /// </summary>
    void DrawFromPrior(Random random, Span<double> point);

    /// <summary>An evaluator with its own buffers, for one thread.</summary>
    ITargetEvaluator CreateEvaluator();
}

/// <summary>
/// Evaluates batches of points, stored one after another. A point's result never depends on the rest of its batch.
/// </summary>
internal interface IDensityEvaluator
{
    /// <summary>
    /// The log prior includes the Jacobian, and is normalised but for the constraints. Where it is minus infinity the
    /// likelihood is not computed and is minus infinity too. A log-likelihood of NaN means that it could not be
    /// computed: the sampler rejects the point and counts a solver failure.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> points, Span<double> logPrior, Span<double> logLikelihood);
}

/// <summary>Also gives what points are reported as.</summary>
internal interface ITargetEvaluator : IDensityEvaluator
{
    /// <summary>
    /// Writes each point's quantities, one point after another. This costs about as much as their densities.
    /// </summary>
    void Quantities(ReadOnlySpan<double> points, Span<double> values);
}
