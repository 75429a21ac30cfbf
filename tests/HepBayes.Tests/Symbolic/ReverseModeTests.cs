using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;
using static HepBayes.Tests.Symbolic.RandomExpressions;

namespace HepBayes.Tests.Symbolic;

public sealed class ReverseModeTests
{
    [Fact]
    public void The_gradient_of_any_expression_equals_its_finite_differences()
    {
        const double Step = 1e-6;
        var random = new Random(1);
        var compared = 0;
        for (var round = 0; round < 2000; round++)
        {
            var (e, point) = (Draw(random, Everything, 4), Point(random));
            if (!e.IsTame(point))
            {
                continue;
            }

            var gradient = e.Gradient(Symbols);
            for (var i = 0; i < point.Length; i++)
            {
                double At(double shift) => e.At([.. point.Select((x, j) => j == i ? x + shift : x)]);
                var expected = (At(Step) - At(-Step)) / (2 * Step);
                Assert.Equal(expected, gradient[i].At(point), 1e-5 * (1 + Math.Abs(expected)));
                compared += expected == 0 ? 0 : 1;
            }
        }

        Assert.True(compared > 500);
    }

    [Fact]
    public void A_branch_that_is_not_taken_may_have_no_slope()
    {
        var (a, b) = (Symbols[0], Symbols[1]);
        var gradient = If(a > 1, b * Sqrt(a - 1), a * b).Gradient([a, b]);
        Assert.Equal([3, 0.5], gradient.Select(slope => slope.At([0.5, 3])));
    }

    [Fact]
    public void A_gradient_is_a_few_times_the_size_of_its_expression_however_many_variables_there_are()
    {
        Expr[] variables = [.. Enumerable.Range(0, 300).Select(i => Parameter($"x{i}"))];
        var chain = variables.Aggregate(One, (inner, x) => Apply(Op.Sin, inner * x));
        Assert.True(chain.Gradient(variables).Nodes().Count < 3 * new[] { chain }.Nodes().Count);
    }
}
