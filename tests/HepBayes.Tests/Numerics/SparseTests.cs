using HepBayes.Numerics.Sparse;
using HepBayes.Solving;
using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Tests.Numerics;

public class SparseTests
{
    /// <summary>Chains, rings, grids and hubs of many sizes, against MathNet's dense algebra.</summary>
    [Fact]
    public void Sparse_solutions_and_signs_are_the_dense_ones()
    {
        var random = new Random(1);
        for (var round = 0; round < 60; round++)
        {
            var n = random.Next(1, 160);
            int[] offsets = [0, .. new[] { 1, -1, 7, -7 }.Where(_ => random.Next(2) == 0)];
            var hubs = Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(n)).ToList();
            List<(int Row, int Column)> pattern =
            [
                .. from i in Enumerable.Range(0, n)
                from offset in offsets
                where i + offset >= 0
                select (i, (i + offset) % n),
                .. from hub in hubs from i in Enumerable.Range(0, n) select i % 2 == 0 ? (hub, i) : (i, hub),
            ];
            var lu = new SparseLu(n, pattern);
            var dense = Matrix<double>.Build.Dense(n, n);
            foreach (var (at, (row, column)) in pattern.Index())
            {
                lu.Values[at] = random.NextDouble() - 0.5 + (row == column ? (4 * random.Next(2)) - 2 : 0);
                dense[row, column] += lu.Values[at];
            }

            Assert.Equal(Math.Sign(dense.Determinant()), lu.Factor());
            var b = Vector<double>.Build.Dense(n, _ => random.NextDouble());
            var (x, y) = (b.Clone(), b.Clone());
            lu.Solve(x.AsArray());
            lu.SolveTransposed(y.AsArray());
            Assert.True(((dense * x) - b).L2Norm() + ((y * dense) - b).L2Norm() < 1e-9 * (x.L2Norm() + y.L2Norm()));
        }
    }

    [Fact]
    public void A_shared_sum_becomes_a_hub_and_the_Jacobian_is_the_same()
    {
        const int N = 60;
        Expr[] x = [.. Enumerable.Range(0, N).Select(i => Expr.State($"x{i}"))];
        var force = Expr.Sum(x[..40]) / Expr.Sum(x);
        Expr[] rates = [.. x.Select((state, i) => (x[(i + 1) % N] * x[i]) - (force * state * (i + 1)))];
        double Value(Expr state) => 1 + Array.IndexOf(x, state);

        var jacobian = SparseJacobian.Of(rates, x);
        Assert.Equal(1, jacobian.Hubs);
        Assert.Equal(4 * N, jacobian.Slopes.Length);
        var sparse = new ShiftedJacobian(jacobian);
        Array.ConvertAll(jacobian.Slopes, slope => slope.Value).Evaluate(Value).CopyTo(sparse.Values, 0);
        var dense = Matrix<double>.Build.DenseOfRowMajor(N, N, rates.Jacobian(x).Evaluate(Value));
        var b = Vector<double>.Build.Dense(N, i => Math.Sin(i));
        var result = b.Clone();
        sparse.Multiply(b.AsArray(), result.AsArray());
        Assert.True((result - (dense * b)).L2Norm() < 1e-10);
        sparse.MultiplyTransposed(b.AsArray(), result.AsArray());
        Assert.True((result - (b * dense)).L2Norm() < 1e-10);

        b.CopyTo(result);
        sparse.Factor(200);
        sparse.Solve(result.AsArray());
        Assert.True(((200 * result) - (dense * result) - b).L2Norm() < 1e-10);
    }
}
