using HepBayes.Analysis.Thresholds;

namespace HepBayes.Tests.Reproduction;

/// <summary>Nothing in these models depends on age, so their prevalence P follows P' = (beta (1 - P) - 1) P.</summary>
public class LargeEquilibriumTests
{
    private static string Sis(int ages, string beta, double prevalence) =>
        FormattableString.Invariant(
            $"""
            start 0 at equilibrium
            group age = 1 to {ages}
            split by age
            param scale = 1
            state S = {1 - prevalence}
            state I = {prevalence}
            infected I
            let P = sum(I) / sum(S + I)
            infection: S -> I = scale * ({beta}) * P * S
            flow: I -> S = 0.98 * I
            flow: -> S[age = 1] = 0.02 * sum(S + I)
            flow: S, I -> = 0.02 * each
            ageing age
            """
        );

    /// <summary>The first has stable states at 0 and 0.8, and the second at 0.2 and 0.8.</summary>
    [Theory]
    [InlineData("0.5 + 4.5 * expit(400 * (P - 0.27))", 0.001, 0.8, 1)]
    [InlineData("0.5 + 4.5 * expit(400 * (P - 0.27))", 0.9, 0.8, 1)]
    [InlineData("1.25 + 3.75 * expit(400 * (P - 0.27))", 0.15, 0.2, 2)]
    [InlineData("1.25 + 3.75 * expit(400 * (P - 0.27))", 0.9, 0.8, 1)]
    public void R0_lists_the_state_that_a_start_at_equilibrium_takes(
        string beta,
        double guess,
        double expected,
        int count
    )
    {
        var study = Hb.Load(Sis(100, beta, guess));
        var analysis = R0OverDraws.Of(study);
        var prevalences = analysis.Typical.EndemicStates.Select(state => Infected(state.States) / 100).ToList();
        Assert.False(analysis.FollowsBranches);
        Hb.Near(expected, Hb.Solve(study, "P", [0])[0], 1e-7);
        Hb.Near(expected, prevalences[0], 1e-9);
        Hb.Near(0.8, prevalences[^1], 1e-9);
        Assert.Equal(count, prevalences.Count);
        Assert.All(analysis.Typical.EndemicStates, state => Assert.True(state.Spectrum.IsStable));
    }

    [Fact]
    public void Six_hundred_states_have_eigenvalues_and_endemic_elasticities()
    {
        var analysis = R0OverDraws.Of(Hb.Load(Sis(300, "1.01", 0.1)));
        var point = analysis.Typical;
        Assert.Equal(600, point.Endemic.Spectrum.Roots.Count + point.Endemic.Spectrum.Neutral);
        Hb.Near(0.01, point.DiseaseFree.Spectrum.Rightmost, 1e-8);
        Hb.Near(-0.01, point.Endemic.Spectrum.Rightmost, 1e-8);

        // P is 1 - 1 / beta, whose slope by log(beta) is 1 / beta.
        var slopes = point.EndemicElasticities.ToDictionary(
            row => row.Key,
            row => row.Value[0] * point.Endemic.States[row.Key]
        );
        Hb.Near(300 / 1.01, Infected(slopes), 1e-7);
    }

    [Fact]
    public void Beyond_a_thousand_states_stability_is_left_unknown()
    {
        var point = R0OverDraws.Of(Hb.Load(Sis(501, "2", 0.1))).Typical;
        Hb.Near(250.5, Infected(point.Endemic.States), 1e-9);
        Assert.Null(point.Endemic.Spectrum);
    }

    /// <summary>Province 100 is exactly at its threshold, where Newton's method is slow.</summary>
    [Fact]
    public void Provinces_on_both_sides_of_the_threshold_keep_their_totals()
    {
        var study = Hb.Load(
            """
            start 0 at equilibrium
            group province = 1 to 200
            split by province
            state S = 990
            state I = 10
            state R = 0
            infected I
            infection: S -> I = 0.01 * province * S * I / (S + I + R)
            flow: I -> R = 0.9 * I
            flow: I, R -> S = 0.1 * each
            """
        );
        var states = R0OverDraws.Of(study).Typical.Endemic.States;
        foreach (var province in Enumerable.Range(1, 200))
        {
            Hb.Near(Math.Min(1000, 1e5 / province), states[$"S[{province}]"], 1e-6);
        }

        Hb.Near(2e5, Hb.Solve(study, "sum(S + I + R)", [0])[0], 1e-7);
    }

