using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Solving;

public class SolverTests
{
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-10)]
    public void Logistic_growth_follows_its_closed_form_within_tolerance(double tolerance)
    {
        double[] times = [0, 1, 7.5, 20, 40];
        var solved = Hb.Solve(
            Hb.Load("state y = 1e-9\ny' = 0.8 * y * (1 - y)"),
            "y",
            times,
            new() { Tolerance = tolerance }
        );
        Assert.All(times.Zip(solved), p =>
            Hb.Near(1 / (1 + ((1e9 - 1) * Math.Exp(-0.8 * p.First))), p.Second, 30 * tolerance)
        );
    }

    [Theory]
    [InlineData("if(t >= 1 and t < 2, 1, 0)", 1)]
    [InlineData("1 <= t < 2", 1)]
    [InlineData("if(abs(t - 5) < 0.001, 500, 0)", 1)]
    [InlineData("max(0, 1 - abs(t - 3))", 1)]
    [InlineData("if(sin(2 * pi * t) > cos(0.01 * pi), 1, 0)", 0.17)]
    public void Steps_end_exactly_at_switches(string rate, double expected) =>
        Hb.Near(expected, Hb.Solve(Hb.Load($"state y = 0\ny' = {rate}"), "y", [17])[0], 1e-10);

    [Fact]
    public void Each_lane_stops_at_its_own_estimated_switch()
    {
        var model = Hb.Load(
            "param on = 1\nstate y = 0\nstart 2000\ny' = if(t >= 2000 + on and t < 2000 + 2 * on, 1, 0)"
        ).Model;
        double[] on = [0.01, 0.3, 1, 2.5, 7, 12];
        var solved = new Simulator(model, [model.Get("on")], [Readout.At([Expr.State("y")], [2017])]).SolveAll(
            on,
            on.Length
        );
        Assert.All(on.Zip(solved), p => Assert.Equal(Math.Min(2 * p.First, 17) - p.First, p.Second, 1e-11));
    }

    [Fact]
    public void A_smooth_pulse_is_not_stepped_over() =>
        Hb.Near(Math.Sqrt(Math.PI), Hb.Solve(Hb.Load("state y = 0\ny' = exp(-(t - 70)^2)"), "y", [100])[0], 1e-5);

    [Fact]
    public void Fractional_powers_survive_extinction()
    {
        var solved = Hb.Solve(
            Hb.Load(Hb.Sir.Replace("beta * S * I / N", "0.01 * S^0.9 * I^0.7")),
            "min(S, I) + 1e6 * abs(N - 1000)",
            [10, 100, 1000]
        );
        Assert.All(solved, value => Assert.InRange(value, 0, 1000));
    }

    [Fact]
    public void A_lane_that_blows_up_is_counted_and_leaves_its_neighbours_alone()
    {
        var model = Hb.Load("param a = 1\nstate y = 1\ny' = a * y^2").Model;
        var simulator = new Simulator(model, [model.Get("a")], [Readout.At([Expr.State("y")], [2])]);
        var (outputs, statuses) = (new double[3], new SolveStatus[3]);
        Assert.Equal(1, simulator.CreateSolver().Solve([0.25, 1, -1], outputs, 3, statuses));
        Assert.Equal([SolveStatus.Solved, SolveStatus.Failed, SolveStatus.Solved], statuses);
        Assert.Equal([2, double.NaN, 0.3333], outputs.Select(y => Math.Round(y, 4)));
        var refusal = Assert.Throws<InputException>(() => simulator.SolveOne(1));
        Assert.Equal(ErrorCode.SolveFailed, refusal.Problems[0].Code);
        Assert.Matches(@"t = (1|0\.9999)", refusal.Message);
    }

    [Fact]
    public void The_stiff_method_takes_over_only_where_it_is_needed()
    {
        var model = Hb.Load(
            "param fast = 1\nstate A = 1\nstate B = 0\nstate C = 0\nflow slow: A -> B = 1e-3 * A\n"
                + "flow out: B -> C = fast * B"
        ).Model;
        var simulator = new Simulator(
            model,
            [model.Get("fast")],
            [new([Expr.State("B"), Expr.Apply(Op.Total, model.Names["slow"])], [new(1000, 500, 1000, [])])]
        );
        double[] rates = [1e5, 0.1, 1e8],
            outputs = new double[6];
        var statuses = new SolveStatus[3];
        simulator.CreateSolver().Solve(rates, outputs, 3, statuses);
        Assert.Equal([SolveStatus.SolvedAsStiff, SolveStatus.Solved, SolveStatus.SolvedAsStiff], statuses);
        for (var i = 0; i < 3; i++)
        {
            Hb.Near(1e-3 / (rates[i] - 1e-3) * Math.Exp(-1), outputs[2 * i], 1e-5);
            Hb.Near(Math.Exp(-0.5) - Math.Exp(-1), outputs[(2 * i) + 1], 1e-5);
        }
    }

    /// <summary>Robertson's reaction at t = 40, as given in Hairer and Wanner's test set.</summary>
    [Fact]
    public void Robertson_reaction_matches_its_published_solution()
    {
        var study = Hb.Load(
            "state a = 1\nstate b = 0\nstate c = 0\nflow: a -> b = 0.04 * a\nflow: b -> a = 1e4 * b * c\n"
                + "flow: b -> c = 3e7 * b^2"
        );
        Hb.Near(0.7158270687, Hb.Solve(study, "a", [40])[0], 1e-5);
        Hb.Near(9.185534764e-6, Hb.Solve(study, "b", [40])[0], 1e-4);
    }

    [Fact]
    public void A_stiff_forced_equation_follows_its_closed_form() =>
        Hb.Near(
            Math.Sin(10) + 2,
            Hb.Solve(Hb.Load("state y = 2\ny' = -1e5 * (y - sin(t) - if(t < 4, 1, 2)) + cos(t)"), "y", [10])[0],
            1e-5
        );

    [Fact]
    public void A_scenario_changes_derived_parameters_from_its_time()
    {
        var study = Hb.Load(
            "param a = 1\nparam b = 10 * a\nstate y = a\ny' = lag(b, 1)\nscenario up from 2: a = 3 * a"
        );
        Assert.Equal(
            [31, 61],
            Hb.Solve(study, "y", [3, 4], new() { Scenario = study.Scenarios[0] }).Select(y => Math.Round(y, 9))
        );
    }

    [Fact]
    public void A_model_of_200_states_matches_the_Erlang_distribution()
    {
        var chain = string.Concat(
            Enumerable
                .Range(0, 200)
                .Select(i =>
                    $"state x{i} = {(i == 0 ? 1 : 0)}\nflow: x{i} -> {(i < 199 ? $"x{i + 1}" : "")} = 2 * x{i}\n"
                )
        );
        Hb.Near(MathNet.Numerics.Distributions.Poisson.PMF(200, 199), Hb.Solve(Hb.Load(chain), "x199", [100])[0], 1e-4);
    }

    [Fact]
    public void The_unknown_carrier_model_gives_the_independently_computed_counts() =>
        Assert.Equal(
            [711138, 1155523, 1041085],
            Hb.Solve(StudyLoader.Load("china-hbv"), "1284530000 * I2", [2003, 2008, 2013], SolverOptions.Tight)
                .Select(count => Math.Round(count))
        );
}
