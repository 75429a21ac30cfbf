using System.Text.RegularExpressions;

namespace HepBayes.Tests.Api;

/// <summary>The samples of docs/library.md, each followed by what must be true of it.</summary>
public class LibrarySampleTests
{
    private static readonly Lazy<Posterior> Outbreak = new(() =>
        Study.Load(Repository.Path("examples/sir.hb")).Fit(new FitOptions { Ess = 400 })
    );

    [Fact]
    public void Every_sample_on_the_page_is_in_a_test()
    {
        static string Unindented(string text) => Regex.Replace(text, "^ +", "", RegexOptions.Multiline);
        var page = File.ReadAllText(Repository.Path("docs/library.md"));
        var files = Directory.GetFiles(Repository.Path("tests/HepBayes.Tests/Api"), "*.cs");
        var tests = Unindented(string.Concat(files.Select(File.ReadAllText)));
        var samples = Regex.Matches(page, "```csharp\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(Unindented(sample.Groups[1].Value), tests));
    }

    [Fact]
    public void A_model_from_text_has_the_textbook_threshold_and_equilibrium()
    {
        var sis = Study.Parse(
            """
            param beta = 0.5
            param gamma = 0.2
            state S = 990
            state I = 10
            infected I
            infection contact: S -> I = beta * S * I / (S + I)
            flow recovery: I -> S = gamma * I
            """
        );
        R0Summary r0 = sis.R0();
        Console.WriteLine($"R0 is {r0.Value}, and 1 at beta = {r0.CriticalValues["beta"]}.");

        Trajectory slower = sis.With("beta", 0.4).Simulate(end: 50, new SimulateOptions { Every = 1 });
        Console.WriteLine($"{slower.Values["I"][^1]:F0} are infected at t = {slower.Times[^1]}.");

        SensitivityRanking ranking = sis.Sensitivity(new SensitivityOptions { Spread = 0.1 });
        Console.WriteLine($"The PRCC of R0 with gamma is {ranking.Of("R0")["gamma"].Value:F2}.");

        Assert.Equal(2.5, r0.Value, 1e-9);
        Assert.Equal(0.2, r0.CriticalValues["beta"], 1e-8);
        Assert.Equal(-1, r0.Elasticities["gamma"], 1e-9);
        Assert.Equal(1000 * (1 - (1 / 2.5)), r0.Endemic.States["I"], 1e-5);
        Assert.Equal((false, true), (r0.DiseaseFree.IsStable, r0.Endemic.IsStable));
        Assert.Equal(0.5 - 0.2, r0.DiseaseFree.LargestGrowthRate, 1e-9);
        Assert.Equal(1 - (1 / 2.5), sis.R0(["1 - 1 / R0"]).Quantities["1 - 1 / R0"], 1e-9);

        // The logistic curve with the rate 0.4 - 0.2 and the limit 500.
        Assert.Equal(500 / (1 + (49 * Math.Exp(-0.2 * 20))), slower.Values["I"][20], 1e-4);
        Assert.Equal(3, sis.With("beta", 0.1).With("beta", 0.6).R0().Value, 1e-9);
        Assert.Equal(20, sis.With("I(0)", 20).Simulate(1).Values["I"][0]);
        Assert.InRange(ranking.Of("R0")["gamma"].Upper, -1, -0.9);
        Assert.InRange(ranking.Of("R0")["beta"].Lower, 0.9, 1);

        var overTime = sis.Sensitivity(
            new()
            {
                End = 10,
                Every = 5,
                Ranges = [new("gamma", 0.1, 0.3)],
                Samples = 100,
            }
        );
        Assert.Equal(overTime.Times.Count, overTime.OverTime("I", "gamma").Count);
        Assert.InRange(overTime.Of("I")["gamma"].Value, -1, -0.9);
    }

    [Fact]
    public void Least_squares_gives_the_published_form_of_estimate()
    {
        var options = new LeastSquaresOptions { Criterion = LeastSquaresCriterion.Totals, Refits = 200 };
        LeastSquaresEstimate best = Study.Load("xinjiang-hbv").LeastSquares(options);
        IntervalEstimate beta2 = best.Bootstrap["beta2"];
        Console.WriteLine($"beta2 is {beta2.Value:F4} ({beta2.Lower:F4}, {beta2.Upper:F4}).");

        // Inside the interval of Zhang, Wang and Zhang (2015).
        Assert.InRange(beta2.Value, 0.07229, 0.09025);
        Assert.InRange(best.Values["beta2"], beta2.Lower, beta2.Upper);
        Assert.Empty(best.EqualFits);
        Assert.Contains(best.Warnings, warning => warning.Contains("too narrow"));
    }

    [Fact]
    public void A_posterior_is_checked_carried_forward_saved_and_opened()
    {
        using var scratch = new Scratch();
        var posterior = Outbreak.Value;
        var folder = scratch.Path("run");

        TrustReport trust = posterior.Trust();
        Console.WriteLine($"beta is {trust.Unknowns["beta"]}; {trust.MissedRows["cases"].Count} rows are missed.");

        var end = posterior.Study!.TimeOf("2026-06-30");
        Prediction future = posterior.Forecast(end, new ForecastOptions { Scenario = "distancing" });
        Console.WriteLine($"Distancing averts {future.Series["cases"].Averted!.Value:F0} cases.");

        posterior.Save(folder);
        Posterior again = Posterior.Open(folder);

        Assert.Equal(["beta", "gamma", "size", "init_I"], trust.Unknowns.Keys);
        Assert.NotEqual(Identifiability.NotLearned, trust.Unknowns["beta"]);
        Assert.Empty(trust.PoorlyFitted);

        // Everyone who is infected leaves S, and no one else does.
        var baseline = posterior.Forecast(end + 1);
        var infected = 10_000 - baseline.Values["S"][^1].Value;
        Assert.Equal(infected, posterior.Forecast(end).Series["cases"].ExpectedTotal[^1].Value, 0.01 * infected);
        Assert.Null(baseline.Series["cases"].Averted);
        Assert.InRange(future.Series["cases"].Averted.Lower, 0, infected);

        Assert.True(again.Converged);
        Assert.Equal(posterior["R0"].Draws, again["R0"].Draws);
        Assert.Equal(
            future.Values["I"][^1].Value,
            again.Forecast(end, new() { Scenario = "distancing" }).Values["I"][^1].Value
        );
    }

    [Fact]
    public void A_saved_run_keeps_its_changed_values_and_is_replaced_only_when_asked_and_by_a_converged_one()
    {
        using var scratch = new Scratch();
        var folder = scratch.Path("run");
        var study = Study.Parse("param m = 0\nstate x = a\nx' = 0\na ~ normal(m, 1)").With("m", 5);
        study.Fit(new() { Ess = 200 }).Save(folder);
        var opened = Posterior.Open(folder);
        Assert.Equal(5, opened["a"].Mean, 4 * opened["a"].Mcse);
        Assert.Equal(5, opened.Study.Simulate(1, new() { Expressions = ["m"] }).Values["m"][0]);

        Assert.Equal("HB501", Assert.Throws<InputException>(() => Outbreak.Value.Save(folder)).Problems[0].Id);
        using var stop = new CancellationTokenSource();
        var stopped = study.Fit(new() { Ess = 500_000, Progress = new StopWhileSampling(stop) }, stop.Token);
        Assert.False(stopped.Converged);
        Assert.Throws<InputException>(() => stopped.Save(folder, replace: true));
        Assert.Equal(opened["a"].Draws, Posterior.Open(folder)["a"].Draws);

        Outbreak.Value.Save(folder, replace: true);
        Assert.Equal(Outbreak.Value.Names, Posterior.Open(folder).Names);
    }

    [Fact]
    public void Problems_name_a_place_in_a_file_or_a_setting()
    {
        try
        {
            Study.Parse("param beta = 0.5\nstate I = 1\nI' = bta * I", "mine.hb");
        }
        catch (InputException error)
        {
            Problem first = error.Problems[0];
            Console.WriteLine($"{first.Id} at {first.File}:{first.Line}: {first.Message} {first.Remedy}");
        }

        var inFile = Assert.Throws<InputException>(() => Study.Parse("state I = 1\nI' = bta", "mine.hb")).Problems[0];
        Assert.Equal(
            ("HB103", "mine.hb", 2, 6, null),
            (inFile.Id, inFile.File, inFile.Line, inFile.Column, inFile.Setting)
        );

        var study = Study.Load("seacr");
        var inSetting = Assert.Throws<InputException>(() => study.Simulate(-1)).Problems[0];
        Assert.Equal((null, "End"), (inSetting.File, inSetting.Setting));
        Assert.DoesNotContain("--", inSetting.ToString());
        Assert.Contains("Did you mean beta", Assert.Throws<InputException>(() => study.With("bta", 1)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => study.With("beta", double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>(() => study.Simulate(1, new() { Every = 0 }));
        Assert.Throws<OperationCanceledException>(() => study.Sensitivity(null, new(canceled: true)));
        Assert.Throws<InvalidOperationException>(() => Posterior.Sample(_ => 0, [new("x", 0, 1)]).Trust());
    }

    private sealed class StopWhileSampling(CancellationTokenSource stop) : IProgress<ProgressUpdate>
    {
        public void Report(ProgressUpdate value)
        {
            if (value.Stage == "Sampling")
            {
                stop.Cancel();
            }
        }
    }
}
