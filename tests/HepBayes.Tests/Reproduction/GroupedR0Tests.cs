using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Thresholds;
using HepBayes.Reproduction;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Tests.Reproduction;

public class GroupedR0Tests
{
    private const string Sis = """
        param beta = 0.6
        param gamma = 0.2
        state S = 990
        state I = 10
        infected I
        flow: I -> S = gamma * I

        """;

    /// <summary>
    /// Births exceed deaths by 0.01 and nothing depends on age, so R0 is that of the model without ages.
    /// </summary>
    private const string Growing = """
        group age = 0 to 99
        split by age
        param mu = 0.02
        param births = 0.03
        flow: -> S[age = 0] = births * sum(S + I)
        flow: S, I -> = mu * each
        ageing age
        infection: S -> I = beta * S * sum(I) / sum(S + I)
        """;

    private const string Assortative = $"""
        {Sis}group place = 1 to 60
        split by place
        param mixing = 0
        let prevalence = (1 - mixing) * I / (S + I) + mixing * sum(I) / sum(S + I)
        infection: S -> I = beta * (1 + place / 1000) * prevalence * S
        """;

    [Fact]
    public void Ages_that_do_not_matter_change_neither_R0_nor_its_slopes_nor_the_endemic_state()
    {
        var analysis = R0OverDraws.Of(Hb.Load(Sis + Growing));
        Assert.Equal(["R0", "R_I"], analysis.Names);
        Hb.Near(0.6 / 0.23, analysis.Typical.R0[0], 1e-10);
        Assert.Equal(R0Agreement.Agrees, analysis.Review.Agreement);
        Hb.Near(1 - (0.23 / 0.6), EquilibriumSummary.Of(analysis, point => point.Endemic).Totals["I"].Median, 1e-9);
        Assert.True(analysis.Typical.Endemic.Spectrum.IsStable);

        Dictionary<string, double> expected = new()
        {
            ["beta"] = 1,
            ["gamma"] = -0.2 / 0.23,
            ["births"] = -0.03 / 0.23,
        };
        Assert.All(R0Effects.Of(analysis).Parameters, effect =>
            Assert.Equal(expected.GetValueOrDefault(effect.Name), effect.Elasticity.Median, 1e-8)
        );
    }

    /// <summary>Each of 40 bands meets every band, so R0 is 40 beta / (gamma + births) whatever their sizes.</summary>
    [Fact]
    public void The_slopes_hold_for_a_shared_sum_of_prevalences_in_a_growing_population()
    {
        var lines =
            "group band = 0 to 39\nsplit by band\nflow: -> S = 0.03 * (S + I)\nflow: S, I -> = 0.02 * each\n"
            + "infection: S -> I = beta * S * sum(I / (S + I))";
        var analysis = R0OverDraws.Of(Hb.Load(Sis + lines));
        Hb.Near(40 * 0.6 / 0.23, analysis.Typical.R0[0], 1e-10);
        Dictionary<string, double> expected = new() { ["beta"] = 1, ["gamma"] = -0.2 / 0.23 };
        Assert.All(R0Effects.Of(analysis).Parameters, effect =>
            Assert.Equal(expected.GetValueOrDefault(effect.Name), effect.Elasticity.Median, 1e-8)
        );
    }

