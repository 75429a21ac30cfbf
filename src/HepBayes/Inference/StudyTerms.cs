using HepBayes.Sampling.Kernels.Blocks;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Inference;

/// <summary>
/// A study's log posterior term by term, for updates by blocks: each unknown's prior, and then each row.
/// </summary>
internal sealed class StudyTerms(PriorSpace space, Simulator likelihood) : ITermEvaluator
{
    private const int MaxPoints = ITermEvaluator.MaxPoints;

    private readonly CompiledFunction.Caller priors = space.Terms.CreateCaller();
    private readonly LaneSolver solver = likelihood.CreateSolver();
    private readonly double[] valuesAndPriors = new double[MaxPoints * 2 * space.Dimension];
    private readonly double[] values = new double[MaxPoints * space.Dimension];
    private readonly double[] rows = new double[MaxPoints * likelihood.OutputCount];

    public void Evaluate(ReadOnlySpan<double> points, Span<double> terms)
    {
        var (d, rowCount) = (space.Dimension, likelihood.OutputCount);
        var count = points.Length / d;
        priors.Call(points, valuesAndPriors, count);
        for (var i = 0; i < count; i++)
        {
            valuesAndPriors.AsSpan(2 * i * d, d).CopyTo(values.AsSpan(i * d));
        }

        solver.Solve(values, rows, count);
        for (var i = 0; i < count; i++)
        {
            var own = terms[(i * (d + rowCount))..];
            valuesAndPriors.AsSpan(((2 * i) + 1) * d, d).CopyTo(own);
            rows.AsSpan(i * rowCount, rowCount).CopyTo(own[d..]);
        }
    }
}
