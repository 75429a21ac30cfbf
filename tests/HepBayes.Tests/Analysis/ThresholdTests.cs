using System.Numerics;
using HepBayes.Analysis.Thresholds;
using HepBayes.Exports;
using HepBayes.Language;
using HepBayes.Tests.Reproduction;

namespace HepBayes.Tests.Analysis;

public class ThresholdTests
{
    private const string Vaccinated = """
        param beta = 1
        param gamma = 1
        param sigma = 1
        param mu = 0.02
        param phi = 0.05
        param p = 0.3
        state S = 0.9
        state E = 0
        state I = 1e-4
        state R = 0
        state V = 0.1
        state D = 0
        infected E, I
        S' = mu * (1 - p) - beta * S * I - (mu + phi) * S
        E' = new(beta * S * I) - (mu + sigma) * E
        I' = sigma * E - (mu + gamma) * I
        R' = gamma * I - mu * R
        V' = mu * p + phi * S - mu * V
        D' = mu * I
        """;

    /// <summary>From chronic infections to ones as brief as measles, whose cycles take decades to die down.</summary>
    [Fact]
    public void Equilibria_and_stability_follow_the_closed_forms()
    {
        var (analysis, random) = (AtDefaults.Analysis(Hb.Load(Vaccinated).Model), new Random(1));
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (var round = 0; round < 300; round++)
        {
            var (r0, gamma, sigma, mu, phi) = (
                Between(0.3, 20),
                Between(0.05, 100),
                Between(1, 100),
                Between(0.01, 0.1),
                Between(1e-3, 0.3)
            );
            var free = mu * 0.7 / (mu + phi);
            var beta = r0 * (mu + sigma) * (mu + gamma) / sigma / free;
            var point = analysis.At(
                analysis.Values.With(analysis.Values.From([]), (0, beta), (1, gamma), (2, sigma), (3, mu), (4, phi))
            );
            Hb.Near(r0, point.R0[0], 1e-10);
            Hb.Near(1 - free, point.DiseaseFree.States["V"], 1e-10);
            Assert.Equal((r0 < 1, r0 < 1), (point.DiseaseFree.Spectrum.IsStable, point.Endemic is null));
            if (r0 > 1)
            {
                Hb.Near((mu + phi) * (r0 - 1) / beta, point.Endemic.States["I"], 1e-6);
                Assert.True(point.Endemic.Spectrum.IsStable);
                Assert.Equal(-1, point.EndemicElasticities["S"][0], 1e-6);
            }
        }
    }

    [Fact]
    public void A_closed_population_keeps_its_total_and_is_endemic_only_with_waning()
    {
        var sir = Analyse(Hb.Load(Hb.Sir)).Typical;
        Assert.Equal([1000, 0, 0], sir.DiseaseFree.States.Values);
        Assert.Null(sir.Endemic);

        var sirs = Analyse(Hb.Load(Hb.Sir + "flow: R -> S = 0.1 * R")).Typical;
        Assert.All(sirs.Endemic.States.Values, value => Hb.Near(1000.0 / 3, value, 1e-9));
        Assert.Equal((true, 1), (sirs.Endemic.Spectrum.IsStable, sirs.Endemic.Spectrum.Neutral));
        Assert.Equal([-1, 1, 0.99, 0.01, 0], sirs.EndemicElasticities["S"].Select(e => Math.Round(e, 9) + 0));
    }

    [Fact]
    public void Below_the_threshold_a_backward_bifurcation_gives_its_stable_branch()
    {
        var point = Analyse(
            Hb.Load(
                "state S = 0.999\nstate I = 0.001\ninfected I\ninfection: S -> I = 0.9 * (1 + 4 * I) * S * I\n"
                    + "flow: I -> S = I"
            )
        ).Typical;
        Assert.True(point.DiseaseFree.Spectrum.IsStable && point.Endemic.Spectrum.IsStable);
        Hb.Near((2.7 + Math.Sqrt((2.7 * 2.7) - (4 * 3.6 * 0.1))) / 7.2, point.Endemic.States["I"], 1e-9);
    }

    [Fact]
    public void Unchecked_growth_is_no_endemic_state() =>
        Assert.Null(Analyse(Hb.Load("state I = 1\ninfected I\nI' = new(2 * I) - I")).Typical.Endemic);

    /// <summary>Hutchinson's equation loses stability when its rate times its delay passes pi / 2.</summary>
    [Theory]
    [InlineData(1.55, true)]
    [InlineData(1.59, false)]
    public void A_delay_can_destabilise_the_endemic_state(double tau, bool stable)
    {
        var spectrum = Analyse(
            Hb.Load(
                "param tau = 1\nstate I = 0.1\ninfected I\nI' = new(2 * I) - I - I * lag(I, tau)",
                null,
                FormattableString.Invariant($"tau={tau}")
            )
        ).Typical.Endemic.Spectrum;
        Assert.Equal(stable, spectrum.IsStable);
        Assert.All(spectrum.Roots.Take(2), root => Assert.True((root + Complex.Exp(-root * tau)).Magnitude < 1e-9));
    }

