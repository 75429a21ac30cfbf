using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Gradients;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class PulseTests
{
    private const string Births = """
        param mu = 0.02
        state S = 1
        state R = 0
        flow: -> S = mu
        flow: S -> = mu * S
        flow: R -> = mu * R

        """;

    /// <summary>Each adds a state that sends the solve down another road, and leaves S and R alone.</summary>
    public static TheoryData<string> Solvers =>
        [
            "state z = 1",
            "state z = 1\nz' = 1e7 * (S - z)",
            "state z = 1\nz' = -0.1 * lag(z, 0.7)",
            "state z = 1\nz' = if(z > S, -1, 1)",
        ];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Repeated_vaccination_settles_to_its_closed_form(string other)
    {
        var study = Hb.Load(Births + "pulse campaign every 2 from 0: S -> R = 0.6 * S\n" + other);
        var (after, kept) = (0.4, Math.Exp(-0.04));
        var expected = new List<double>();
        for (var k = 0; k <= 30; k++, after = 0.4 * (1 - ((1 - after) * kept)))
        {
            expected.Add(after);
        }

        var solved = Hb.Solve(study, "S + 1e-30 * z", [0, 2, 3, 60]);
        Assert.Equal([0.4, expected[1], 1 - ((1 - expected[1]) * Math.Exp(-0.02))], solved[..3], Within(1e-6));
        Hb.Near(0.0254744619, solved[3], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Each_lane_has_its_own_times_and_counts_its_own_pulses(string other)
    {
        var model = Hb.Load(
            "param first = 1\nparam gap = 1\nstate S = 1\nS' = -0.1 * S\n"
                + $"pulse cull every gap from first: S -> = S / 2\n{other}"
        ).Model;
        (double First, double Gap)[] sets =
        [
            (0, 1),
            (0.3, 0.1),
            (-2.5, 2),
            (3, 9),
            (3.01, 1),
            (1, 0.7),
            (-1, 1),
            (2, 1),
            (1, 0),
        ];
        var simulator = new Simulator(
            model,
            [model.Get("first"), model.Get("gap")],
            [Readout.At([Parse(model, "S + 1e-30 * z"), Parse(model, "S + cumulative(cull + 0.1 * S)")], [2.95, 3])]
        );
        var solved = simulator.SolveAll([.. sets.SelectMany(set => new[] { set.First, set.Gap })], sets.Length);
        int[] pulses = [4, 28, 1, 1, 0, 3, 4, 2];
        for (var i = 0; i < pulses.Length; i++)
        {
            Hb.Near(Math.Exp(-0.3) / Math.Pow(2, pulses[i]), solved[(4 * i) + 2], 1e-5);
            Hb.Near(1, solved[(4 * i) + 1], 1e-5);
            Assert.Equal(solved[(4 * i)..((4 * i) + 4)], simulator.SolveOne(sets[i].First, sets[i].Gap));
        }

        Assert.True(double.IsNaN(solved[^1]));
    }

    [Fact]
    public void Pulses_at_one_time_read_the_same_states()
    {
        var study = Hb.Load(
            "state A = 3\nstate B = 5\npulse at 1: A -> B = A\n"
                + "pulse back every 0.1 from 0.7 to 1: B -> A = if(t == 1, B, 0)"
        );
        Assert.Equal([3, 5, 5], Hb.Solve(study, "A", [0.99, 1, 2]));
    }

    [Fact]
    public void A_pulse_counts_in_the_period_that_it_begins()
    {
        var study = Hb.Load(
            """
            time in years
            state S = 100
            state R = 0
            pulse campaign at 2009, 2010-07-01, 2012: S -> R = S / 2
            data "d.csv" by year
            observe doses ~ poisson(total(3 * campaign) + 1)
            """,
            "year,doses\n2008,1\n2009,1\n2010,1\n2011,1\n"
        );
        Assert.Equal([1, 151, 76, 1], Hb.Fitted(study));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\nstate z = 1\nz' = 1e7 * (y - z)")]
    public void A_jump_comes_back_after_a_delay(string other)
    {
        var study = Hb.Load("state x = 0\nstate y = 0\ny' = lag(x, 0.7)\npulse at 0, 1.1: -> x = 1" + other);
        var solved = Hb.Solve(study, other == "" ? "y" : "y + 1e-30 * z", [0.7, 1.8, 3]);
        Assert.Equal([0, 1.1, 3.5], solved, Within(1e-10));
        Assert.Equal([0, 1, 1, 2], Hb.Solve(study, "lag(x, 0.7)", [0.6, 0.7, 1.7, 1.8]), Within(1e-12));
    }

    [Fact]
    public void A_pulse_can_end_a_slide_along_a_threshold()
    {
        var study = Hb.Load("state S = 1\nS' = 0.5 - if(S > 0, 1, 0)\npulse at 3: -> S = 2");
        Assert.Equal([0, 2, 1, 0], Hb.Solve(study, "S", [2.5, 3, 5, 8]), Within(1e-9));
    }

    [Theory]
    [InlineData("time in years\nstart 2000", 2000.99, 2001, 2004)]
    [InlineData("time in months\nstart 2000-03", 9.9, 10, 46)]
    [InlineData("time in days\nstart 2001-12-01", 30, 31, 1127)]
    public void Yearly_ageing_moves_whole_cohorts(string axis, double eve, double newYear, double fourth)
    {
        var study = Hb.Load($"{axis}\ngroup age = 0 to 4\nstate S[age] = 1, 2, 0, 0, 0\nageing age yearly");
        Assert.Equal([2, 5, 12], Hb.Solve(study, "sum(age * S)", [eve, newYear, fourth]));
    }

    [Fact]
    public void A_pulse_on_a_new_year_reads_the_new_ages_and_may_differ_by_cell()
    {
        var study = Hb.Load(
            """
            group age = 0 to 2
            split by age
            param when[age] = 1, 1, 1.5
            state S = 1 + age
            state R = 0
            ageing age yearly
            pulse dose at when: S -> R = S
            """
        );
        Assert.Equal([1, 6], Hb.Solve(study, "sum(R)", [1, 1.5]));
        Assert.Equal([11], Hb.Solve(study, "cumulative(sum(age * dose))", [2]));
    }

    [Fact]
    public void An_emptied_chain_fills_again()
    {
        var states = Enumerable.Range(1, 8).ToList();
        var study = Hb.Load(
            "state x0 = 1\n"
                + string.Concat(states.Select(i => $"state x{i} = 1\nx{i}' = x{i - 1}\npulse at 1: x{i} -> = x{i}\n"))
        );
        var simulator = new Simulator(study.Model, [], [Readout.At([Expr.State("x8")], [4])]);
        double[] solved = [0];
        SolveStatus[] status = [SolveStatus.Failed];
        simulator.CreateSolver().Solve([], solved, 1, status);
        Assert.Equal(SolveStatus.Solved, status[0]);
        Hb.Near(Math.Pow(3, 8) / 40320, solved[0], 1e-5);
    }

    [Theory]
    [InlineData("dose = 10", 42)]
    [InlineData("gap = 1", 9)]
    [InlineData("first = 7", 4)]
    public void A_scenario_changes_amounts_and_times_from_its_own_time_on(string change, double expected)
    {
        var study = Hb.Load(
            "param dose = 1\nparam gap = 2\nparam first = 0\nstate x = 0\n"
                + $"pulse every gap from first: -> x = dose\nscenario more from 4: {change}"
        );
        Assert.Equal(6, Hb.Solve(study, "x", [10])[0]);
        Assert.Equal(expected, Hb.Solve(study, "x", [10], new() { Scenario = study.Scenarios[0] })[0]);
    }

    [Theory]
    [InlineData("pulse p at S: S -> R = S", "The time of a pulse cannot use 'S'")]
    [InlineData("pulse p every 0 from 1: S -> R = S", "has an interval of 0")]
    [InlineData("pulse p every 1 from 3 to 2: S -> R = S", "before it begins")]
    [InlineData("group age = 0, 5\nsplit by age\nageing age yearly", "not one year wide")]
    [InlineData("pulse p every 2: S -> R = S", "Expected 'from'")]
    [InlineData("pulse p: S -> R = S", "Expected 'at' or 'every'")]
    [InlineData("pulse p at 1: S -> X = S", "'X' is not a state")]
    [InlineData("pulse p at 1: S -> R = S\nflow: R -> = p", "happens in an instant")]
    [InlineData("pulse p at 1: S -> R = S\nlet x = total(p^2)", "only be added and scaled")]
    [InlineData("pulse p at mu: S -> R = S\nscenario s from 1: mu = t", "change with t")]
    public void Mistakes_are_named(string lines, string message) =>
        Assert.Contains(message, Assert.Single(Hb.Problems(Births + lines)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_model_with_pulses_has_no_gradient()
    {
        var model = Hb.Load(Births + "pulse at 1: S -> R = S").Model;
        var problem = new InitialValueProblem(model, [], [Readout.At([Expr.State("R")], [2])], new());
        Assert.Equal("a pulse", AdjointSimulator.Obstacle(problem));
    }

    private static Expr Parse(Model model, string text) =>
        StudyLoader.ParseExpression(model, text, Setting.Expressions);

    private static Func<double, double, bool> Within(double error) => (a, b) => Math.Abs(a - b) <= error;
}
