namespace HepBayes.Sampling.LevelSets;

/// <summary>Evaluates a target whose likelihood is a product over rows, each with a fitted value. Serves one thread.</summary>
internal interface IRowEvaluator
{
    int Rows { get; }

    /// <summary>
    /// For each point: its log prior, its log-likelihood, and then for each row its fitted value and the slope of its log-likelihood by
    /// that value. Where the point is impossible, the first two do not add up to a finite number.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> points, Span<double> results, int count);
}
