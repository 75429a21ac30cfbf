using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;
using static HepBayes.Tests.Symbolic.RandomExpressions;

namespace HepBayes.Tests.Symbolic;

public class ExpressionTests
{
    [Fact]
    public void Derivatives_agree_with_central_differences() =>
        ForRandom(
            [.. Rational, Op.Power, Op.Exp, Op.Log, Op.Sqrt, Op.Abs, Op.Sin, Op.Cos, Op.Tanh, Op.Expit, Op.NormalCdf],
            (e, point) =>
            {
                double Shifted(double h) => e.At([point[0], point[1], point[2] + h, point[3]]);
                var slope = e.Derivative(Symbols[2]).At(point);
                Assert.Equal((Shifted(1e-6) - Shifted(-1e-6)) / 2e-6, slope, 1e-4 * (1 + Math.Abs(slope)));
            }
        );

    [Fact]
    public void Collecting_like_terms_keeps_the_value() =>
        ForRandom([.. Rational, Op.Exp, Op.Max], (e, point) =>
            Assert.Equal(e.At(point), LikeTerms.Collect([e])[0].At(point), 1e-8)
        );

    [Fact]
    public void Simplifying_keeps_the_value() =>
        ForRandom([.. Rational, Op.Exp], (e, point) =>
            Assert.Equal(e.At(point), new Simplifier(_ => 1.1).Simplify(e).At(point), 1e-7)
        );

    [Fact]
    public void Printed_expressions_read_back_with_the_same_value()
    {
        var model = Hb.Load("param a = 1\nparam b = 1\nstate x = 1\nstate y = 1").Model;
        ForRandom(Everything, (e, point) =>
            Assert.Equal(
                e.At(point),
                StudyLoader.ParseExpression(model, e.ToString(), Setting.Expressions).At(point),
                1e-8
            )
        );
    }

    [Fact]
    public void Three_flows_out_of_a_state_become_one_product()
    {
        var (a, b, x) = (Symbols[0], Symbols[1], Symbols[2]);
        var collected = LikeTerms.Collect([-(a * x) - (b * x) - (2 * a * x)])[0];
        Assert.Equal((Op.Multiply, x), (collected.Op, collected.B));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(7.999)]
    [InlineData(8)]
    [InlineData(1e9)]
    public void Log_gamma_agrees_with_MathNet(double x) =>
        Hb.Near(MathNet.Numerics.SpecialFunctions.GammaLn(x), SpecialFunctions.LogGamma(x).Value, 1e-12);

    private static void ForRandom(Op[] operations, Action<Expr, double[]> check)
    {
        var random = new Random(1);
        var cases = Enumerable
            .Range(0, 1500)
            .Select(_ => (Expr: Draw(random, operations, 4), Point: Point(random)))
            .Where(c => c.Expr.IsTame(c.Point))
            .ToList();
        Assert.True(cases.Count > 400);
        cases.ForEach(c => check(c.Expr, c.Point));
    }
}
