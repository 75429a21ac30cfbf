namespace HepBayes.Cli.Tests;

/// <summary>
/// The README's commands as a newcomer runs them, on a clone of the last commit, under a path with spaces and Chinese
/// characters.
/// </summary>
public class InstallationTests
{
    [Fact]
    public async Task The_main_job_runs_from_a_clone_and_from_the_packages()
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
        Command
            .Run(Needs.Program("git"), ["clone", "--quiet", new Uri(Repository.Root).AbsoluteUri, clone])
            .Succeeded();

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

        // Its figures need native libraries, which the workbench's own process must find in the package.
        using (var server = new ServedFolder([Path.Combine(tools, "hepbayes")], empty))
        {
            var forecast = await server.Post(
                "api/forecast",
                new
                {
                    Path = "runs/china-hbv",
                    IsRun = true,
                    Until = "2020",
                }
            );
            Assert.NotEmpty(forecast["findings"]["pictures"].AsObject());
            Assert.Contains("plotly.js", await server.Client.GetStringAsync("web/lib/plotly.js"));
        }

        Assert.True(IsPrecompiled(clone));
        Shell("dotnet pack src/HepBayes.Cli -o artifacts", clone);
        Assert.False(IsPrecompiled(clone));

        Shell("dotnet pack src/HepBayes -o artifacts", clone);
        using var package = System.IO.Compression.ZipFile.OpenRead(
            Directory.GetFiles(Path.Combine(clone, "artifacts"), "HepBayes.0*.nupkg").Single()
        );
        Assert.NotNull(package.GetEntry("lib/net10.0/HepBayes.dll"));
        Assert.Equal("", Shell("git status --porcelain", clone));
    }

    /// <summary>Whether any assembly in the command's package holds machine code.</summary>
    private static bool IsPrecompiled(string clone)
    {
        var file = Directory.GetFiles(Path.Combine(clone, "artifacts"), "HepBayes.Cli.*.nupkg").Single();
        using var package = System.IO.Compression.ZipFile.OpenRead(file);
        var assemblies = package.Entries.Where(entry => entry.FullName == "tools/net10.0/any/" + entry.Name);
        return assemblies.Where(entry => Path.GetExtension(entry.Name) == ".dll").Any(HasMachineCode);
    }

    private static bool HasMachineCode(System.IO.Compression.ZipArchiveEntry assembly)
    {
        using var bytes = new MemoryStream();
        using var content = assembly.Open();
        content.CopyTo(bytes);
        bytes.Position = 0;
        return new System.Reflection.PortableExecutable.PEHeaders(bytes).CorHeader.ManagedNativeHeaderDirectory.Size
            > 0;
    }
}
