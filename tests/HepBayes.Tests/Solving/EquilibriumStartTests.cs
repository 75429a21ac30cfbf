using HepBayes.Errors;
using HepBayes.Solving;
using HepBayes.Solving.Gradients;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class EquilibriumStartTests
{
    private const string Open = """
        start 10 at equilibrium
        param beta = 50
        param gamma = 12
        param mu = 0.02
        state S = 500
        state I = 1
        state R = 0
        infected I
        infection contact: S -> I = beta * S * I / 1000
        flow: I -> R = gamma * I
        flow: -> S = 1000 * mu
        flow: S, I, R -> = mu * each

        """;

    private const string ClosedEquations = """
        start 0 at equilibrium
        param beta = 3
        state S = 900
        state I = 0
        state R = 100
        infected I
        S' = -beta * S * I / 1000 + 0.01 * R
        I' = new(beta * I / 1000 * S) - I
        R' = I - 0.01 * R

        """;

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    [InlineData(1e-30)]
    [InlineData(1e6)]
    public void Every_draw_starts_endemic_above_the_threshold_and_free_below_it(double guess)
    {
        var model = Hb.Load(Open, null, $"I(0)={guess}").Model;
        var random = new Random(3);
        double[] betas =
        [
            0,
            12.019,
            12.03,
            .. Enumerable.Range(0, 60).Select(_ => 5 * Math.Pow(200, random.NextDouble())),
        ];
        var simulator = new Simulator(model, [model.Get("beta")], [Readout.At([Expr.State("I")], [10, 12])]);
        var solved = simulator.SolveAll(betas, betas.Length);
        foreach (var (i, beta) in betas.Index())
        {
            var expected = Math.Max(0, 20 / 12.02 * (1 - (12.02 / beta)));
            Hb.Near(expected, solved[2 * i], 1e-7);
            Hb.Near(expected, solved[(2 * i) + 1], 1e-5);
            Assert.Equal(solved[2 * i], simulator.SolveOne(beta)[0]);
        }
    }

    /// <summary>
    /// The outbreak in the largest province brings in measures everywhere, which end the others' on the way. It cannot
    /// last there, so in the end the measures are off, and each province has its own closed form.
    /// </summary>
    [Theory]
    [InlineData("1", 0.01)]
    [InlineData("1", 0)]
    [InlineData("if(sum(I) > 5000, 0.2, 1)", 0.01)]
    [InlineData("if(sum(I) > 5000, 0.2, 1)", 0)]
    public void No_province_starts_empty_where_infection_would_grow(string measures, double prevalence)
    {
        double[] sizes = [1000, 2000, 500, 1e6, 1, 0.001, 300, 1e4];
        var model = Hb.Load(
            FormattableString.Invariant(
                $"""
                start 0 at equilibrium
                group place = a, b, c, d, e, f, g, h
                split by place
                param beta[place] = 1
                param size[place] = {string.Join(", ", sizes)}
                state S = size
                state I = size * {prevalence}
                state R = 0
                infected I
                infection contact: S -> I = {measures} * beta * S * I / (S + I + R)
                flow: -> S = 0.02 * size
                flow: S, I, R -> = 0.02 * each
                flow: I -> R = 0.3 * I
                """
            )
        ).Model;
        var simulator = new Simulator(
            model,
            [.. "abcdefgh".Select(place => model.Get($"beta[{place}]"))],
            [Readout.At([.. "abcdefgh".Select(place => Expr.State($"I[{place}]"))], [0])]
        );
        var random = new Random(8);
        for (var draw = 0; draw < 60; draw++)
        {
            var betas = Array.ConvertAll(sizes, size => size == 1e6 ? 0.2 : 0.1 * Math.Pow(30, random.NextDouble()));
            var solved = simulator.SolveOne(betas);
            for (var i = 0; i < sizes.Length; i++)
            {
                Hb.Near(sizes[i] * Math.Max(0, (0.02 / 0.32) - (0.02 / betas[i])), solved[i], 1e-5);
            }
        }
    }

    [Fact]
    public void A_closed_population_keeps_the_total_of_each_draw()
    {
        var model = Hb.Load(ClosedEquations).Model;
        Expr[] states = [.. model.States.Select(s => s.Symbol)];
        var simulator = new Simulator(model, [model.Get("beta"), model.Get("S(0)")], [Readout.At(states, [0])]);
        foreach (var (beta, start) in new (double, double)[] { (3, 900), (3, 4000), (3, 10), (0.5, 900), (40, 300) })
        {
            var solved = simulator.SolveOne(beta, start);
            Hb.Near(start + 100, solved.Sum(), 1e-9);
            Hb.Near(Math.Max(0, start + 100 - (1000 / beta)) / 101, solved[1], 1e-7);
        }
    }

    [Fact]
    public void An_infection_that_lasts_only_where_it_is_common_is_found()
    {
        var study = Hb.Load(
            """
            start 0 at equilibrium
            state S = 0.999
            state I = 0.001
            infected I
            infection: S -> I = (0.5 + 4 * I) * S * I
            flow: I -> S = I
            """
        );
        Hb.Near((3.5 + Math.Sqrt(4.25)) / 8, Hb.Solve(study, "I", [0])[0], 1e-8);
    }

    [Fact]
    public void Each_group_settles_by_itself_whether_or_not_it_starts_infected()
    {
        var study = Hb.Load(
            """
            start 0 at equilibrium
            group town = a, b, c, d
            split by town
            param beta[town] = 2, 4, 0.5, 5
            state S = 10, 1000, 5, 0
            state I = 0, 0, 5, 1
            infected I
            infection: S -> I = beta * S * I / (S + I)
            flow: I -> S = I
            """
        );
        foreach (var (town, expected) in new[] { ("a", 5), ("b", 750), ("c", 0), ("d", 0.8) })
        {
            Hb.Near(expected, Hb.Solve(study, $"I[{town}] * (sum(S) > 0)", [0])[0], 1e-7);
        }
    }

    [Fact]
    public void The_inputs_at_the_start_hold_and_counters_keep_their_values()
    {
        var study = Hb.Load(
            """
            start 5 at equilibrium
            param k = 2
            state x = 0
            state y = 1
            state count = 7
            x' = -t - k * lag(x, 0.1)
            y' = x - y
            count' = x
            scenario sooner from 4: k = 10
            scenario now from 5: k = 10
            """
        );
        Hb.Near(-2.5, Hb.Solve(study, "y", [5])[0], 1e-8);
        Assert.Equal(7, Hb.Solve(study, "count", [5])[0]);
        Hb.Near(-0.5, Hb.Solve(study, "y", [5], new() { Scenario = study.Scenarios[0] })[0], 1e-8);
        Hb.Near(-2.5, Hb.Solve(study, "y", [5], new() { Scenario = study.Scenarios[1] })[0], 1e-8);
    }

    [Fact]
    public void A_pulse_at_the_start_acts_on_the_equilibrium()
    {
        var study = Hb.Load(Open + "pulse every 2 from 10: S -> R = S / 2");
        Hb.Near(500 * 12.02 / 50, Hb.Solve(study, "S", [10])[0], 1e-8);
    }

    [Theory]
    [InlineData("flow: -> S = 0.03 * (S + I + R)")]
    [InlineData("flow: S -> = 1000 * mu")]
    public void A_population_that_grows_or_shrinks_is_refused(string line)
    {
        var error = Assert.Throws<InputException>(() => Hb.Solve(Hb.Load(Open + line), "S", [10]));
        Assert.Contains("no stable steady state", error.Problems[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("pulse every 2 from 1: S -> R = S / 2", "repeats from before the start")]
    [InlineData("group age = 0 to 3\nstate W[age] = 1\nageing age yearly", "Yearly ageing")]
    [InlineData("state E = 0\nE' = contact - lag(contact, 2)", "steady at any size")]
    public void Models_without_a_steady_state_are_refused(string lines, string message) =>
        Assert.Contains(message, Assert.Single(Hb.Problems(Open + lines)).Message, StringComparison.Ordinal);

    [Fact]
    public void There_is_no_gradient()
    {
        var problem = new InitialValueProblem(Hb.Load(Open).Model, [], [Readout.At([Expr.State("I")], [12])], new());
        Assert.Equal("a start at equilibrium", AdjointSimulator.Obstacle(problem));
    }
}
