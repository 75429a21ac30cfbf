using HepBayes.Language;
using HepBayes.Sampling.Kernels.Sheets;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Inference;

/// <summary>A study's posterior row by row, for the sampler's sheet moves.</summary>
internal sealed class StudyRows(PriorSpace space, Simulator simulator) : IRowEvaluator
{
    /// <summary>
    /// With more rows than this the posterior is seldom a thin sheet, and finding the stiff axes grows dear.
    /// </summary>
    public const int MaxRows = 200;

    private const int PerRow = 3,
        Batch = 64;

    private readonly CompiledFunction.Caller constrain = space.Constrain.CreateCaller();
    private readonly LaneSolver solver = simulator.CreateSolver();
    private readonly double[] constrained = new double[Batch * (space.Dimension + 1)],
        values = new double[Batch * space.Dimension];
    private readonly double[] terms = new double[Batch * simulator.OutputCount];

    public int Rows => simulator.OutputCount / PerRow;

    /// <summary>For each row: its log-likelihood, its fitted value, and the slope of the first by the second.</summary>
    public static Simulator Compile(StudyDefinition study, SolverOptions? options) =>
        new(
            study.Model,
            study.Unknowns,
            [
                .. study.Series.Select(series =>
                {
                    // The fitted value is the argument that the solution enters, taken in logs for counts.
                    var at = Math.Max(
                        0,
                        Array.FindIndex(series.Arguments, a => a.Has(Uses.State | Uses.Integral | Uses.Time))
                    );
                    var stand = Expr.Parameter("the fitted value");
                    var fitted = series.Arguments[at];
                    var slope = series
                        .Family.Formula(series.Observed, [.. series.Arguments.Select((a, i) => i == at ? stand : a)])
                        .Derivative(stand)
                        .Rewrite(e => e == stand ? fitted : null);
                    return series.Family.IsDiscrete
                        ? Readout.Of(series, series.LogLikelihood, Expr.Log(fitted + 1e-9), slope * fitted)
                        : Readout.Of(series, series.LogLikelihood, fitted, slope);
                }),
            ],
            options
        );

    public void Evaluate(ReadOnlySpan<double> points, Span<double> results, int count)
    {
        var (d, width) = (space.Dimension, 2 + (2 * Rows));
        for (var first = 0; first < count; first += Batch)
        {
            var size = Math.Min(Batch, count - first);
            constrain.Call(points[(first * d)..], constrained, size);
            var possible = 0;
            for (var i = 0; i < size; i++)
            {
                results[(first + i) * width] = constrained[(i * (d + 1)) + d];
                if (results[(first + i) * width] > double.NegativeInfinity)
                {
                    constrained.AsSpan(i * (d + 1), d).CopyTo(values.AsSpan(possible++ * d));
                }
            }

            solver.Solve(values, terms, possible);
            for (int i = 0, solved = 0; i < size; i++)
            {
                var result = results.Slice((first + i) * width, width);
                Unpack(
                    result[0] > double.NegativeInfinity ? terms.AsSpan(solved++ * Rows * PerRow, Rows * PerRow) : [],
                    result
                );
            }
        }
    }

    private void Unpack(ReadOnlySpan<double> rows, Span<double> result)
    {
        result[1..].Clear();
        for (var r = 0; r < rows.Length / PerRow; r++)
        {
            result[1] += rows[r * PerRow];
            (result[2 + r], result[2 + Rows + r]) = (rows[(r * PerRow) + 1], rows[(r * PerRow) + 2]);
        }
    }
}
