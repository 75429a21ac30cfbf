using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Tests.Analysis.Forecasting;

namespace HepBayes.Tests.Analysis.Sensitivity;

public sealed class SensitivityAnalysisTests
{
    private const int Samples = 20_000;

    private static readonly string[] DelayParameters = ["omega", "epsilon", "beta2", "gamma1", "gamma2", "q"];

    [Fact]
    public void China_has_the_papers_fifteen_of_seventeen()
    {
        var prcc = Prccs(StudyLoader.Load("china-hbv"), "R0", Samples);

        Assert.Equal(17, prcc.Count);
        Assert.Equal(["mu1", "omega"], prcc.Where(one => Math.Abs(one.Value) <= 0.2).Select(one => one.Key));
        Matches(prcc, ("mu0", -0.92), ("mu", 0.90), ("epsilon", 0.84), ("psi", 0.83), ("gamma3", -0.82), ("q1", 0.76));
        Matches(prcc, ("beta2", 0.75), ("beta1", 0.68), ("alpha", -0.48));
    }

    [Fact]
    public void Xinjiang_has_the_papers_signs()
    {
        var prcc = Prccs(
            StudyLoader.Load("xinjiang-hbv"),
            "R0",
            Samples,
            "omega",
            "beta2",
            "eta",
            "q",
            "alpha",
            "gamma"
        );

        Matches(
            prcc,
            ("omega", 0.935),
            ("beta2", 0.935),
            ("eta", 0.935),
            ("q", -0.93),
            ("alpha", -0.17),
            ("gamma", 0.02)
        );
    }

    /// <summary>The paper's Table 3: omega 0.02, epsilon 0.03, beta2 0.93, gamma1 0.88, gamma2 -0.73, q 0.88.</summary>
    [Fact]
    public void The_delay_papers_table_belongs_to_its_misprinted_square_root()
    {
        var study = StudyLoader.Load("xinjiang-hbv-delay");

        var corrected = Prccs(study, "R0_sqrt", Samples, DelayParameters);
        var printed = Prccs(study, "sqrt(R_carrier * (mu + gamma1) / omega)", Samples, DelayParameters);

        Assert.All([corrected, printed], prcc =>
        {
            Assert.True(prcc["beta2"] > 0.85 && prcc["q"] > 0.85 && prcc["gamma2"] < -0.7);
            Assert.InRange(prcc["epsilon"], -0.05, 0.15);
        });
        Assert.True(corrected["omega"] > 0.85 && Math.Abs(corrected["gamma1"]) < 0.05);
        Assert.True(printed["gamma1"] > 0.85 && Math.Abs(printed["omega"]) < 0.15);
    }

    [Fact]
    public void Parameters_at_zero_or_without_effect_are_left_out()
    {
        var result = SensitivityAnalysis.Run(StudyLoader.Load("xinjiang-hbv"), new());

        Assert.Equal(["beta1", "p"], result.Sample.AtZero);
        Assert.Equal(
            ["d", "theta", "noise"],
            result.Sample.Factors.Except(result.Responses[0].Factors).Select(factor => factor.Name)
        );
    }

    [Fact]
    public void Over_time_matches_the_closed_form_whatever_the_threads()
    {
        var study = Sketch.Study(
            "param a = 2\nparam k = 0.5\nparam other = 1\nstate y = 0\ny' = a - k * y\nstate z = 1\nz' = -other * z"
        );
        var settings = new SensitivitySettings
        {
            Of = ["y", "a / k * (1 - exp(-k * t))"],
            End = 4,
            Every = 1,
            Samples = 500,
            Threads = 1,
        };

        var (one, three) = (
            SensitivityAnalysis.Run(study, settings).Responses,
            SensitivityAnalysis.Run(study, settings with { Threads = 3 }).Responses
        );

        Assert.Equal(["a", "k"], one[0].Factors.Select(factor => factor.Name));
        Assert.True(double.IsNaN(one[0].Over("k")[0].Value));
        Assert.Equal(one[1].Over("k")[1..], one[0].Over("k")[1..], (exact, solved) =>
            Math.Abs(exact.Value - solved.Value) < 1e-4
        );
        Assert.Equal(one[0].Over("k"), three[0].Over("k"));
    }

    [Fact]
    public void Undefined_and_failed_samples_are_counted()
    {
        var study = Sketch.Study("param a = 1\nparam b = 1\nstate y = 1\ny' = a * y^2");
        var settings = new SensitivitySettings
        {
            Samples = 200,
            Ranges = [ParameterValues.ParseRange(study.Model, "a=0:1")],
        };

        Assert.Equal(
            50,
            SensitivityAnalysis.Run(study, settings with { Of = ["b * log(a - 0.25)"] }).Responses[0].Undefined
        );
        Assert.Equal(40, SensitivityAnalysis.Run(study, settings with { End = 1.25 }).Responses[0].Undefined);
    }

    [Fact]
    public void Priors_keep_their_requirements_and_lose_no_samples()
    {
        var sample = Hypercube.Of(StudyLoader.Load("china-hbv"), new() { FromPriors = true, Samples = 300 });
        double[] Column(string name) =>
            sample.Columns[sample.Factors.ToList().FindIndex(factor => factor.Name == name)];

        Assert.Equal(300, sample.Count);
        Assert.All(Column("beta1").Zip(Column("beta2")), pair => Assert.True(pair.First >= pair.Second));
        Assert.Equal(Enumerable.Range(0, 300), Column("sigma1").Select(value => (int)(100 * value)).Order());
    }

    [Fact]
    public void What_cannot_be_analysed_is_refused()
    {
        var study = Sketch.Study("param a = 1\nparam none = 0\nstate y = 1\ny' = -a * y");
        void Refuses(ErrorCode code, SensitivitySettings settings) =>
            Sketch.Refuses(code, () => SensitivityAnalysis.Run(study, settings));

        Refuses(ErrorCode.NothingToAnalyse, new());
        Refuses(ErrorCode.NothingToAnalyse, new() { End = 1, FromPriors = true });
        Refuses(ErrorCode.NothingToAnalyse, new() { End = 1, Parameters = ["none"] });
        Refuses(ErrorCode.UnknownName, new() { End = 1, Parameters = ["b"] });
        Refuses(ErrorCode.UnsuitedExpression, new() { Of = ["y"] });
        Refuses(ErrorCode.TooFewSamples, new() { End = 1, Samples = 3 });
        Refuses(ErrorCode.TooFewSamples, new() { Of = ["log(-a)"] });
        Refuses(ErrorCode.TooMuchOutput, new() { End = 1, Every = 1e-5 });
        Sketch.Refuses(ErrorCode.BadRange, () => ParameterValues.ParseRange(study.Model, "a=2:1"));
    }

    /// <summary>Within rounding to two decimals and four standard errors, each (1 - r^2) / sqrt(n).</summary>
    private static void Matches(Dictionary<string, double> prcc, params (string Name, double Value)[] expected) =>
        Assert.All(expected, one =>
            Assert.Equal(one.Value, prcc[one.Name], 0.005 + (4 * (1 - (one.Value * one.Value)) / Math.Sqrt(Samples)))
        );

    private static Dictionary<string, double> Prccs(
        StudyDefinition study,
        string of,
        int samples,
        params string[] parameters
    )
    {
        var response = SensitivityAnalysis
            .Run(
                study,
                new()
                {
                    Of = [of],
                    Samples = samples,
                    Parameters = parameters,
                }
            )
            .Responses[0];
        return response.Factors.ToDictionary(factor => factor.Name, factor => response.Of(factor.Name).Value.Value);
    }
}
