using System.Numerics;
using HepBayes.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Tests.Numerics;

public class EigenvalueTests
{
    [Fact]
    public void Random_matrices_have_the_eigenvalues_that_MathNet_finds()
    {
        var random = new Random(5);
        for (var n = 1; n <= 60; n++)
        {
            var filled = n % 2 == 0 ? 1 : 0.5;
            var matrix = Matrix<double>.Build.Dense(n, n, (i, j) =>
                i == j || random.NextDouble() < filled ? random.NextDouble() - 0.5 : 0
            );
            AssertSame(matrix.Evd(Symmetricity.Asymmetric).EigenValues, matrix);
        }
    }

    /// <summary>The usual shifts make no progress on a ring.</summary>
    [Theory]
    [InlineData(3, 1.0)]
    [InlineData(4, 1e-60)]
    [InlineData(75, 1e60)]
    public void A_ring_has_the_roots_of_unity(int n, double rate)
    {
        var ring = Matrix<double>.Build.Dense(n, n, (i, j) => i == (j + 1) % n ? rate : 0);
        AssertSame(
            Enumerable.Range(0, n).Select(k => Complex.FromPolarCoordinates(rate, 2 * Math.PI * k / n)),
            ring,
            rate
        );
    }

    [Fact]
    public void Even_mixing_has_one_root_many_times() =>
        AssertSame(
            [39, .. Enumerable.Repeat(new Complex(-1, 0), 39)],
            Matrix<double>.Build.Dense(40, 40, (i, j) => i == j ? 0 : 1)
        );

    private static void AssertSame(IEnumerable<Complex> expected, Matrix<double> matrix, double scale = 1)
    {
        var left = Eigenvalues.Of(matrix.ToRowMajorArray(), matrix.RowCount);
        foreach (var root in expected)
        {
            var nearest = left.MinBy(found => (found - root).Magnitude);
            Assert.InRange((nearest - root).Magnitude, 0, 1e-10 * scale);
            left.Remove(nearest);
        }

        Assert.Empty(left);
    }
}
