using System.Text.Json.Nodes;
using HepBayes.Cli.Tests.Runs;

namespace HepBayes.Cli.Tests.Commands;

public class DecisionCommandTests
{
    private static readonly string Injecting = Repository.Path("examples/hcv-injecting.hb");

    /// <summary>The expected values are from SciPy, on the same equations.</summary>
    [Theory]
    [InlineData("0.2", 16.148)]
    [InlineData("0.4", 35.493)]
    [InlineData("0.6", 63.036)]
    public void The_number_to_treat_in_order_to_halve_prevalence(string prevalence, double expected)
    {
        string[] values = ["--set", $"prevalence={prevalence}", "--set", "turnover=0.085", "--set", "cure=0.625"];
        var json = Json(["forecast", Injecting, "--solve", "treated=0:100", "--for", "halved", .. values]);
        Assert.Equal(expected, (double)json["solve"]["scenarios"]["baseline"]["value"]["median"], 6e-4);
        Assert.Equal(expected < 40 ? 1 : 0, (double)json["scenarios"]["treat_40"]["targets"]["halved"]["probability"]);
    }

    [Fact]
    public void Solving_agrees_with_the_scenarios_and_every_result_is_saved()
    {
        using var scratch = new Scratch();
        string[] solve =
        [
            "--solve",
            "treated=0:100",
            "--for",
            "halved",
            "--draws",
            "400",
            "--out",
            scratch.Path("out"),
        ];
        string[] value = ["--cost", "spending", "--effect", "health", "--discount", "0.03", "--to", "2045"];
        var json = Json(["forecast", Injecting, "--of", "chronic", "--of", "chronic < 100", .. solve, .. value]);
        var scenario = json["scenarios"]["treat_40"];
        Assert.Equal(40, (double)json["solve"]["values"][80], 1e-9);
        Assert.Equal(
            (double)scenario["targets"]["halved"]["probability"],
            (double)json["solve"]["scenarios"]["baseline"]["probability"][80],
            1e-9
        );
        Assert.InRange((double)scenario["targets"]["halved"]["time"]["median"], 2030, 2035);
        Assert.InRange((double)scenario["probabilities"]["chronic < 100"].AsArray()[^1], 0.1, 0.9);
        Assert.Equal(1, (double)scenario["differences"]["chronic"]["P(lower)"]);
        Assert.Equal("baseline", (string)json["cost_effectiveness"]["frontier"][0]);
        Assert.All(["targets", "solve", "of", "icers", "plane", "acceptability"], name =>
            Assert.True(File.Exists(scratch.Path($"out/forecast-{name}.csv")), name)
        );
    }

    [Fact]
    public void The_serosurvey_recovers_the_forces_that_its_counts_were_simulated_with()
    {
        var posterior = Study.Load(Repository.Path("examples/serosurvey.hb")).Fit(new FitOptions { Ess = 400 });
        foreach (var (name, truth, other) in new[] { ("force_child", 0.09, 0.03), ("force_adult", 0.03, 0.09) })
        {
            var estimate = posterior[name];
            Assert.InRange(truth, estimate.Lower, estimate.Upper);
            Assert.NotInRange(other, estimate.Lower, estimate.Upper);
        }
    }

    [Theory]
    [InlineData("--cost needs --effect", "forecast", "--cost", "spending")]
    [InlineData("--for needs --solve", "forecast", "--for", "halved")]
    [InlineData("--from needs --solve or --cost", "forecast", "--from", "2030")]
    [InlineData("need --to", "forecast", "--cost", "spending", "--effect", "health")]
    [InlineData("halved", "forecast", "--solve", "treated=0:9", "--for", "halve")]
    [InlineData("Name one with --scenario", "sensitivity", "--cost", "spending", "--effect", "health", "--to", "2040")]
    [InlineData("Give both --scenario and --of", "sensitivity", "--difference", "--to", "2040")]
    public void Options_that_lack_their_partners_are_refused(string message, string command, params string[] options)
    {
        var result = Workspace.Run([command, Injecting, .. options]);
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    private static JsonNode Json(string[] arguments) =>
        JsonNode.Parse(Workspace.Run([.. arguments, "--json"]).Succeeded());
}
