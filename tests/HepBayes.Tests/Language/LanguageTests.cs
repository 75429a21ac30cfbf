using System.Text;
using HepBayes.Language;

namespace HepBayes.Tests.Language;

public class LanguageTests
{
    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1 * 6 / 3 / 2", 0.5)]
    [InlineData("1 - 2 - 3 + .5e1", 1)]
    [InlineData("if(not 1 > 2 and (0 or 3 != 4), 5, 6)", 5)]
    [InlineData("max(1, 7, 3) + min(2, -1) + log10(1000) + abs(cos(pi))", 10)]
    [InlineData("(1 +\n  # a comment\n 2) *\n 3", 9)]
    [InlineData("later * 2\nlet later = 4", 8)]
    [InlineData("pi\nparam pi = 3", 3)]
    [InlineData("2\nset x = x * 5", 10)]
    public void Expressions_mean_what_they_mean_on_paper(string expression, double expected)
    {
        var model = Hb.Load("param x = " + expression).Model;
        Assert.Equal(expected, model.DefaultValues([model.Get("x")])[0], 1e-12);
    }

    [Theory]
    [InlineData("state y = 1\nparam beta2 = 1\ny' = -bta2 * y", 103, 3, 7, "Did you mean beta2?")]
    [InlineData("parm x = 1", 102, 1, 1, "Did you mean param?")]
    [InlineData("param x = 2 y", 102, 1, 13, "needs its *")]
    [InlineData("param x = 0,5", 102, 1, 12, "decimal point")]
    [InlineData("param x = (1 + 2\nparam z = x", 102, 1, 11, "missing ')'")]
    [InlineData("param x = 1 +\nparam z = x", 102, 1, 14, "For example")]
    [InlineData("param x = 1 \"open", 102, 1, 13, "closing double quote")]
    [InlineData("param x = 1\nstate x = 2", 104, 2, 7, "set x")]
    [InlineData("param t = 1", 104, 1, 7, "another name")]
    [InlineData("state y = 1\ny' = 1\ny' = 2", 104, 3, 1, "Keep one")]
    [InlineData("param z = 1\nlet a = b\nlet b = a", 105, 3, 9, "Break the circle")]
    [InlineData("param a = b\nparam b = a", 105, 1, 7, "a number")]
    [InlineData("use \"m.hb\"", 105, 1, 5, "Remove")]
    [InlineData("use unknown-carier", 101, 1, 5, "Did you mean unknown-carrier?")]
    [InlineData("param x = expp(1)", 106, 1, 11, "Did you mean exp?")]
    [InlineData("param x = 1\nx ~ normal(1)", 106, 2, 5, "normal(mean, sd)")]
    [InlineData("state y = 1\nparam x = y", 107, 2, 11, "S(0)")]
    [InlineData("state y = 1\ny' = total(y)", 107, 2, 6, "observe lines")]
    [InlineData("state y = 1\ny' = lag(y, t)", 107, 2, 13, "numbers and parameters")]
    [InlineData("state y = 1\ny ~ uniform(0, 1)", 107, 2, 1, "y(0)")]
    [InlineData("state y = 1\ny' = 1\nflow: y -> = y", 108, 2, 1, "Keep the equation")]
    [InlineData("param x", 109, 1, 7, "give it a prior")]
    [InlineData("param x = 1 / 0", 109, 1, 7, "division by zero")]
    [InlineData("param x = 1\nx ~ uniform(2, 1)", 110, 2, 5, "lower must be below upper")]
    [InlineData("param x = 1\nx ~ normal(0, -1)", 110, 2, 5, "sd must be above 0")]
    [InlineData("param x = 1\nx ~ uniform(0, 1) in (2, 3)", 110, 2, 5, "overlap")]
    [InlineData("param x = 1\nx ~ poisson(3)", 110, 2, 5, "continuous")]
    [InlineData("param x = 1\nrequire x > 2", 110, 2, 1, "Change the values")]
    [InlineData("param beta = 1\nbeat ~ uniform(0, 1)", 111, 2, 1, "Did you mean beta?")]
    [InlineData("param x = 1\nobserve n ~ poisson(x)", 114, 2, 9, "Add one above")]
    [InlineData(
        "param noise = 1\ndata \"d.csv\" by t\nobserve cases ~ normal(1, nois)",
        103,
        3,
        27,
        "Did you mean noise?"
    )]
    [InlineData("param x = 1\ndata \"e.csv\" by t\nobserve cases ~ poisson(x)", 101, 2, 6, "relative to the file")]
    public void A_mistake_gets_one_coded_error_at_its_place(string text, int code, int line, int column, string remedy)
    {
        var problem = Assert.Single(Hb.Problems(text, "t,cases\n0,1\n"));
        Assert.Equal((code, line, column), (problem.Code.Number, problem.Place.Line, problem.Place.Column));
        Assert.Contains(remedy, problem.Remedy);
        Assert.Contains("\n    " + new string(' ', column - 1) + "^", problem.ToString());
    }

