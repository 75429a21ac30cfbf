using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Symbolic;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Language;

public class ObservationTests
{
    private const string Steady = "state y = 0\nflow cases: -> y = 100\n";

    public static TheoryData<string, double, double> Densities =>
        new()
        {
            { "uniform(1, 5)", 2, ContinuousUniform.PDFLn(1, 5, 2) },
            { "loguniform(1, 100)", 2, -Math.Log(2 * Math.Log(100)) },
            { "normal(1, 2)", -2, Normal.PDFLn(1, 2, -2) },
            { "lognormal(1, 2)", 3, LogNormal.PDFLn(1, 2, 3) },
            { "student_t(3, 1, 2)", -4, StudentT.PDFLn(1, 2, 3, -4) },
            { "cauchy(1, 2)", 9, Cauchy.PDFLn(1, 2, 9) },
            { "exponential(5)", 0.3, Exponential.PDFLn(5, 0.3) },
            { "gamma(2.5, 4)", 0.3, Gamma.PDFLn(2.5, 4, 0.3) },
            { "beta(2.5, 0.7)", 0.3, Beta.PDFLn(2.5, 0.7, 0.3) },
            { "poisson(4.5)", 7, Poisson.PMFLn(4.5, 7) },
            { "negbinomial(6, 2)", 11, NegativeBinomial.PMFLn(2, 0.25, 11) },
            { "binomial(200, 0.3)", 51, Binomial.PMFLn(0.3, 200, 51) },
            { "betabinomial(40, 0.25, 8)", 9, BetaBinomial.PMFLn(40, 2, 6, 9) },
        };

    [Theory]
    [MemberData(nameof(Densities))]
    public void Densities_agree_with_MathNet_and_draws_with_the_CDF(string distribution, double x, double expected)
    {
        const int Count = 20_000;
        var study = Hb.Load(
            $"{Steady}data \"d.csv\" by t\nobserve x ~ {distribution}",
            FormattableString.Invariant($"t,x\n0,{x}\n")
        );
        Assert.Equal(expected, Hb.LogLikelihoods(study)[0], 1e-10);

        var (family, arguments, random) = (
            study.Series[0].Family,
            Array.ConvertAll(study.Series[0].Arguments, a => a.Value),
            new Random(1)
        );
        var p = family.Cdf(x, arguments);
        Assert.Equal(
            p,
            Enumerable.Range(0, Count).Average(_ => family.Draw(random, arguments) <= x ? 1.0 : 0),
            4 * Math.Sqrt(p * (1 - p) / Count)
        );
    }

    [Fact]
    public void A_huge_size_makes_the_negative_binomial_Poisson()
    {
        var both = Hb.LogLikelihoods(
            Hb.Load(
                $"{Steady}param size = 1e12\ndata \"d.csv\" by t\nobserve x ~ negbinomial(1e4 * y, size)\n"
                    + "observe x ~ poisson(1e4 * y)\nstart 0",
                "t,x\n1,1001500\n"
            )
        );
        Assert.Equal(both[1], both[0], 1e-5);
        Assert.Equal(Poisson.PMFLn(1e6, 1001500), both[1], 1e-6);
    }

    [Fact]
    public void A_late_first_row_and_a_gap_hold_only_their_own_periods() =>
        Assert.Equal(
            [100, 100, 100],
            Hb.Fitted(
                    Hb.Load(
                        $"{Steady}start 1950\ndata \"d.csv\" by year\nobserve n ~ poisson(total(cases))",
                        "year,n\n2008,1\n2009,3\n2011,2\n"
                    )
                )
                .Select(n => Math.Round(n, 6))
        );

    [Fact]
    public void A_total_is_an_integral_and_not_a_rate()
    {
        var study = Hb.Load(
            "state S = 28650\nstate I = 100\ninfection c: S -> I = 0.68 * S * I / (S + I)\n"
                + "data \"d.csv\" by day\nobserve n ~ poisson(total(c))",
            "day,n\n0,90\n1,80\n"
        );
        Hb.Near((28750 / (1 + (286.5 * Math.Exp(-0.68)))) - 100, Hb.Fitted(study)[0], 1e-6);
    }

    [Theory]
    [InlineData("days", "2012-01,1\n2012-02,1\n2012-04,1", new[] { 3100.0, 2900, 3000 })]
    [InlineData("weeks", "2020-W52,1\n2020-W53,1\n2021-W01,1", new[] { 100.0, 100, 100 })]
    [InlineData("years", "2011-02,1\n2012-02,1\n2012-03,1", new[] { 2800.0 / 365, 2900.0 / 366, 3100.0 / 366 })]
    [InlineData("days", "2012-02-28,1\n2012-02-29,1\n2012-03-05,1", new[] { 100.0, 100, 100 })]
    public void Calendar_rows_get_their_true_periods(string unit, string rows, double[] expected) =>
        Assert.All(
            expected.Zip(
                Hb.Fitted(
                    Hb.Load(
                        $"time in {unit}\n{Steady}data \"d.csv\" by when\nobserve n ~ poisson(total(cases))",
                        "when,n\n" + rows
                    )
                )
            ),
            p => Hb.Near(p.First, p.Second, 1e-9)
        );

