using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Gradients;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class InputInTimeTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 100).Select(i => 1 + (0.1 * i))];
    private static readonly double[] Values = [.. Enumerable.Range(0, 100).Select(i => 2 + Math.Sin(i * i))];

    [Theory]
    [InlineData(true, "", 0)]
    [InlineData(false, "", 0)]
    [InlineData(true, "z' = 1e7 * (x - z)", 0)]
    [InlineData(false, "z' = if(z > x, -1, 1)", 0)]
    [InlineData(true, "", 0.25)]
    public void An_input_with_a_hundred_breaks_is_integrated_exactly(bool isLinear, string other, double delay)
    {
        var model = With(Expr.WrittenLag(Input(isLinear), delay), other);
        var simulator = new Simulator(model, [], [Readout.At([Expr.State("x"), Expr.State("z")], [12])]);
        Assert.NotEmpty(simulator.Kinds[0].Compiled.Equations.Held.Symbols);
        Hb.Near(Area(isLinear) + (delay * (Values[0] - Values[^1])), simulator.SolveOne()[0], 1e-11);
    }

    [Fact]
    public void A_lag_of_an_input_may_have_an_unknown_delay()
    {
        var model = With(Expr.WrittenLag(Input(isLinear: false), Expr.Parameter("a")), "");
        var simulator = new Simulator(model, [model.Get("a")], [Readout.At([Expr.State("x")], [12])]);
        Hb.Near(Area(isLinear: false) + (0.33 * (Values[0] - Values[^1])), simulator.SolveOne(0.33)[0], 1e-11);
    }

    [Fact]
    public void The_gradient_reads_the_same_inputs()
    {
        var model = With(Expr.Parameter("a") * Input(isLinear: true), "");
        var problem = new InitialValueProblem(model, [model.Get("a")], [Readout.At([Expr.State("x")], [12])], new());
        var solver = new AdjointSimulator(problem, Tableau.DormandPrince).CreateSolver();
        solver.Inputs.Fill(3);
        solver.Solve();
        Hb.Near(Area(isLinear: true), solver.Gradient[0], 1e-11);
    }

    [Theory]
    [InlineData("max(0, 1 - abs(t - 61.3) * 100)", 0.01, false)]
    [InlineData("max(0, 1 - (t - 61.3) * (t - 61.3))", 4.0 / 3, true)]
    [InlineData("exp(-pi * (t - 61.3)^2)", 1, true)]
    public void Steps_are_kept_short_only_where_a_peak_could_hide(string rate, double area, bool isKeptShort)
    {
        var model = Hb.Load($"state x = 0\nx' = {rate}").Model;
        var simulator = new Simulator(model, [], [Readout.At([Expr.State("x")], [100])]);
        Assert.Equal(isKeptShort, double.IsFinite(simulator.Kinds[0].Compiled.Equations.LongestStep));
        Hb.Near(area, simulator.SolveOne()[0], 1e-4);
    }

    private static Expr Input(bool isLinear)
    {
        var values = Array.ConvertAll(Values, Expr.Constant);
        return isLinear ? Piecewise.Linear(Times, values) : Piecewise.Steps(Times, values);
    }

    /// <summary>From 0 to 12, with both ends held.</summary>
    private static double Area(bool isLinear) =>
        Values[0]
        + Values.Zip(Values.Skip(1), (a, b) => 0.1 * (isLinear ? (a + b) / 2 : a)).Sum()
        + ((12 - Times[^1]) * Values[^1]);

    private static Model With(Expr rate, string other)
    {
        var model = Hb.Load("param a = 1\nstate x = 0\nstate z = 0.5\n" + other).Model;
        return model with { States = [model.States[0] with { Rate = rate }, model.States[1]] };
    }
}
