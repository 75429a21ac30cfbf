using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Language;

public class GroupTests
{
    private const string Base = """
        group age = 0, 5, 15
        group sex = female, male
        split by age, sex
        param q[age] = 1, 2, 3
        param w[sex, age] = 1, 2, 3, 4, 5, 6
        param M[age, from age] = 1, 2, 3, 4, 5, 6, 7, 8, 9
        state S = 10 * w
        state I = q

        """;

    [Theory]
    [InlineData("sum(q)", 6)]
    [InlineData("w[5,male]", 5)]
    [InlineData("w[male, 5-14]", 5)]
    [InlineData("w[age = 15+][sex = \"female\"]", 3)]
    [InlineData("sum(w over age)[male]", 15)]
    [InlineData("sum(q * w[5 <= age < 15])", 14)]
    [InlineData("sum(w[sex != male and age >= 5])", 5)]
    [InlineData("q[age < 5]", 1)]
    [InlineData("sum(age * q)", 55)]
    [InlineData("mix(M, q)[5]", 32)]
    [InlineData("mix(M, w)[0, male]", 32)]
    [InlineData("M[age = 0, from age = 15]", 3)]
    [InlineData("sum(if(age == from age, M, 0))", 15)]
    [InlineData("S(0)[5, male] + S[0,female](0) + init_I[15,male]", 63)]
    public void Expressions_select_and_sum_cells(string expression, double expected)
    {
        var model = Hb.Load(Base).Model;
        var value = StudyLoader.ParseExpression(model, expression, Setting.Expressions);
        Assert.Equal(expected, model.Expand([value], [])[0].Value);
    }

    [Theory]
    [InlineData("flow: S[femal] -> I = 1", 130, "Did you mean female?")]
    [InlineData("flow: S[age = 3] -> I = 1", 130, "0-4, 5-14, 15+")]
    [InlineData("let x = q[female]", 132, "Its groups are: age.")]
    [InlineData("let x = sum(q over agee)", 103, "Did you mean age?")]
    [InlineData("let x = sum(q over sex)", 132, "Its groups are: age.")]
    [InlineData("flow: -> S[age = 0] = q * I", 131, "sum(... over age)")]
    [InlineData("flow: S -> I = M * I", 131, "mix(matrix, value)")]
    [InlineData("param x = q", 131, "sum(... over age)")]
    [InlineData("flow: S -> I = S[age < 15]", 132, "range on the left")]
    [InlineData("let x = sum(S[age < 5] + S[age < 15])", 132, "one range")]
    [InlineData("let x = S[age > 20]", 132, "lower edge")]
    [InlineData("let x = S[I > 2]", 107, "Compare a group")]
    [InlineData("let x = 2 * sex", 107, "sex == female")]
    [InlineData("let x = mix(q, S)", 106, "from age")]
    [InlineData("param x[age] = 1, 2", 109, "one for each age")]
    [InlineData("param x[age]", 109, "give it a prior")]
    [InlineData("param x[age] = 1 / (age - age)", 109, "division by zero")]
    [InlineData("param x[agee] = 1, 2, 3\nlet y = x[5]", 103, "Did you mean age?")]
    [InlineData("q[age] ~ uniform(2, 1)", 110, "lower must be below upper")]
    [InlineData("q[age] ~ uniform(0, 1)\nq ~ uniform(0, 2)", 104, "Keep one")]
    [InlineData("ageing sex", 107, "lower edges")]
    [InlineData("group g = 5, 1", 109, "rising")]
    [InlineData("group g = 0 to 81 by 5", 109, "lower edge of the last")]
    [InlineData("group g = a, a", 104, "Keep one")]
    [InlineData("group g = 0 to 9999\nstate X[g, age] = 0", 115, "wider bands")]
    public void A_mistake_is_named_once_with_its_remedy(string lines, int code, string remedy)
    {
        var problem = Assert.Single(Hb.Problems(Base + lines));
        Assert.Equal($"HB{code}", $"{problem.Code}");
        Assert.Contains(remedy, problem.Remedy);
    }

    [Fact]
    public void A_range_that_cuts_a_band_is_warned_of()
    {
        Assert.Contains("cuts the band 5-14", Assert.Single(Hb.Load(Base + "let x = sum(S[age < 10])").Warnings));
        Assert.Empty(Hb.Load(Base + "let x = sum(S[age <= 14]) + sum(S[age >= 5]) + S[age == 5]").Warnings);
    }

    [Theory]
    [InlineData("flow: S[age = 5] -> I = q", "I[5,male]", 2)]
    [InlineData("flow: S[age = 5] -> I = q", "I[15,male]", 0)]
    [InlineData("flow: S -> I[age = 0] = q", "I[0,male]", 6)]
    [InlineData("flow: S[age = 0] -> I[age > 0] = q", "S[0,male]", -5)]
    [InlineData("flow: S, I -> = q * each", "I[15,female]", -9)]
    [InlineData("state W[] = 0\nflow: S -> W = 1", "W", 6)]
    [InlineData("flow f: S -> I = 1\nflow f: -> I[age = 0] = 5\nstate W[] = 0\nW' = sum(f)", "W", 16)]
    [InlineData("S' = 1\nS[age = 0]' = 7\nageing age", "S[0,female]", 5)]
    [InlineData("time in months\nageing age", "S[15,male]", 50.0 / 120)]
    public void Flows_and_equations_repeat_over_the_cells_of_their_left_side(string lines, string state, double rate)
    {
        var model = Hb.Load(Base + lines).Model;
        var atStart = model
            .States.Single(s => s.Name == state)
            .Rate.Rewrite(e => e.Op == Op.State ? Expr.Parameter($"{e.Name}(0)") : null);
        Assert.Equal(rate, model.Expand([atStart], [])[0].Value, 1e-12);
    }

