using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// The largest eigenvalue of a period map, by Arnoldi's method. A fast infection needs one or two periods; a chronic
/// one, whose other eigenvalues lie close, would need hundreds by plain iteration. Each call starts from the last
/// answer.
/// </summary>
internal sealed class FloquetMultiplier(PeriodMap map)
{
    private const int MaxBasis = 24;
    private const int MaxRestarts = 8;
    private const double Tolerance = 1e-11;

    private Vector<double> vector = Vector<double>.Build.Dense(map.Size, 1).Normalize(2);

    /// <summary>
    /// The multiplier's logarithm: the growth over one period. NaN if it is not finite, or not found.
    /// </summary>
    /// <param name="weights">A factor for each of the system's terms.</param>
    public double Log(double[] weights)
    {
        var (logarithm, isDone) = (double.NaN, false);
        for (var restart = 0; restart < MaxRestarts && !isDone; restart++)
        {
            (logarithm, isDone) = Iterate(weights);
        }

        return isDone ? logarithm : double.NaN;
    }

    private static (Complex Value, Vector<double> Vector) Leading(Matrix<double> hessenberg)
    {
        if (hessenberg.RowCount == 1)
        {
            return (hessenberg[0, 0], Vector<double>.Build.Dense(1, 1));
        }

        var decomposition = hessenberg.Evd(Symmetricity.Asymmetric);
        var leading = Enumerable.Range(0, hessenberg.RowCount).MaxBy(i => decomposition.EigenValues[i].Real);
        return (decomposition.EigenValues[leading], decomposition.EigenVectors.Column(leading).Normalize(2));
    }

    private (double Logarithm, bool IsDone) Iterate(double[] weights)
    {
        var size = Math.Min(MaxBasis, map.Size);
        var hessenberg = Matrix<double>.Build.Dense(size, size);
        List<Vector<double>> basis = [vector];
        var reference = double.NaN;
        for (var k = 0; ; k++)
        {
            var image = Vector<double>.Build.Dense(map.Size);
            var logScale = map.Apply(basis[k].AsArray(), image.AsArray(), weights);
            reference = k == 0 ? logScale + Math.Log(image.L1Norm()) : reference;
            image *= Math.Exp(logScale - reference);
            if (!double.IsFinite(image.L1Norm()))
            {
                return (double.IsNegativeInfinity(reference) ? reference : double.NaN, true);
            }

            // Orthogonalising twice keeps the basis orthogonal when the image lies almost within it.
            for (var i = 0; i < 2 * (k + 1); i++)
            {
                var overlap = basis[i % (k + 1)] * image;
                hessenberg[i % (k + 1), k] += overlap;
                image -= overlap * basis[i % (k + 1)];
            }

            var (value, weightsInBasis) = Leading(hessenberg.SubMatrix(0, k + 1, 0, k + 1));
            var rest = image.L2Norm();

            // The multiplier is real. A complex estimate is on the way to it, and its residual says nothing.
            var isClose = value.Imaginary == 0 && rest * Math.Abs(weightsInBasis[k]) <= Tolerance * value.Real;
            var isDone = isClose || k + 1 == map.Size;
            if (isDone || k + 1 == size || rest == 0)
            {
                vector = (Matrix<double>.Build.DenseOfColumnVectors(basis) * weightsInBasis).Normalize(2);
                return (reference + Math.Log(value.Real), isDone);
            }

            hessenberg[k + 1, k] = rest;
            basis.Add(image / rest);
        }
    }
}
