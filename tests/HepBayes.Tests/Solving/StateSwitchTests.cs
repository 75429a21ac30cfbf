using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class StateSwitchTests
{
    private const string Sir =
        "state S = 99990\nstate I = 10\nstate R = 0\nlet N = S + I + R\nlet c = 0.5 * S * I / 1e5\n";
    private const string Recovery = "\nflow: I -> R = 0.2 * I";
    private const string Latent = "state E = 0\nflow: E -> I = 0.3 * E\n";

    [Fact]
    public void Doses_stop_when_no_one_is_left()
    {
        var simulation = Input.Simulate(Input.Load("doses-until-empty"), 200, 25);
        Assert.All(simulation.Column("S")[4..], s => Assert.Equal(0, s));
        Assert.Equal(403.04, simulation.Column("R")[^1], 0.01);
        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void A_lockdown_holds_the_infected_at_its_threshold()
    {
        var simulation = Input.Simulate(Input.Load("threshold-lockdown"), 200, 25);
        Assert.Equal(2000, simulation.Column("I")[3], 1e-8);
        Assert.Equal(63774, simulation.Column("S")[4], 1.0);
        Assert.Equal(30312, simulation.Column("S")[8], 1.0);
        Assert.Equal(594, simulation.Column("I")[8], 0.5);
    }

    /// <summary>The expected values are by Euler's method, at steps of 1e-5 or less.</summary>
    [Theory]
    [InlineData(Latent + "flow: S -> E = if(I > 500, 0.2, 1) * c" + Recovery, "S + E", 400, 61942.07)]
    [InlineData(Latent + "flow: S -> E = if(I / (N + E) > 0.005, 0.2, 1) * c" + Recovery, "S + E", 400, 61942.07)]
    [InlineData(Latent + "flow: S -> E = if(E + I > 2000, 0.2, 1) * c" + Recovery, "S", 400, 28829.52)]
    [InlineData(
        "flow: S -> I = if(I > if(t < 40, 2000, if(t < 80, 1000, 3000)), 0.3, 1) * c" + Recovery,
        "S",
        200,
        26917.37
    )]
    [InlineData("flow: S -> I = if(lag(I, 5) > 2000, 0.3, 1) * c" + Recovery, "S", 200, 32390.2)]
    [InlineData(
        "let f = if(I > 2000, 0.1, 1) * c\nflow: S -> I = f\nflow: I -> R = if(t > 5, lag(f, 5), 0)",
        "S",
        100,
        62906.0
    )]
    [InlineData(
        "state W = 0\nW' = 1e6 * (I - W)\nflow: S -> I = if(I > 2000, 0.3, 1) * c" + Recovery,
        "S + W - I",
        200,
        30311.5
    )]
    [InlineData(
        "state D = 0\nD' = if(I / 1e5 >= 0.02, 1, 0)\nflow: S -> I = if(I > 2000, 0.3, 1) * c\n"
            + "flow: S -> = if(S > 0, 300, 0)\nflow: R -> S = 0.001 * R"
            + Recovery,
        "D",
        400,
        37.52845
    )]
    public void Epidemics_with_thresholds_match_tiny_fixed_steps(
        string flows,
        string wanted,
        double end,
        double expected
    ) => MatchesWhateverTheRows(Sir + flows, wanted, end, expected, 2e-6 * expected);

    [Theory]
    [InlineData(
        "state x = 1\nstate y = 2\nx' = 0.2 - (x > 0 and y > 0)\ny' = 0.3 - (y > 0)\nz' = x > 0 or y > 0",
        10,
        25.0 / 3
    )]
    [InlineData(
        "state x = 1\nstate y = 1\nx' = 1 - 2 * (x > 0) - (y > 0)\ny' = 1 - (x > 0) - 3 * (y > 0)\nz' = x > 0",
        10,
        4.4
    )]
    [InlineData("state x = 1\nstate v = 0\nx' = v\nv' = -x - if(v > 0, 0.1, -0.1)\nz' = abs(v)", 30, 5)]
    [InlineData("state x = 0\nstate v = 1\nx' = v\nv' = -x\nz' = x > cos(0.1)", 10, 0.4)]
    [InlineData("state x = 0\nx' = 1\nz' = x > 0", 2, 2)]
    [InlineData("state x = 0\nx' = 0\nz' = x > 0", 2, 0)]
    [InlineData("state x = 2\nx' = -1\nz' = if(x > 1, sqrt(x - 1), 0)", 3, 2.0 / 3)]
    [InlineData("state x = 1\nx' = -x\nz' = x > 1e-30", 100, 69.07755279)]
    [InlineData("state x = 1\nx' = 0.25 - (x > 0) * (x > 0)\nz' = x <= 0", 4, 2)]
    [InlineData("state x = 10\nlet f = if(x > 0, 1, 0)\nx' = -f\nz' = if(t > 3, lag(f, 3), 0)", 30, 10)]
    [InlineData("state x = 8\nlet f = if(x > 0, 1, 0)\nx' = 0.2 - f\nz' = if(t > 3, lag(f, 3), 0)", 30, 13.4)]
    public void Switches_match_closed_forms(string model, double end, double expected) =>
        MatchesWhateverTheRows("state z = 0\n" + model, "z", end, expected, 1e-6);

    [Theory]
    [InlineData("min(100, 1e4 * S)")]
    [InlineData("100 * min(1, S / 1e-9)")]
    [InlineData("100 * S / max(S, 1e-12)")]
    [InlineData("100 * S / (S + 1e-9)")]
    public void A_sharp_corner_empties_a_state_and_no_more(string rate) =>
        MatchesWhateverTheRows($"state S = 950\nstate V = 0\nflow: S -> V = {rate}", "V", 20, 950, 1e-6);

    [Fact]
    public void Two_spellings_of_one_threshold_switch_together()
    {
        static string Model(string counted) =>
            $"{Sir}state D = 0\nD' = {counted}\nflow: S -> I = if(I / N > 0.02, 0.3, 1) * c{Recovery}";
        var days = Hb.Solve(Hb.Load(Model("I / N > 0.02")), "D", [200], SolverOptions.Tight)[0];
        MatchesWhateverTheRows(Model("not (0.02 * N >= I)"), "D", 200, days, 1e-5);
    }

    /// <summary>
    /// x falls from 1 at the rate 1 - a, and is then held at 0 with its switch on for the share a of the time.
    /// </summary>
    [Fact]
    public void Each_lane_switches_at_its_own_time_or_never()
    {
        var model = Hb.Load("param a = 0\nstate x = 1\nstate z = 0\nx' = a - (x > 0)\nz' = x > 0").Model;
        var random = new Random(1);
        double[] inflows = [.. Enumerable.Range(0, 200).Select(_ => 1.5 * random.NextDouble())];
        var simulator = new Simulator(model, [model.Get("a")], [Readout.At([Expr.State("z")], [5])]);
        var solved = simulator.SolveAll(inflows, inflows.Length);
        Assert.All(inflows.Zip(solved), p => Assert.Equal(Math.Min(5, 1 + (5 * p.First)), p.Second, 1e-9));
    }

    private static void MatchesWhateverTheRows(string model, string wanted, double end, double expected, double error)
    {
        var study = Hb.Load(model);
        foreach (var rows in new[] { 1, 97 })
        {
            double[] times = [.. Enumerable.Range(1, rows).Select(i => end * i / rows)];
            Assert.Equal(expected, Hb.Solve(study, wanted, times, SolverOptions.Tight)[^1], error);
            Assert.Equal(expected, Hb.Solve(study, wanted, times)[^1], 300 * error);
        }
    }
}
