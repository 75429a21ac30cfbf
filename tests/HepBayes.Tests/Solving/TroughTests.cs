using HepBayes.Inference;
using HepBayes.Solving;

namespace HepBayes.Tests.Solving;

public class TroughTests
{
    private const string Births = "state S = 99990\nstate I = 10\nflow: -> S = 3000\nflow: S -> = 0.03 * S\n";

    [Theory]
    [InlineData(1)]
    [InlineData(0.01)]
    public void Later_waves_come_in_their_years_whatever_the_rows(double every)
    {
        var cases = Input.Simulate(Input.Load("trough"), 40, every, "total(c)").Column("total(c)");
        var years = cases.Skip(1).Chunk((int)Math.Round(1 / every)).Select(Enumerable.Sum).ToList();
        Assert.Equal(36650, years[24], 0.5);
        Assert.Equal(23384, years[38], 0.5);
        Assert.True(years[19] < 1e-10);
    }

    [Fact]
    public void A_fit_through_troughs_finds_the_rate_with_no_warning()
    {
        var fitted = Fitting.Run(Input.Load("trough-fit"), new() { Ess = 400 });
        Assert.Equal(150, fitted.Draws["beta"].Average(), 0.1);
        Assert.Empty(fitted.Warnings);
    }

    /// <summary>The expected values are scipy's, by DOP853 at 1e-12 on the logarithms of the infected states.</summary>
    [Theory]
    [InlineData("flow: S -> I = 150 * S * I / 1e5\nflow: I -> = 50.03 * I", 40, 2.15589932e-4)]
    [InlineData(
        "state W = 0\nstate R = 0\nflow: S -> I = 150 * S * I / 1e5\nflow: I -> = 50.03 * I\n"
            + "W' = 1e6 * (I - W) + 1e-300 * R\nR' = 500 * I - 0.03 * R\nlet stiff = W",
        40,
        2.15589932e-4
    )]
    [InlineData(
        "state E = 0\nflow: S -> E = 150 * S * I / 1e5\nflow: E -> I = 40 * E\nflow: I -> = 50 * I",
        60,
        1.94076e-3
    )]
    public void The_infected_keep_their_leading_digits(string flows, double end, double expected)
    {
        var study = Hb.Load(Births + flows);
        var wanted = flows.Contains("stiff") ? "(I + W) / 2" : "I";
        Hb.Near(expected, Hb.Solve(study, wanted, [end], SolverOptions.Tight)[0], 2e-5);
        Hb.Near(expected, Hb.Solve(study, wanted, [end])[0], 0.02);
    }

    [Fact]
    public void Any_depth_and_unit_of_time_give_the_closed_form()
    {
        var random = new Random(1);
        for (var i = 0; i < 20; i++)
        {
            var (depth, span) = (600 * random.NextDouble(), Math.Pow(10, (6 * random.NextDouble()) - 2));
            var study = Hb.Load($"state y = 5\ny' = -{depth} * pi / {span} * cos(pi * t / {span}) * y");
            var solved = Hb.Solve(study, "log(y / 5)", [span / 2, span], SolverOptions.Tight);
            Assert.Equal(-depth, solved[0], 1e-6);
            Assert.Equal(0, solved[1], 1e-6);
        }
    }

    /// <summary>The slowest mode of y' = -y + 0.1 y(t - 1) has the rate r with r + 1 = 0.1 exp(-r).</summary>
    [Fact]
    public void A_delay_equation_decays_at_its_characteristic_rate()
    {
        var rate = MathNet.Numerics.RootFinding.Brent.FindRoot(r => r + 1 - (0.1 * Math.Exp(-r)), -1, 0, 1e-12);
        var logs = Hb.Solve(Hb.Load("state y = 1\ny' = 0.1 * lag(y, 1) - y"), "log(y)", [200, 300]);
        Assert.Equal(100 * rate, logs[1] - logs[0], 1e-3);
    }

    [Fact]
    public void A_state_that_decays_into_round_off_is_still_solved()
    {
        var study = Hb.Load(
            "state x = 1\nstate y = 0.1\nx' = 1 - y * y / y * (2 + sin(t)) / (2 + sin(t)) - x\ny' = 1 - y"
        );
        Assert.Equal(0, Hb.Solve(study, "x", [200])[0], 1e-9);
    }
}
