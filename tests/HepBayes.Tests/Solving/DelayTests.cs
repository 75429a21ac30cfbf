using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class DelayTests
{
    [Fact]
    public void The_method_of_steps_gives_the_textbook_values()
    {
        var study = Hb.Load("state y = 1\ny' = -lag(y, 1)");
        Assert.Equal(
            [0, -0.5, Math.Round(-1.0 / 6, 10)],
            Hb.Solve(study, "y", [1, 2, 3]).Select(y => Math.Round(y, 10) + 0)
        );
        Assert.Equal([1, -0.5], Hb.Solve(study, "lag(y, 2)", [1, 4]).Select(y => Math.Round(y, 10)));
    }

    [Fact]
    public void Estimated_delays_down_to_zero_follow_the_series_solution()
    {
        var model = Hb.Load("param tau = 1\nstate y = 1\ny' = -lag(y, tau)").Model;
        double[] delays = [0, 1e-9, 1e-3, 0.02, 0.1, 0.3, 0.77, 1.5, 9, -1];
        var solved = new Simulator(model, [model.Get("tau")], [Readout.At([Expr.State("y")], [3])]).SolveAll(
            delays,
            delays.Length
        );
        Assert.All(delays.Zip(solved).SkipLast(1), p => Assert.Equal(Series(3, p.First), p.Second, 3e-6));
        Assert.True(double.IsNaN(solved[^1]));
    }

    [Fact]
    public void Nested_lags_add_their_delays() =>
        Assert.Equal(Series(3, 1), Hb.Solve(Hb.Load("state y = 1\ny' = -lag(lag(y, 0.4), 0.6)"), "y", [3])[0], 1e-8);

    [Fact]
    public void A_stiff_delay_equation_is_solved()
    {
        var study = Hb.Load("state y = 1\nstate z = 1\ny' = -lag(z, 1)\nz' = 1e7 * (y - z)");
        Assert.Equal(Series(4.5, 1), Hb.Solve(study, "y", [4.5])[0], 1e-5);
    }

    /// <summary>The solution of y' = -y(t - tau) with a history of 1.</summary>
    private static double Series(double t, double tau) =>
        Enumerable
            .Range(0, 60)
            .TakeWhile(k => t >= (k - 1) * tau)
            .Sum(k => Math.Pow(-(t - ((k - 1) * tau)), k) / MathNet.Numerics.SpecialFunctions.Factorial(k));
}
