using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Reproduction;

namespace HepBayes.Tests.Reproduction;

/// <summary>Other ways in which people type the textbook models. Every expected value is a closed form.</summary>
public class UnusualModelTests
{
    private const string Rates = "param beta = 0.6; param gamma = 0.2; param mu = 0.1; ";
    private const string Sis = "state S = 990; state I = 10; infected I; let N = S + I; flow: I -> S = gamma * I; ";
    private const string Sir = "state S = 990; state I = 10; state R = 0; infected I; let N = S + I + R; ";
    private const string WithoutS = "param N = 1000; state I = 10; state R = 200; infected I; let S = N - I - R; ";

    [Theory]
    [InlineData(Sis + "infection: S -> I = beta * S * max(I, 1e-9) / N", 3)]
    [InlineData(Sis + "infection: S -> I = if(I >= 1, beta * S * I / N, 0)", 3)]
    [InlineData(Sis + "infection: S -> I = beta * S * (I + 2) / N", 3)]
    [InlineData(WithoutS + "I' = new(beta * S * I / N) - gamma * I; R' = gamma * I", 3)]
    [InlineData(WithoutS + "I' = new(beta * S * I / N) - (gamma + mu) * I; R' = gamma * I - mu * R", 2)]
    [InlineData(
        Sir
            + "S' = mu * N - mu * S - beta * S * I / N; I' = new(beta * S * I / N) - (gamma + mu) * I + 0.1 * R; "
            + "R' = gamma * I - (mu + 0.1) * R",
        3
    )]
    [InlineData(
        "state S = 990; state V = 0; state I = 10; infected I; let N = S + V + I; flow: I -> S = gamma * I; "
            + "infection: S -> I = beta * S * I / N; infection: V -> I = beta / 4 * V * I / N; flow: S -> V = mu * S",
        0.75
    )]
    public void R0_has_its_closed_form(string lines, double expected) => AssertR0(lines, expected, 1e-9);

    /// <summary>Births at 0.15 and deaths at 0.1 add 0.05 to the rate at which the infected share falls.</summary>
    [Theory]
    [InlineData(Sis + "flow: -> S = 0.15 * N; infection: S -> I = beta * I", 0.6 / 0.35)]
    [InlineData(Sis + "flow: -> S = 0.15 * N; infection: S -> I = beta * I * (1 - I / N)", 0.6 / 0.35)]
    [InlineData(Sis + "flow: -> S = 0.15 * (S + I / 5); infection: -> I = 0.12 * I", 0.12 / 0.35)]
    [InlineData(Sis + "flow: -> S = 0.05 * (S + I / 5); infection: -> I = 0.04 * I", 0.04 / 0.3)]
    [InlineData(Sis + "flow: -> S = 150; infection: -> I = 0.12 * I", 0.12 / 0.3)]
    [InlineData(Sis + "flow: -> S = 100; infection: -> I = 0.12 * I; state G = 1; G' = G / 20", 0.12 / 0.3)]
    public void An_infection_that_does_not_read_the_uninfected_must_still_outgrow_them(string lines, double expected) =>
        AssertR0(lines + "; flow: S, I -> = mu * each", expected, 1e-9);

    [Fact]
    public void Vertical_transmission_in_places_that_grow_apart_is_refused()
    {
        var lines =
            $"group place = a, b; split by place; param births[place] = 0.15, 0.12; {Sis}flow: S, I -> = mu * each; "
            + "flow: -> S = births * (S + I / 5); infection: -> I = 0.8 * births * I";
        Assert.Contains("grow at different rates", Assert.Throws<InputException>(() => Analyse(lines)).Message);
        AssertR0(lines.Replace("0.12", "0.15"), 0.12 / 0.35, 1e-9);
    }

    /// <summary>With one infected state and a steady recovery, the periodic R0 is that of the averaged rates.</summary>
    [Theory]
    [InlineData(Sis + "infection: S -> I = if(sin(2 * pi * t / 50) > 0.5, beta, beta / 10) * S * I / N", 1.2)]
    [InlineData(
        "state S = 990; state I = 10; infected I; flow: -> S = 100 * (1 + 0.8 * cos(2 * pi * t / 30)); "
            + "infection: S -> I = beta * S * I / 1000; flow: S -> = mu * S; flow: I -> = (mu + gamma) * I",
        2
    )]
    public void The_periodic_R0_has_its_closed_form(string lines, double expected) => AssertR0(lines, expected, 2e-5);

    /// <summary>A stay of one whole period meets every season once, so R0 is the mean rate times the stay.</summary>
    [Theory]
    [InlineData("infection: S -> I = f; flow: I -> R = lag(f, 5)")]
    [InlineData(
        "state E = 0; infected E; infection: S -> E = f; flow: E -> I = 500 * E; flow: I -> R = lag(500 * E, 5)"
    )]
    public void A_fixed_stay_without_losses_has_a_periodic_R0(string lines) =>
        AssertR0($"{Sir}let f = beta * (1 + 0.9 * cos(2 * pi * t / 5)) * S * I / N; {lines}", 3, 2e-5);

    [Fact]
    public void Strains_that_coexist_each_have_an_R0()
    {
        var point = Analyse(
            "state S = 980; state A = 10; state B = 10; infected A, B; let N = S + A + B; "
                + "infection: S -> A = beta * S * A / N; infection: S -> B = 0.3 * S * B / N; "
                + "infection: A -> B = 0.5 * A * B / N; flow: A -> S = gamma * A; flow: B -> S = gamma * B"
        ).Typical;
        Hb.Near(3, point.R0[^2], 1e-12);
        Hb.Near(1.5, point.R0[^1], 1e-12);

        // Where both last, 0.6 S - 0.5 B = 200 and 0.3 S + 0.5 A = 200.
        Hb.Near(625, point.Endemic.States["S"], 1e-8);
        Assert.Equal([false, false, true], point.EndemicStates.Select(state => state.Spectrum.IsStable).Order());
    }

    [Fact]
    public void A_state_with_two_clocks_is_refused()
    {
        var lines =
            $"{Sir}let f = beta * S * I / N; infection: S -> I = f; infection: S -> I = mu * S * I / N * S / N; "
            + "flow: I -> R = lag(f, 3); flow: I -> R = gamma * I";
        Assert.Contains("leave after a fixed time", Assert.Throws<InputException>(() => Analyse(lines)).Message);
    }

    private static R0OverDraws Analyse(string lines) =>
        R0OverDraws.Of(Hb.Load((Rates + lines).Replace("; ", "\n")), null);

    private static void AssertR0(string lines, double expected, double tolerance)
    {
        var analysis = Analyse(lines);
        Hb.Near(expected, analysis.Typical.R0[0], tolerance);
        Assert.Equal(R0Agreement.Agrees, analysis.Review.Agreement);
    }
}
