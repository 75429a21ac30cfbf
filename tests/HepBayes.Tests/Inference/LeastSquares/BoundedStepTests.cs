using HepBayes.Inference.LeastSquares;
using HepBayes.Numerics;
using HepBayes.Sampling;

namespace HepBayes.Tests.Inference.LeastSquares;

public sealed class BoundedStepTests
{
    /// <summary>
    /// The problem is convex, so a step is its minimum exactly when no allowed point lies downhill of it.
    /// </summary>
    [Fact]
    public void TheStepIsAllowedAndNothingAllowedIsDownhill()
    {
        var random = new RandomStream(5);
        double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
        double Room() => random.Next(3) == 0 ? 0 : random.NextDouble();
        for (var trial = 0; trial < 400; trial++)
        {
            var (n, margins) = (1 + random.Next(5), random.Next(3));
            var (columns, gradient, step) = (Normals(3 * n).Chunk(3).ToArray(), Normals(n), new double[n]);
            double[] hessian = [.. columns.SelectMany(_ => columns, Dot)];
            double[] linear = [.. Enumerable.Range(0, margins).Select(_ => 1e-9 + Room()), .. Normals(margins * n)];
            var stepper = new BoundedStep(n, margins);
            for (var j = 0; j < n; j++)
            {
                (stepper.Lower[j], stepper.Upper[j]) = random.Next(2) == 0 ? (-Room(), 1) : (-1.0, Room());
            }

            stepper.Solve(hessian, 0.01, gradient, linear, step);
            bool Allowed(double[] d) =>
                linear
                    .Skip(margins)
                    .Chunk(n)
                    .Select((slopes, i) => linear[i] + Dot(slopes, d))
                    .All(left => left > -1e-9)
                && d.Select((value, j) => value >= stepper.Lower[j] - 1e-12 && value <= stepper.Upper[j] + 1e-12)
                    .All(inside => inside);
            double[] slope = [.. hessian.Chunk(n).Select((row, j) => gradient[j] + Dot(row, step) + (0.01 * step[j]))];
            var others = Enumerable
                .Range(0, 100)
                .Select(_ =>
                    Normals(n)
                        .Select((z, j) => Math.Clamp(step[j] + (0.1 * z), stepper.Lower[j], stepper.Upper[j]))
                        .ToArray()
                );
            Assert.True(Allowed(step));
            Assert.All(others.Where(Allowed), other => Assert.True(Dot(slope, other) - Dot(slope, step) > -1e-7));
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
}