    /// <summary>In each place with r above 1, a share 1 / r stays susceptible.</summary>
    [Fact]
    public void A_few_separate_places_are_endemic_together()
    {
        var study = Hb.Load(
            """
            group place = a, b, c, d
            split by place
            param r[place] = 0.8, 0.81, 3.0, 2.2
            param size[place] = 505278, 2017635, 83667844, 49321108
            param mu = 0.0125
            state S = 0.999 * size
            state E = 0
            state I = 0.001 * size
            state R = 0
            infected E, I
            let N = S + E + I + R
            infection: S -> E = r * (0.02 + mu) * (12 + mu) / 12 * S * I / N
            flow: -> S = mu * N
            flow: E -> I = 12 * E
            flow: I -> R = 0.02 * I
            flow: S, E, I, R -> = mu * each
            """
        );
        var endemic = R0OverDraws.Of(study).Typical.Endemic;
        Assert.True(endemic.Spectrum.IsStable);
        foreach (var (place, r) in "abcd".Zip([0.8, 0.81, 3.0, 2.2]))
        {
            var size = "SEIR".Sum(state => endemic.States[$"{state}[{place}]"]);
            Hb.Near(Math.Min(1, 1 / r), endemic.States[$"S[{place}]"] / size, 1e-8);
        }
    }

    [Theory]
    [InlineData(365, 0, new[] { 1.02, 1.01, 1.03, 0.9 })]
    [InlineData(52, 0.001, new[] { 2.84335, 2.39685, 2.02635, 2.82435, 1.14285, 1.01935, 2.00735, 0.76285 })]
    public void Places_where_infection_grows_slowly_start_endemic(double onset, double share, double[] r)
    {
        var values = string.Join(", ", r.Select(value => FormattableString.Invariant($"{value}")));
        var study = Hb.Load(
            FormattableString.Invariant(
                $"""
                group place = 1 to {r.Length} by 1
                split by place
                param r[place] = {values}
                param mu = 0.0125
                state S = 1e6 * (1 - {share})
                state E = 0
                state I = 1e6 * {share}
                state R = 0
                infected E, I
                let N = S + E + I + R
                infection: S -> E = r * (0.02 + mu) * (1 + mu / {onset}) * S * I / N
                flow: -> S = mu * N
                flow: E -> I = {onset} * E
                flow: I -> R = 0.02 * I
                flow: S, E, I, R -> = mu * each
                start 0 at equilibrium
                """
            )
        );
        Hb.Near(r.Sum(value => Math.Min(1, 1 / value)), Hb.Solve(study, "sum(S / N)", [0])[0], 1e-8);
    }

    [Theory]
    [InlineData("0.01, 0.01", true)]
    [InlineData("0.01, 0.02", false)]
    public void Separate_growing_populations_share_an_endemic_state_only_if_they_grow_alike(string deaths, bool hasOne)
    {
        var study = Hb.Load(
            $"""
            group place = a, b
            split by place
            param alpha[place] = {deaths}
            state S = 990
            state I = 10
            infected I
            infection: S -> I = 0.11 * S * I / (S + I)
            flow: -> S = 0.03 * (S + I)
            flow: I -> = alpha * I
            """
        );
        var endemic = R0OverDraws.Of(study).Typical.Endemic;
        Assert.Equal(hasOne ? 0.7 : 0, endemic is null ? 0 : Infected(endemic.States), 1e-9);
    }

    [Fact]
    public void Provinces_of_very_different_sizes_are_all_seeded()
    {
        var study = Hb.Load(
            """
            start 0 at equilibrium
            group province = 1 to 100
            split by province
            state S = 10^(province / 12)
            state I = 0
            infected I
            infection: S -> I = 2 * S * I / (S + I)
            flow: I -> S = I
            """
        );
        var states = R0OverDraws.Of(study).Typical.Endemic.States;
        Hb.Near(5, states["I[12]"], 1e-8);
        Hb.Near(5e7, states["I[96]"], 1e-8);
        Hb.Near(50, Hb.Solve(study, "sum(I / (S + I))", [0])[0], 1e-7);
    }

    [Fact]
    public void A_delay_in_many_states_leaves_stability_unknown()
    {
        var analysis = R0OverDraws.Of(Hb.Load(Sis(100, "2", 0.1).Replace("* P * S", "* lag(P, 0.5) * S")));
        Hb.Near(2, analysis.Typical.R0[0], 1e-9);
        Hb.Near(50, Infected(analysis.Typical.Endemic.States), 1e-9);
        Assert.False(analysis.HasEigenvalues);
    }

    private static double Infected(IReadOnlyDictionary<string, double> states) =>
        states.Where(state => state.Key.StartsWith('I')).Sum(state => state.Value);
}