    [Theory]
    [InlineData("unknown-carrier")]
    [InlineData("growing-population")]
    [InlineData("incubation-delay")]
    [InlineData("seacr")]
    public void Elasticities_agree_with_central_differences_and_thresholds_give_one(string name)
    {
        var analysis = AtDefaults.Analysis(StudyLoader.Load(name).Model);
        var point = analysis.At(analysis.Values.From([]));
        for (var i = 0; i < point.Values.Length; i++)
        {
            var (up, down) = (Scaled(1 + 1e-4), Scaled(1 - 1e-4));
            Assert.Equal(Math.Log(up.R0[0] / down.R0[0]) / 2e-4, point.Elasticities[i], 1e-6);
            Assert.All(point.Endemic.States.Keys, s =>
                Assert.Equal(
                    Math.Log(up.Endemic.States[s] / down.Endemic.States[s]) / 2e-4,
                    point.EndemicElasticities[s][i],
                    1e-4
                )
            );
            var critical = CriticalValue.Find(analysis, point.Values, i);
            Assert.True(
                double.IsNaN(critical)
                    ? Math.Abs(point.Elasticities[i] - 1) > 1e-9
                    : Math.Abs(analysis.R0(analysis.Values.With(point.Values, (i, critical))) - 1) < 1e-9
            );

            R0Point Scaled(double factor) =>
                analysis.At(analysis.Values.With(point.Values, (i, point.Values[i] * factor)));
        }
    }

    [Fact]
    public void Hepatitis_C_gives_the_independently_computed_elasticities_and_endemic_state()
    {
        var analysis = Analyse(StudyLoader.Load("hcv-treatment"));
        int At(string name) => analysis.Model.Parameters.ToList().FindIndex(p => p.Name == name);
        var point = analysis.Typical;
        Assert.Equal(
            [0.56819, 0.37782, -0.37678, -0.31537, -0.25189, 0.05392, 0.05211, -0.04899, 0.00006],
            "beta2 beta1 sigma alpha d1 beta3 rho2 delta l"
                .Split(' ')
                .Select(name => Math.Round(point.Elasticities[At(name)], 5))
        );
        Assert.All(
            new[] { 1.842194e8, 573217, 781447, 82914.7, 2156.23, 1.405213e8 }.Zip(point.Endemic.States.Values),
            p => Hb.Near(p.First, p.Second, 3e-6)
        );
        Assert.Equal(
            [-0.5825, 0.2856, 0.2856, 0.2856, 0.2856, 0.2856],
            point.EndemicElasticities.Values.Select(row => Math.Round(row[At("beta1")], 4))
        );
        Assert.Equal(
            [0.5793, -1.2825, -0.2825, -0.2825, -0.2825, -0.2825],
            point.EndemicElasticities.Values.Select(row => Math.Round(row[At("sigma")], 4))
        );
    }

    [Theory]
    [InlineData(Hb.Sir, "beta / gamma", @"\frac{\beta}{\gamma}")]
    [InlineData(
        "param a = 8\nparam b = 2\nstate H = 1\nstate M = 1\ninfected H, M\nH' = new(a * M) - H\nM' = new(b * H) - M",
        "sqrt(a * b)",
        @"\sqrt{a \, b}"
    )]
    public void Formulas_are_the_textbook_ones(string model, string text, string latex)
    {
        var formula = Analyse(Hb.Load(model)).Formulas[0].Value;
        Assert.Equal((text, latex), (formula.ToString(), LatexFormula.Of(formula)));
    }

    [Theory]
    [InlineData("unknown-carrier", "R0", "R_I1 + R_I1C1 + R_I1C1C2 + R_I2 + R_I2C2")]
    [InlineData("unknown-carrier", "S_free", "mu * (psi + mu0 * omega) / (mu0 * (gamma3 + mu0 + psi))")]
    [InlineData(
        "growing-population",
        "R_carrier",
        "b * beta2 * eta * gamma * omega / ((alpha + b * q) * (b + gamma) * (b + p * theta))"
    )]
    [InlineData("hcv-treatment", "R02", "beta2 * sigma / ((alpha + d1 + mu) * (mu + sigma))")]
    public void Formulas_are_those_of_the_papers(string model, string name, string expected) =>
        Assert.Equal(
            expected,
            Analyse(StudyLoader.Load(model)).Formulas.Single(formula => formula.Name == name).Value.ToString()
        );

    private static R0OverDraws Analyse(StudyDefinition study) => R0OverDraws.Of(study, null);
}
