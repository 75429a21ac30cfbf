using HepBayes.Analysis.Trust;
using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>
/// PRCCs of any number of outputs with one sample of inputs. The inputs' rank correlations are inverted once; an output
/// then costs one sort and a dot product for each input. Threads may share it.
/// </summary>
internal sealed class PartialRankCorrelation
{
    /// <summary>An output whose range is this small a share of its size varies only by round-off.</summary>
    private const double Constant = 1e-11;

    private readonly double[][] scores,
        inverse;

    /// <param name="inputs">A column for each, of at least three more values than there are columns.</param>
    public PartialRankCorrelation(double[][] inputs)
    {
        scores = Array.ConvertAll(inputs, Ranks.Scores);
        var (size, pivots) = (scores.Length, new int[scores.Length]);
        double[] factors = [.. Ranks.Correlations(scores).SelectMany(row => row)];
        var singular = SmallMatrix.Factor(factors, pivots, size) == 0;
        inverse = new double[size][];
        for (var i = 0; i < size; i++)
        {
            inverse[i] = new double[size];
            inverse[i][i] = singular ? double.NaN : 1;
            SmallMatrix.Solve(factors, pivots, inverse[i]);
        }
    }

    public static bool Differ(double a, double b) => Math.Abs(a - b) > Constant * Math.Max(Math.Abs(a), Math.Abs(b));

    public Prcc[] With(double[] output)
    {
        var freedom = output.Length - 1 - scores.Length;
        if (!Array.Exists(output, value => Differ(value, output[0])))
        {
            return Array.ConvertAll(scores, _ => new Prcc(double.NaN, freedom));
        }

        var ranks = Ranks.Scores(output);
        var correlations = Array.ConvertAll(scores, input => Dense.Dot(input, ranks));
        var slopes = Array.ConvertAll(inverse, row => Dense.Dot(row, correlations));

        // Where one input orders the output exactly, nothing is left but round-off, and the other inputs must come out
        // as 0.
        var unexplained = Math.Max(1e-14, 1 - Dense.Dot(slopes, correlations));
        return
        [
            .. slopes.Select(
                (slope, i) => new Prcc(slope / Math.Sqrt((slope * slope) + (unexplained * inverse[i][i])), freedom)
            ),
        ];
    }
}
