namespace HepBayes.Cli.Tests;

/// <summary>The README's commands as a newcomer runs them, on a clone of the last commit, under a path with spaces and Chinese characters.</summary>
public class InstallationTests
{
    [Fact]
    public void The_main_job_runs_from_a_clone_and_from_the_packages()
    {
        Assert.SkipUnless(
            Environment.GetEnvironmentVariable("HEPBAYES_REQUIRE_TOOLS") == "1",
            "This builds the product twice, so only .ci/run runs it."
        );
        using var scratch = new Scratch();
        var (clone, tools, empty) = (
            scratch.Path("乙肝 model/clone"),
            scratch.Path("乙肝 model/tools"),
            Directory.CreateDirectory(scratch.Path("乙肝 model/empty")).FullName
        );
        Command.Run(Needs.Program("git"), ["clone", "--quiet", new Uri(Repository.Root).AbsoluteUri, clone]).Succeeded();

        // Build servers would outlive the test and hold its output open.
        Dictionary<string, string> environment = new()
        {
            ["TOOLS"] = tools,
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["UseSharedCompilation"] = "false",
        };
        string Shell(string line, string folder) => Command.Run("sh", ["-ec", line], folder, environment).Succeeded();
        var lines = DocumentationTests.Blocks("README.md", "sh").SelectMany(block => block.Split('\n')).ToList();
        string Readme(string beginning) => lines.Single(line => line.StartsWith(beginning, StringComparison.Ordinal));

        Assert.Contains("P(R0 > 1)", Shell(Readme("dotnet run"), clone));
        Shell(Readme("dotnet pack"), clone);
        Shell(Readme("dotnet tool install").Replace("--global", "--tool-path \"$TOOLS\""), clone);
        Assert.Contains("P(R0 > 1)", Shell("PATH=$TOOLS:$PATH; " + Readme("hepbayes fit"), empty));
        Assert.Equal(
            File.ReadAllText(Path.Combine(clone, "runs/china-hbv/draws.csv")),
            File.ReadAllText(Path.Combine(empty, "runs/china-hbv/draws.csv"))
        );
        Assert.True(File.Exists(Path.Combine(empty, "runs/china-hbv/report.html")));

        Shell("dotnet pack src/HepBayes -o artifacts", clone);
        using var package = System.IO.Compression.ZipFile.OpenRead(
            Directory.GetFiles(Path.Combine(clone, "artifacts"), "HepBayes.0*.nupkg").Single()
        );
        Assert.NotNull(package.GetEntry("lib/net10.0/HepBayes.dll"));
        Assert.Equal("", Shell("git status --porcelain", clone));
    }
}