    [Theory]
    [InlineData("", "y", new[] { 200.0, 400 })]
    [InlineData("", "cumulative(cases) + extra", new[] { 401.0, 602 })]
    [InlineData("ending", "cumulative(cases)", new[] { 200.0, 400 })]
    [InlineData("ending", "total(cases * t)", new[] { 200.0, 600 })]
    public void States_totals_and_columns_are_read_where_the_row_says(
        string option,
        string expression,
        double[] expected
    ) =>
        Assert.Equal(
            expected,
            Hb.Fitted(
                    Hb.Load(
                        $"{Steady}start 0\ndata \"d.csv\" by time {option}\nobserve n ~ poisson({expression})",
                        "time,n,extra\n2,5,1\n4,4,2\n"
                    )
                )
                .Select(n => Math.Round(n, 6))
        );

    [Fact]
    public void Expecting_zero_explains_zero_and_nothing_else()
    {
        var study = Hb.Load(
            "param a\nstate y = 0\na ~ uniform(0, 1)\ndata \"d.csv\" by t\nobserve n ~ poisson(a * y)",
            "t,n\n0,0\n7,3\n"
        );
        Assert.Equal([0, double.NegativeInfinity], Hb.LogLikelihoods(study));
        var problem = Assert.Throws<InputException>(() => Fitting.Run(study, new())).Problems[0];
        Assert.Equal((ErrorCode.NoStartingPoint, 3), (problem.Code, problem.Place.Line));
        Assert.Contains("row 7", problem.Message);
    }

    [Fact]
    public void Blank_NA_and_dash_are_missing_and_zero_is_a_count()
    {
        var study = Hb.Load($"{Steady}data \"d.csv\" by t\nobserve n ~ poisson(y)", "t,n\n0,0\n1,\n2,NA\n3,-\n4,7\n");
        Assert.Equal([0, 7], study.Series[0].Values);
        Assert.Contains("missing in 3 row(s)", Assert.Single(study.Warnings));
    }

    [Theory]
    [InlineData("poisson(y)", "-1")]
    [InlineData("negbinomial(y, 2)", "2.5")]
    [InlineData("lognormal(log(y), 1)", "0")]
    [InlineData("binomial(4, y)", "5")]
    public void An_impossible_value_is_refused_with_its_row(string distribution, string value)
    {
        var problem = Assert.Single(
            Hb.Problems($"{Steady}data \"d.csv\" by t\nobserve n ~ {distribution}", $"t,n\n1,1\n2,{value}\n")
        );
        Assert.Equal((ErrorCode.ImpossibleObservation, 3), (problem.Code, problem.Place.Line));
    }

    [Theory]
    [InlineData("total", "1,3,3,8,9", true)]
    [InlineData("total", "1,3,2,8,9", false)]
    [InlineData("cumulative", "1,3,3,8,9", true)]
    public void Counts_that_never_fall_draw_a_warning(string function, string counts, bool warns) =>
        Assert.Equal(
            warns,
            Hb.Load(
                    $"{Steady}data \"d.csv\" by t\nobserve n ~ poisson({function}(cases))",
                    "t,n\n" + string.Concat(counts.Split(',').Select((n, t) => $"{t},{n}\n"))
                )
                .Warnings.Any(warning => warning.Contains("cumulative"))
        );

    [Fact]
    public void A_row_before_the_start_is_refused() =>
        Assert.Equal(
            ErrorCode.BeforeStart,
            Assert
                .Single(
                    Hb.Problems(
                        $"{Steady}start 1\ndata \"d.csv\" by t ending\nobserve n ~ poisson(total(cases))",
                        "t,n\n1,1\n2,1\n"
                    )
                )
                .Code
        );

    [Fact]
    public void A_truncated_prior_is_normalised()
    {
        Prior prior = Hb.Load("param x\nx ~ normal(0, 2) in (0, inf)").Priors[0];
        Assert.Equal(Math.Log(2) + Normal.PDFLn(0, 2, 1), prior.LogDensity.Evaluate(_ => 1), 1e-12);
        Assert.Equal(Normal.InvCDF(0, 2, 0.75), prior.Parameter.Default.Value, 1e-9);
    }
}
