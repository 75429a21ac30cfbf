using HepBayes.Symbolic;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Language;

public class GroupObservationTests
{
    private const string Model = """
        group age = 0, 1, 5
        group sex = female, male
        state X[age, sex] = 1, 2, 10, 20, 100, 200
        data "d.csv" by year
        """;

    private static readonly FitOptions Precise = new() { Threads = 1, Ess = 10_000 };

    [Theory]
    [InlineData("", "X", "year,sex,age,y|0,male,1-4,1|0,female,0,1|1,male,1,1", "y[0,female]=1 y[1,male]=20,20")]
    [InlineData("", "sum(X over age)", "year,sex,y|0,male,1|0,Total,2|0,female,1", "y[female]=111 y[male]=222")]
    [InlineData("", "sum(X[age in band])", "year,band,y|0,0-4,1|0,1+,1|0,0,1", "y[0-4]=33 y[1+]=330 y[0]=3")]
    [InlineData("", "sum(X[age in age] over age)", "year,sex,age,y|0,male,<5,1", "y[male,<5]=22")]
    [InlineData("repeats keep", "sum(X)", "year,y|0,1|0,2", "y=333,333")]
    [InlineData("repeats sum", "sum(X)", "year,sex,y|0,male,1|0,female,2", "y=333")]
    [InlineData("where sex = male", "X[age = 0]", "year,sex,y|0,male,1|0,female,2", "y[male]=2")]
    [InlineData("", "X[age = 0]", "sex,2000,2001|male,1,1|female,2,2", "y[female]=1,1 y[male]=2,2")]
    public void A_row_reads_its_own_cell_or_band(string options, string mean, string csv, string expected)
    {
        var study = Hb.Load($"{Model} {options}\nobserve y ~ poisson({mean})", csv.Replace('|', '\n'));
        var fitted = study.Series.Select(one =>
            $"{one.Name}={string.Join(',', Hb.Fitted(study with { Series = [one] }))}"
        );
        Assert.Equal(expected, string.Join(' ', fitted));
        Assert.Empty(study.Warnings);
    }

    [Theory]
    [InlineData("X", "year,sex,y|0,male,1|0,female,1", 131, "a column named age")]
    [InlineData("sum(X over age)", "year,sex,y|0,mal,1|1,mal,1", 130, "Did you mean male?")]
    [InlineData("sum(X[age in band])", "year,band,y|0,1-9,1|1,1-9,1", 133, "0, 1-4, 5+")]
    [InlineData("sum(X[age in band])", "year,bnad,y|0,1-4,1", 204, "bnad")]
    [InlineData("sum(X over age)", "year,sex,y|0,male,1|0,male,1", 213, "repeats keep")]
    [InlineData("sum(X over sex)", "year,age,y|0,1,1|0,1-4,1", 213, "repeats keep")]
    [InlineData("sum(X)", "year,y|0,<0", 112, "Correct the bound")]
    public void A_fault_is_named_once(string mean, string csv, int code, string remedy)
    {
        var problem = Assert.Single(Hb.Problems($"{Model}\nobserve y ~ poisson({mean})", csv.Replace('|', '\n')));
        Assert.Equal($"HB{code}", $"{problem.Code}");
        Assert.Contains(remedy, problem.Remedy);
    }

    [Fact]
    public void Rows_by_group_beside_one_total_are_warned_of()
    {
        var study = Hb.Load($"{Model}\nobserve y ~ poisson(sum(X))", "year,sex,y\n0,male,1\n0,female,1");
        Assert.Contains("differ by sex", Assert.Single(study.Warnings));
    }