    /// <summary>With the second kernel the groups hardly mix, so the next eigenvalues are close.</summary>
    [Theory]
    [InlineData(5.0)]
    [InlineData(0.15)]
    public void R0_is_the_largest_eigenvalue_of_the_contacts_and_their_heat_map_is_the_matrix(double reach)
    {
        const int Bands = 50;
        var analysis = R0OverDraws.Of(
            Hb.Load(
                FormattableString.Invariant(
                    $"""
                    {Sis}group age = 0 to {Bands - 1}
                    split by age
                    param contacts[age, from age] = (1 + age / 1000) * exp(-abs(age - from age) / {reach})
                    infection: S -> I = beta * S * mix(contacts, I / (S + I))
                    """
                )
            )
        );
        var k = Matrix<double>.Build.Dense(Bands, Bands, (i, j) =>
            3 * (1 + (i / 1000.0)) * Math.Exp(-Math.Abs(i - j) / reach)
        );
        var r0 = k.Evd().EigenValues.Max(root => root.Real);
        Hb.Near(r0, analysis.Typical.R0[0], 1e-10);
        var fold = Assert.Single(analysis.Typical.ByGroup);
        Hb.Near(r0, fold.Caused.Sum(), 1e-9);
        Hb.Near(k[47, 48], fold.Offspring[48][47], 1e-10);
    }

    /// <summary>K is a diagonal matrix plus one of rank one.</summary>
    [Theory]
    [InlineData(1e-4)]
    [InlineData(0.3)]
    public void Assortative_mixing_solves_its_characteristic_equation(double mixing)
    {
        var model = Hb.Load(Assortative, null, FormattableString.Invariant($"mixing={mixing}")).Model;
        var r0 = new NextGeneration(model, []).CreateCalculator().EvaluateOrExplain()[0];
        double[] own = [.. Enumerable.Range(1, 60).Select(place => 3 * (1 + (place / 1000.0)))];
        Assert.True(r0 > (1 - mixing) * own.Max());
        Hb.Near(1, own.Average(r => mixing * r / (r0 - ((1 - mixing) * r))), 1e-6);
    }

    [Fact]
    public void Mixing_that_makes_infection_within_a_place_negative_has_no_R0()
    {
        var plan = new NextGeneration(Hb.Load(Assortative, null, "mixing=3").Model, []);
        Assert.Equal(R0Status.NegativeInfection, plan.CreateCalculator().Evaluate([], new double[1]));
    }

    [Theory]
    [InlineData("sum(w * I)", -3, false)]
    [InlineData("sum(w * I)", 0, true)]
    [InlineData("(sum(I) - w * I)", 3, false)]
    [InlineData("(sum(I) - w * I)", 1, true)]
    public void One_band_of_many_that_infects_negatively_leaves_no_R0(string infectious, double weight, bool hasR0)
    {
        var study = Hb.Load(
            FormattableString.Invariant(
                $"""
                group age = 0 to 39 by 1
                split by age
                param w[age] = 0.5
                set w[age = 7] = {weight}
                state S = 1000
                state I = 1
                infected I
                infection: S -> I = 2 * S * {infectious} / sum(S + I)
                flow: I -> S = I
                """
            )
        );
        var status = new NextGeneration(study.Model, []).CreateCalculator().Evaluate([], new double[1]);
        Assert.Equal(hasR0 ? R0Status.Defined : R0Status.NegativeInfection, status);
    }

    [Fact]
    public void Levels_that_the_infection_never_crosses_each_have_an_R0_and_an_endemic_state()
    {
        var study = Hb.Load(
            $"""
            {Sis}group place = a, b, c, d, e, f, g, h
            split by place
            param risk[place] = 0.2, 0.5, 1, 2, 0.3, 0.8, 0.1, 1.5
            infection: S -> I = beta * risk * S * I / (S + I)
            """
        );
        var analysis = R0OverDraws.Of(study);
        var r0 = analysis.Names.Zip(analysis.Typical.R0).ToDictionary();
        Hb.Near(6, r0["R0"], 1e-12);
        Hb.Near(0.6, r0["R0[a]"], 1e-12);
        Hb.Near(1.5, r0["R0[b]"], 1e-12);
        Hb.Near(1000 / 1.5, analysis.Typical.Endemic.States["S[b]"], 1e-9);
        Hb.Near(1000, analysis.Typical.Endemic.States["S[e]"], 1e-9);
        Assert.Contains(ModelCheck.Of(study).Warnings, warning => warning.Contains("never crosses place"));
    }
}
