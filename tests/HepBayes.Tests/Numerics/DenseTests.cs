using HepBayes.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Tests.Numerics;

public sealed class DenseTests
{
    [Fact]
    public void Rows_of_any_width_add_up_as_MathNet_has_it()
    {
        var random = new RandomStream(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var (rows, width) = (random.Next(1, 9), random.Next(1, 20));
            var matrix = Matrix<double>.Build.Dense(rows, width, (_, _) => random.NextNormal());
            var factors = Vector<double>.Build.Dense(rows, _ => random.NextNormal());
            var start = Vector<double>.Build.Dense(width, _ => random.NextNormal());
            var sum = start.ToArray();
            Dense.AddRows(matrix.ToRowMajorArray(), factors.ToArray(), sum);
            Assert.All((start + (factors * matrix)).Zip(sum), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        }
    }
}
