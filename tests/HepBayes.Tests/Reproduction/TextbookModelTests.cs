using HepBayes.Analysis.Thresholds;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reproduction;

namespace HepBayes.Tests.Reproduction;

/// <summary>
/// The models in the folder Models. Expected values are closed forms, or from SciPy where a comment says so.
/// </summary>
public class TextbookModelTests
{
    [Theory]
    [InlineData("counter", "", 2, "")]
    [InlineData("water", "", 1e4 * 10 / (1e6 * 0.2 * 0.33), "")]
    [InlineData("endemic-water", "", 1e4 * 10 / (1e6 * 0.2 * 0.33), "")]
    [InlineData("within-host", "", 2, "")]
    [InlineData("fixed-infectious-period", "", 1.771871, "")]
    [InlineData("fixed-infectious-period", "beta=3", 17.71871, "")]
    [InlineData("fixed-infectious-period", "m=0", 2.1, "")]
    [InlineData("fixed-latent-period", "", 0.905933, "")]
    [InlineData("fixed-latent-period", "beta=0.3", 1.358899, "")]
    [InlineData("vaccination-closed", "", 1.5, "for the population at the start")]
    [InlineData("reinfection", "", 2, "")]
    [InlineData("guard", "", 2, "")]
    [InlineData("unlisted-infectious", "", 1.5, "leaves out A")]
    [InlineData("unmarked-infection", "", 2, "S -> I grows with the infected but is not marked")]
    [InlineData("importation", "", 0.4 / 0.201, "importation")]
    [InlineData("carriers-immigrate", "", 0.5, "no disease-free state")]
    [InlineData("growth-and-delay", "", 0.5616612, "")]
    [InlineData("two-strains", "", 3, "")]
    [InlineData("seasonal", "", 0.8, "")]
    [InlineData("seasonal-water", "b=0.9", 0.864583, "")] // SciPy, from the monodromy matrix
    [InlineData("seasonal-water", "b=0.9 phase=6", 0.864583, "")]
    [InlineData("seasonal-water", "b=0.9 amp=0", 0.897870, "")]
    public void R0_is_right_and_the_second_road_agrees(string model, string settings, double expected, string warning)
    {
        var analysis = Analyse(model, settings);
        Hb.Near(expected, analysis.Typical.R0[0], 2e-6);
        Assert.Equal(R0Agreement.Agrees, analysis.Review.Agreement);
        var warnings = analysis.Review.Remarks.Where(remark => remark.IsWarning).Select(remark => remark.Text).ToList();
        Assert.Equal(warning.Length == 0 ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning, text));
    }

    [Fact]
    public void An_endemic_state_keeps_the_people_and_not_the_bacteria()
    {
        var endemic = Analyse("endemic-water").Typical.Endemic.States;
        Assert.All(new[] { 7166.67, 2833.33, 85858.6 }.Zip(endemic.Values), pair =>
            Hb.Near(pair.First, pair.Second, 2e-6)
        );
    }

    [Theory]
    [InlineData("importation")]
    [InlineData("carriers-immigrate")]
    [InlineData("vaccination-closed")]
    public void A_state_that_is_no_equilibrium_gets_no_verdict(string model) =>
        Assert.Null(Analyse(model).Typical.DiseaseFree.Spectrum);

    [Fact]
    public void Growth_during_a_delay_leaves_no_endemic_state()
    {
        var point = Analyse("growth-and-delay").Typical;
        Assert.Empty(point.EndemicStates);
        Assert.True(point.DiseaseFree.Spectrum.IsStable);
    }

    [Fact]
    public void States_that_grow_with_no_new_infection_are_refused() =>
        Assert.Contains(
            "in C would not die out",
            Assert.Throws<InputException>(() => Analyse("grows-without-infection")).Message
        );

    [Fact]
    public void Each_strain_has_its_own_R0()
    {
        var analysis = Analyse("two-strains");
        Assert.Equal(["R0", "R_old_I1", "R_variant_I2", "R0[old]", "R0[variant]"], analysis.Names);
        Assert.Equal([3, 0, 3, 1.5, 3], analysis.Typical.R0.Select(value => Math.Round(value, 10)));
    }

    [Fact]
    public void A_seasonal_model_keeps_the_value_at_the_start_and_has_its_Floquet_multiplier()
    {
        var analysis = Analyse("seasonal");
        Assert.Equal(("R0_start", 1.2), (analysis.Names[^1], Math.Round(analysis.Typical.R0[^1], 10)));
        Hb.Near(Math.Exp((0.16 - 0.2) * 365), analysis.Typical.Floquet.Multiplier, 1e-4);
        Assert.Equal([1, 0, -1], analysis.Typical.Elasticities[..3]);
    }

    /// <summary>SciPy.</summary>
    [Fact]
    public void Treating_a_fixed_number_gives_two_endemic_states_that_meet_in_a_fold()
    {
        var analysis = Analyse("fixed-number-treated", "Phi=5");
        var states = analysis.Typical.EndemicStates;
        Assert.Equal(
            [(68.721, false), (328.871, true)],
            states.Select(s => (Math.Round(s.States["C1"] + s.States["C2"], 3), s.Spectrum.IsStable))
        );
        Assert.Contains(analysis.Review.Remarks, remark => remark.Text.Contains("bistable"));
        Assert.DoesNotContain("if(", analysis.Formulas[1].Value.ToString());
        Hb.Near(
            8.6657,
            Assert.Single(Diagram(analysis, "Phi", 0.5, 12).Folds, fold => fold.Infected > 100).Value,
            1e-5
        );

        var untreated = Analyse("fixed-number-treated", "Phi=0");
        Assert.Equal(0, untreated.Threshold(0).Median);
    }

    /// <summary>SciPy.</summary>
    [Fact]
    public void Carriage_that_rises_with_the_force_of_infection_gives_three_endemic_states()
    {
        var analysis = Analyse("two-endemic-states", "f=0.01 gamma2=0.015 alpha=0.5 beta=2.8");
        var states = analysis.Typical.EndemicStates;
        Assert.Equal(
            [(0.00087266, true), (0.01303175, false), (0.11109861, true)],
            states.Select(s => (Math.Round(s.States["c"], 8), s.Spectrum.IsStable))
        );
        var diagram = Diagram(analysis, "beta", 1, 5);
        Assert.Equal([2.401, 3.261], diagram.Folds.Select(fold => Math.Round(fold.Value, 3)));
        Assert.Equal([2.48, 3.24], new[] { diagram.BistableValues.Min(), diagram.BistableValues.Max() }, (a, b) =>
            Math.Abs(a - b) < 0.05
        );
    }

    /// <summary>The counts were made with these values of R0.</summary>
    [Theory]
    [InlineData("counter", 2)]
    [InlineData("vaccination-closed", 2.5)]
    [InlineData("seasonal", 0.8)]
    public void A_fit_finds_the_R0_behind_the_counts(string model, double truth)
    {
        var fitted = Fitting.Run(Load(model, ""), new() { Seed = 1 });
        var r0 = fitted.Result.Summaries.Single(summary => summary.Name == "R0");
        Assert.InRange(truth, r0.Mean - (4 * r0.Sd), r0.Mean + (4 * r0.Sd));
        Assert.InRange(r0.Sd, 0, 0.05);
        Assert.DoesNotContain(fitted.R0Notes, note => note.Contains("simulation"));
    }

    private static BifurcationDiagram Diagram(R0OverDraws analysis, string name, double from, double to) =>
        analysis.Bifurcations(
            new(analysis.Model.Get(name), [.. Enumerable.Range(0, 101).Select(i => double.Lerp(from, to, i / 100.0))])
        );

    private static StudyDefinition Load(string model, string settings) =>
        StudyLoader.Load(
            Repository.Path($"tests/HepBayes.Tests/Reproduction/Models/{model}.hb"),
            settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );

    private static R0OverDraws Analyse(string model, string settings = "") =>
        R0OverDraws.Of(Load(model, settings), null);
}
