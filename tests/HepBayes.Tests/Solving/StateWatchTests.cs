using HepBayes.Analysis.Forecasting;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Tests.Solving;

public class StateWatchTests
{
    [Fact]
    public void A_state_that_goes_negative_is_named_with_the_time()
    {
        var study = Input.Load("negative-state");
        const string Expected = "S goes negative at t = 95.969";
        Assert.StartsWith(Expected, Assert.Single(ModelCheck.Of(study).Warnings));
        Assert.StartsWith(Expected, Assert.Single(Input.Simulate(study, 200, 200).Warnings));
        Assert.Empty(Input.Simulate(study, 95, 5).Warnings);
    }

    [Fact]
    public void A_negative_start_is_named_and_not_what_follows_from_it()
    {
        var study = Input.Load("negative-start");
        Assert.Contains("S(0) = -700", Assert.Single(ModelCheck.Of(study).Warnings));
        Assert.Contains("S(0) = -700", Assert.Single(Input.Simulate(study, 50, 10).Warnings));
    }

    [Fact]
    public void A_dip_between_rows_is_seen_and_dated()
    {
        var study = Hb.Load("time in days\nstart 2020-03-01\nstate S = 1\nflow: S -> = 2 * cos(t)");
        var warning = Assert.Single(Input.Simulate(study, 2 * Math.PI, 7).Warnings);
        Assert.Contains("t = 0.523599 (2020-03-01)", warning);
    }

    [Fact]
    public void A_solve_that_fails_after_a_state_goes_negative_says_so()
    {
        var study = Hb.Load("state S = 1\nflow: S -> = 1 + S^2");
        var failure = Assert.Throws<InputException>(() => Input.Simulate(study, 10, 1));
        Assert.Contains("S goes negative at t = 0.785398", failure.Message);
    }

    [Fact]
    public void Fits_and_forecasts_watch_their_own_spans()
    {
        const string Study =
            "state S = 100\nflow: S -> = d\nd ~ uniform(5, 15)\ndata \"d.csv\" by t\nobserve n ~ normal(S, 1)";
        var early = Hb.Load(Study, "t,n\n0,100\n2,80\n4,60\n");
        var fitted = Fitting.Run(early, new() { Ess = 400 });
        Assert.Empty(fitted.Warnings);
        Assert.Empty(Forecaster.Run(early, fitted.Draws, new(8)).Baseline.Warnings);
        Assert.Matches(
            @"^S goes negative .* t = 9\.",
            Assert.Single(Forecaster.Run(early, fitted.Draws, new(20)).Baseline.Warnings)
        );

        var late = Fitting.Run(Hb.Load(Study, "t,n\n0,100\n6,40\n12,-20\n"), new() { Ess = 400 });
        Assert.StartsWith("S goes negative in 64 of 64 draws", Assert.Single(late.Warnings));
    }

    [Theory]
    [InlineData("state S = 1 - 0.9 - 0.1\nstate I = 1\nflow: S -> I = S")]
    [InlineData("state x = -5\nstate S = 1\nx' = S - 1\nS' = 0.1 - exp(x) * S")]
    [InlineData("state S = 1\nflow: S -> = sqrt(S)")]
    [InlineData("state S = 1e9\nstate I = 0\nflow: S -> I = 1e5 * S\nflow: I -> = I")]
    [InlineData(
        "state S = 9990\nstate I = 10\nlet f = 5e-5 * S * I\nflow: S -> I = f\nflow: I -> = if(t > 5, lag(f, 5), 2)"
    )]
    public void Round_off_and_logarithms_raise_no_alarm(string model) =>
        Assert.Empty(ModelCheck.Of(Hb.Load(model)).Warnings);

    [Theory]
    [InlineData("china-hbv")]
    [InlineData("china-hcv")]
    [InlineData("gansu-hbv")]
    [InlineData("xinjiang-hbv")]
    [InlineData("xinjiang-hbv-delay")]
    public void The_built_in_studies_raise_no_alarm(string name) =>
        Assert.Empty(ModelCheck.Of(StudyLoader.Load(name)).Warnings);

    [Fact]
    public void An_oscillator_is_solved_and_its_warning_may_be_ignored()
    {
        var simulation = Input.Simulate(Hb.Load("state x = 1\nstate v = 0\nx' = v\nv' = -x"), Math.PI, 4);
        Assert.Equal(-1, simulation.Column("x")[^1], 1e-8);
        Assert.All(simulation.Warnings, warning => Assert.EndsWith("is not a count.", warning));
    }

    [Fact]
    public void A_trough_too_deep_for_floating_point_is_named()
    {
        var study = Hb.Load("state y = 1\nflow: y -> = 1000 * cos(t) * y");
        Assert.StartsWith("y falls below 1e-280", Input.Simulate(study, 2.5, 0.5).Warnings[0]);
    }
}
