namespace HepBayes.Sampling.Kernels.Blocks;

/// <summary>
/// A target that shows its log density as a sum of terms, each of which may depend on few coordinates.
/// </summary>
internal interface ITermTarget : ITarget
{
    /// <summary>The first terms, one for each coordinate, are the prior's. The rest are the likelihood's.</summary>
    int TermCount { get; }

    static ITermEvaluator EvaluatorOf(Workspace workspace) =>
        workspace.Get(static own => ((ITermTarget)own.Target).CreateTermEvaluator());

    ITermEvaluator CreateTermEvaluator();
}

internal interface ITermEvaluator
{
    /// <summary>The most points of one call.</summary>
    const int MaxPoints = 8;

    /// <summary>Writes each point's terms, one point after another. One that cannot be computed is NaN.</summary>
    void Evaluate(ReadOnlySpan<double> points, Span<double> terms);
}
