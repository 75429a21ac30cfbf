namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Evaluates a target whose likelihood is a product over rows, each with a fitted value. Serves one thread.
/// </summary>
internal interface IRowEvaluator
{
    int Rows { get; }

    /// <summary>The length of one point's results.</summary>
    int Width => 2 + (2 * Rows);

    /// <summary>
    /// For each point: its log prior, its log-likelihood, each row's fitted value, and then the slope of each row's
    /// log-likelihood by that value. Where the point is impossible, the first two do not add up to a finite number.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> points, Span<double> results, int count);
}
