using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Language;

public class FunctionTests
{
    [Theory]
    [InlineData("floor(-t)", -3)]
    [InlineData("mod(-t, 2)", 1.5)]
    [InlineData("tanh(t)", 0.9866142981514303)]
    [InlineData("expit(t)", 0.9241418199787566)]
    [InlineData("logit(t / 10)", -1.0986122886681098)]
    [InlineData("normal_cdf(-t)", 0.006209665325776132)]
    public void Functions_have_their_tabulated_values(string expression, double expected) =>
        Hb.Near(expected, Hb.Solve(Hb.Load("state X = 1"), $"{expression.Replace("t)", "t * X)")}", [2.5])[0], 1e-13);

    [Theory]
    [InlineData("if(mod(t, 365) < 2, 1, 0)", 20)]
    [InlineData("if(t - 365 * floor(t / 365) < 2, 1, 0)", 20)]
    [InlineData("if(mod(t - k, 365) < 2, 1, 0)", 20)]
    [InlineData("if(mod(k - t, 365) < 2, 1, 0)", 20)]
    [InlineData("if(mod(floor(t), 10) == 3, 1, 0)", 365)]
    [InlineData("floor(t / 365)", 45 * 365)]
    [InlineData("mod(t, 10)", 5 * 3650)]
    [InlineData("floor((t / 1825)^2)", 1825 * (6 - 1 - 1.4142135623730951 - 1.7320508075688772))]
    public void Steps_end_at_the_jumps_of_floor_and_mod(string rate, double integral)
    {
        var model = Hb.Load($"param k = 0\nstate X = 0\nX' = {rate}").Model;
        var found = new double[1];
        new Simulator(model, [model.Get("k")], [Readout.At([Expr.State("X")], [3650])])
            .CreateSolver()
            .Solve([100.25], found, 1);
        Hb.Near(integral, found[0], 1e-9);
    }

    [Theory]
    [InlineData("mod(t, 365)")]
    [InlineData("t - 365 * floor(t / 365)")]
    public void School_terms_give_the_R0_of_the_mean_rate(string day)
    {
        var model = Hb.Load(Hb.Sir.Replace("beta * S", $"if({day} < 200, 0.5, 0.15) * S")).Model;
        Hb.Near(
            ((0.5 * 200) + (0.15 * 165)) / 365 / 0.1,
            new NextGeneration(model, []).CreateCalculator().EvaluateOrExplain()[0],
            1e-6
        );
    }

    [Theory]
    [InlineData("", (2 * 3) + (2 * 6) + (6 * 1.5))]
    [InlineData("linear", 9 + 7.5 + (6 * 1.5))]
    public void A_drifting_rate_is_multiplied_by_its_factor_at_each_time(string kind, double integral)
    {
        var study = Hb.Load(
            $"param k = 3\nstate X = 0\nflow: -> X = k\ndrift k every 2 from 2 to 5 {kind} with step ~ normal(0, 1)\n"
                + "set k_drift = 2, 0.5"
        );
        Assert.Equal(
            [
                "k_step ~ normal(0, 1) in (0, inf)",
                "k_drift[2] ~ lognormal(0, k_step)",
                "k_drift[4] ~ lognormal(log(k_drift[2]), k_step)",
            ],
            study.Priors.Select(prior => $"{prior.Name} ~ {prior}")
        );
        Hb.Near(integral, Hb.Solve(study, "X", [10])[0], 1e-12);
    }

    [Fact]
    public void Each_level_can_have_a_walk_of_its_own()
    {
        var study = Hb.Load(
            "group g = a, b\nsplit by g\nparam k[g] = 1, 2\nstate X = 0\nX' = k\n"
                + "drift k[g] every 1 from 1 to 2 with step = 0.1\nset k_drift[b, 2] = 5"
        );
        Assert.Equal(
            ["k_drift[a,1]", "k_drift[a,2]", "k_drift[b,1]", "k_drift[b,2]"],
            study.Priors.Select(p => p.Name)
        );
        Hb.Near(3 + 14, Hb.Solve(study, "sum(X)", [3])[0], 1e-12);
    }
}
