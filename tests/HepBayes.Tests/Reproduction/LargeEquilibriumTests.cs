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

    private static double Infected(IReadOnlyDictionary<string, double> states) =>
        states.Where(state => state.Key.StartsWith('I')).Sum(state => state.Value);
}