    [Theory]
    [InlineData("uniform(1, 5 * k)", 2)]
    [InlineData("loguniform(1, 100 * k)", 2)]
    [InlineData("normal(k, 2 * k)", -2)]
    [InlineData("lognormal(k, 2)", 3)]
    [InlineData("student_t(3 * k, k, 2)", -4)]
    [InlineData("cauchy(k, 2)", 9)]
    [InlineData("exponential(5 * k)", 0.3)]
    [InlineData("gamma(2.5 * k, 4 * k * k)", 0.3)]
    [InlineData("beta(2.5 * k, 0.7 / k)", 0.3)]
    [InlineData("poisson(4.5 * k)", 7)]
    [InlineData("negbinomial(6 * k, 2 * k * k)", 11)]
    [InlineData("binomial(200, 0.3 * k)", 51)]
    [InlineData("betabinomial(40, 0.3 * k, 5 * k)", 9)]
    public void A_bound_has_the_chance_of_its_range_and_that_chance_its_slope(string distribution, double x)
    {
        var study = Hb.Load(
            $"param k = 1\ndata \"d.csv\" by t\nobserve x ~ {distribution}",
            FormattableString.Invariant($"t,x\n0,<{x}\n1,≤{x}\n2,> {x}\n3,>={x}\n4,{x}\n")
        );
        var series = study.Series[0];
        var arguments = series.Arguments.Evaluate(_ => 1);
        var (atMost, below) = (
            series.Family.Cdf(x, arguments),
            series.Family.Cdf(series.Family.IsDiscrete ? x - 1 : x, arguments)
        );
        var density = series.Family.LogDensity(x, series.Arguments).Evaluate(_ => 1);
        double[] expected = [Math.Log(below), Math.Log(atMost), Math.Log(1 - atMost), Math.Log(1 - below), density];
        Assert.Equal(expected, Hb.LogLikelihoods(study), (a, b) => Math.Abs(a - b) < 1e-9);

        foreach (var row in series.Rows)
        {
            double At(Expr e, double k) =>
                e.Evaluate(s => s.Op == Op.Parameter ? k : row.Columns[series.Table.Columns.ToList().IndexOf(s.Name)]);
            var difference = (At(series.LogLikelihood, 1 + 1e-5) - At(series.LogLikelihood, 1 - 1e-5)) / 2e-5;
            Assert.Equal(difference, At(series.LogLikelihood.Derivative(Expr.Parameter("k")), 1), 1e-5);
        }
    }

    [Fact]
    public void A_bound_far_in_a_tail_keeps_a_finite_likelihood()
    {
        var study = Hb.Load(
            "param k = 1\ndata \"d.csv\" by t\nobserve x ~ poisson(m)",
            "t,x,m\n0,<5,5000\n1,>=100,1\n"
        );
        var found = Hb.LogLikelihoods(study);
        Assert.Equal(Poisson.PMFLn(5000, 4), found[0], 1e-2);
        Assert.Equal(Math.Log(Enumerable.Range(100, 30).Sum(k => Poisson.PMF(1, k))), found[1], 1e-9);
    }

    [Fact]
    public void Censored_counts_give_the_posterior_found_on_a_grid()
    {
        var k = Study.Load(Needs.Reference("faults/language/14-censored.hb")).Fit(Precise)["k"];
        Assert.Equal([3.50, 4.17, 4.90], [k.Lower, k.Median, k.Upper], (a, b) => Math.Abs(a - b) < 0.06);
    }

    [Fact]
    public void A_serosurvey_gives_the_force_of_infection_that_serosv_finds()
    {
        var study = Study.Parse(
            $"lambda ~ uniform(0, 1)\ndata \"{Needs.Reference("data/hav_bg_1964.csv")}\" by age\n"
                + "observe pos ~ binomial(tot, 1 - exp(-lambda * age))"
        );
        var lambda = study.Fit(Precise)["lambda"];
        Assert.Equal(0.0505, lambda.Median, 3e-4);
        Assert.Equal(0.00246, lambda.Sd, 1.5e-4);
    }

    [Fact]
    public void A_row_for_each_person_has_its_maximum_where_serosv_finds_it()
    {
        double LogLikelihood(double a, double b) =>
            Hb.LogLikelihoods(
                    Hb.Load(
                        FormattableString.Invariant($"param a = {a}\nparam b = {b}\n")
                            + $"data \"{Needs.Reference("data/hcv_be_2006.csv")}\" by dur repeats keep\n"
                            + "observe seropositive ~ binomial(1, 1 - exp(-exp(a) * dur^b))"
                    )
                )
                .Sum();
        var (a, b) = (-0.275965, 0.380737);
        var neighbours = new[] { (1e-4, 0), (-1e-4, 0), (0, 1e-4), (0.0, -1e-4) };
        var best = LogLikelihood(a, b);
        Assert.All(neighbours, step => Assert.True(LogLikelihood(a + step.Item1, b + step.Item2) < best));
    }
}