    [Fact]
    public void All_mistakes_are_reported_at_once() =>
        Assert.Equal(
            [1, 3, 4, 5, 7],
            Hb.Problems(
                    "param a = = 1\nstate y = a\ny' = b\nflow: z -> = 1\nc ~ uniform(1, 0)\ndata \"d.csv\" by t\n"
                        + "observe n ~ poisson(c)",
                    "t,cases\n0,1\n"
                )
                .Select(p => p.Place.Line)
        );

    [Fact]
    public void Any_word_can_be_a_name()
    {
        var study = Hb.Load(
            "param β₂ = 2\nparam lambda = 3\nparam 率 = 1\nparam data = 1\nparam in = 1\nstate flow = 1\n"
                + "state E = 0\nflow' = -β₂ * flow * data * 率 * in\nE' = lambda\ndata ~ exponential(1)"
        );
        Assert.Equal(Math.Exp(-2) + 3, Hb.Solve(study, "flow + E", [1])[0], 1e-5);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Text_from_Windows_or_a_PDF_means_the_same(string encoding)
    {
        const string Pasted =
            "param µ ＝ 2 “rate”\r\nstate\u00A0y = 1\r\nstate z = 1\r\nﬂow： y → ＝ μ × y\r\nz′ = −（1．5e−1）· z\r\n"
            + "require μ ≥ 1\r\n";
        using var scratch = new Scratch();
        var codec = Encoding.GetEncoding(encoding);
        var study = StudyLoader.Load(scratch.Write("m.hb", [.. codec.GetPreamble(), .. codec.GetBytes(Pasted)]));
        Assert.Equal("rate", study.Model.Parameters[0].Description);
        Assert.Equal(Math.Exp(-2) + Math.Exp(-0.15), Hb.Solve(study, "y + z", [1])[0], 1e-5);
    }

    [Fact]
    public void A_file_may_overrule_one_that_it_uses_and_a_setting_fixes_an_unknown()
    {
        var study = Hb.Load(
            "use xinjiang-hbv\nbeta2 ~ uniform(0, 0.5)\nset S(0) = 5\nbeta1 ~ uniform(0, 1)",
            null,
            "noise=0.2",
            "init_A=7"
        );
        Assert.Equal(
            ["beta1 uniform(0, 1)", "beta2 uniform(0, 0.5)"],
            study.Priors.Select(prior => $"{prior.Name} {prior}")
        );
        Assert.Equal(
            [5, 7, 0.2],
            study.Model.DefaultValues([study.Model.Get("S(0)"), study.Model.Get("A(0)"), study.Model.Get("noise")])
        );
    }

    [Fact]
    public void Flattened_files_stand_alone_even_when_names_collide()
    {
        using var scratch = new Scratch();
        scratch.Write("a/m.hb", "param a = 1\nuse \"../b/m.hb\"");
        scratch.Write("b/m.hb", "param b = 2");
        var flat = StudyLoader
            .Load(scratch.Write("m.hb", "use \"a\\m.hb\"\nuse \"b/m.hb\" # twice\nparam c = a + b"))
            .Sources.Flatten();
        var model = StudyLoader
            .Load(flat.Select(file => scratch.Write("flat/" + file.Name, file.Content)).ToList()[0])
            .Model;
        Assert.Equal(["m.hb", "m-2.hb", "m-3.hb"], flat.Select(file => file.Name));
        Assert.Equal([3], model.DefaultValues([model.Get("c")]));
    }

    [Theory]
    [InlineData("brackets")]
    [InlineData("signs")]
    [InlineData("product")]
    [InlineData("forward lets")]
    [InlineData("backward lets")]
    [InlineData("defaults")]
    [InlineData("states")]
    public void A_model_past_a_limit_is_refused(string kind)
    {
        static string Lines(Func<int, string> line) => string.Join('\n', Enumerable.Range(1, 20_000).Select(line));
        var text = kind switch
        {
            "brackets" => $"param x = {new string('(', 50_000)}1{new string(')', 50_000)}",
            "signs" => $"param x = {new string('-', 50_000)}1",
            "product" => "param a = 1\nparam x = a" + string.Concat(Enumerable.Repeat(" * a", 50_000)),
            "forward lets" => Lines(i => $"let x{i} = exp(x{i + 1})") + "\nparam x20001 = 1",
            "backward lets" => "param x0 = 1\n" + Lines(i => $"let x{i} = exp(x{i - 1})"),
            "defaults" => "param x0 = 1\n" + Lines(i => $"param x{i} = sin(x{i - 1})"),
            _ => Lines(i => $"state x{i} = 1") + "\nstate x0 = 1",
        };
        Assert.Equal(Errors.ErrorCode.ModelTooLarge, Hb.Problems(text)[0].Code);
    }
}