    [Fact]
    public void Settings_and_scenarios_take_a_whole_array_or_some_cells()
    {
        var study = Hb.Load(
            Base + "q[age] ~ uniform(0, 9)\nset w[male] = 10 * w\nscenario s from 1: q[age > 0] = 7, 8, w[0,male] = 0",
            null,
            "q[5]=4",
            "M=0"
        );
        var model = study.Model;
        Assert.Equal(["q[0]", "q[15]"], study.Priors.Select(prior => prior.Name));
        Assert.Equal([1, 4, 3, 1, 40, 2, 50, 3, 60, 0], model.DefaultValues(model.Parameters.Take(10)));
        Assert.Equal(
            ["q[5] = 7", "q[15] = 8", "w[0,male] = 0"],
            study.Scenarios[0].Changes.Select(change => $"{change.Key} = {change.Value}")
        );
    }

    [Fact]
    public void An_option_names_one_cell_as_an_expression_would()
    {
        var model = Hb.Load(Base).Model;
        Assert.Equal("w[5,male]", ParameterValues.ParseFamily(model, "w[sex = male, 5-14]=1,2").Parameter.Name);
        var refusal = Assert.Throws<InputException>(() => ParameterValues.ParseFamily(model, "q=1,2"));
        Assert.Contains("such as q[0]", refusal.Problems[0].Remedy);
    }

    [Fact]
    public void A_report_reads_the_R0_of_a_level_only_where_levels_do_not_mix()
    {
        const string Text = """
            group g = a, b
            split by g
            param beta[g] = 2, 5
            state S = 1
            state I = 0
            infected I
            infection: S -> I = beta * S * I
            flow: I -> = I
            report gap = R0[b] - R0[a]
            """;
        Assert.Equal(3, Study.Parse(Text).R0().Quantities["gap"], 1e-9);
        var refusal = Assert.Throws<InputException>(() => Study.Parse(Text.Replace("S * I", "S * sum(I)")).R0());
        Assert.Contains("never crosses", refusal.Problems[0].Remedy);
    }

    [Fact]
    public void A_prior_by_group_splits_a_parameter_of_a_used_model()
    {
        var study = Hb.Load(
            "use growing-population\ngroup place = north, Inner Mongolia\nsplit by place\n"
                + "beta2[place] ~ uniform(0, 1)\n"
                + "C(0)[Inner Mongolia] ~ uniform(0, 1)\npublished beta2[north] = 0.1"
        );
        Assert.Equal(
            ["beta2[north]", "beta2[Inner Mongolia]", "init_C[Inner Mongolia]"],
            study.Priors.Select(prior => prior.Name)
        );
        Assert.Equal(["sigma_0[north]", "sigma_0[Inner Mongolia]"], study.Model.Reports.Select(report => report.Name));
    }

    [Theory]
    [InlineData("group")]
    [InlineData("split")]
    [InlineData("table")]
    [InlineData("sum")]
    [InlineData("each")]
    [InlineData("age")]
    [InlineData("ageing")]
    [InlineData("mix")]
    [InlineData("floor")]
    [InlineData("mod")]
    [InlineData("from")]
    [InlineData("over")]
    [InlineData("drift")]
    [InlineData("linear")]
    public void The_new_words_are_still_names(string word)
    {
        const string AsParameter =
            "param X = 0.5\nX ~ uniform(0, 1)\nstate S = 1\nflow: S -> = S *\n  X\nlet c = X and X";
        const string AsState =
            "param k = 0.5\nstate X = 2\nstate S = X(0) / 2\nX' = 0\nS' = -k * S * X / 2\nX(0) ~ uniform(0, 9)";
        foreach (var text in new[] { AsParameter, AsState })
        {
            Hb.Near(Math.Exp(-1), Hb.Solve(Hb.Load(text.Replace("X", word)), "S", [2])[0], 1e-5);
        }
    }

    [Fact]
    public void The_model_by_age_and_sex_agrees_with_array_code_in_SciPy()
    {
        var study = StudyLoader.Load(Needs.Reference("groups/age-and-sex/model.hb"));
        var answers = JsonNode.Parse(File.ReadAllText(Needs.Reference("groups/age-and-sex/answers.json")));
        var states = study.Model.States;
        var solved = new Simulator(
            study.Model,
            [],
            [Readout.At([.. states.Select(state => state.Symbol)], [(double)answers["time"]])],
            new() { Tolerance = 1e-10 }
        ).SolveOne();
        Assert.Equal(answers["states"].AsObject().Select(pair => pair.Key), states.Select(state => state.Name));
        Assert.All(states.Zip(solved), pair => Hb.Near((double)answers["states"][pair.First.Name], pair.Second, 1e-7));
    }
}
