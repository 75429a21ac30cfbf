using System.Diagnostics;
using System.Text.Json.Nodes;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>A temporary folder with a small study that fits quickly, and ways to run hepbayes on it.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>Its counts have the mean 1000 exp(-gamma t), and its R0 is 0.6 / gamma.</summary>
    public const string Model = """
        param gamma = 0.3 "Recovery rate"
        state S = 0
        state I = 1000
        infected I
        disease_free S = 1
        infection contact: S -> I = 0.6 * S * I
        flow: I -> = gamma * I
        gamma ~ uniform(0.05, 1)

        """;

    private readonly Scratch scratch = new();

    public Workspace()
    {
        Write("counts.csv", "time,cases\n0,1010\n1,730\n2,560\n3,400\n");
        Study = Write("decay.hb", Model + "data \"counts.csv\" by time\nobserve cases ~ poisson(I)\n");
    }

    public static string[] Launcher { get; } = ["dotnet", typeof(Program).Assembly.Location];

    public string Study { get; }

    public string Folder => scratch.Folder;

    /// <summary>In this process, which is far quicker.</summary>
    public static CommandResult Run(params string[] arguments)
    {
        var (output, error) = (new StringWriter(), new StringWriter());
        return new(Program.Run(arguments, new(output, error)), output.ToString(), error.ToString());
    }

    public static JsonNode RunJson(params string[] arguments) =>
        JsonNode.Parse(Run([.. arguments, "--json"]).Succeeded());

    public static void Refused(string code, CommandResult result)
    {
        Assert.Contains($"error {code}:", result.Error);
        Assert.Equal(ExitCode.BadInput, result.ExitCode);
    }

    /// <summary>As a process of its own. A shell may have left SIGINT ignored, which a child would inherit.</summary>
    public static Process Start(params string[] arguments) =>
        OperatingSystem.IsLinux()
            ? Command.Start("env", ["--default-signal=INT", .. Launcher, .. arguments])
            : Command.Start(Launcher[0], [Launcher[1], .. arguments]);

    public static void Signal(Process process, string name) =>
        Command.Run("sh", ["-c", "kill -s \"$0\" \"$1\"", name, $"{process.Id}"]);

    /// <summary>Reads the process's progress up to a line that begins so, or to its end.</summary>
    public static void AwaitStage(Process process, string stage)
    {
        while (process.StandardError.ReadLine() is { } line && !line.StartsWith(stage, StringComparison.Ordinal)) { }
    }

    public static void AwaitPath(Process process, string path)
    {
        while (!System.IO.Path.Exists(path) && !process.HasExited)
        {
            Thread.Sleep(1);
        }
    }

    public string Path(string relative) => scratch.Path(relative);

    public string Write(string relative, string text) => scratch.Write(relative, text);

    public string Read(string relative) => File.ReadAllText(Path(relative));

    public JsonNode Json(string relative) => JsonNode.Parse(Read(relative));

    public string[] Fit(string run, params string[] more) => ["fit", Study, "--out", Path(run), "--no-report", .. more];

    public CommandResult Resume(string run, params string[] more) => Run(["resume", Path(run), .. more]);

    /// <summary>The draws and the summary.</summary>
    public string Results(string run) => Read($"{run}/draws.csv") + Read($"{run}/summary.csv");

    /// <summary>The results of an uninterrupted fit.</summary>
    public string Fitted(string run, params string[] more)
    {
        Run(Fit(run, more)).Succeeded();
        return Results(run);
    }

    /// <summary>When each file under a folder was last written.</summary>
    public List<(string, DateTime)> Stamps(string folder) =>
        [
            .. Directory
                .GetFiles(Path(folder), "*", SearchOption.AllDirectories)
                .Order()
                .Select(file => (file, File.GetLastWriteTimeUtc(file))),
        ];

    public void Copy(string from, string to)
    {
        foreach (var file in Directory.GetFiles(Path(from), "*", SearchOption.AllDirectories))
        {
            scratch.Write(
                System.IO.Path.Combine(to, System.IO.Path.GetRelativePath(Path(from), file)),
                File.ReadAllBytes(file)
            );
        }
    }

    /// <summary>Runs a script here, beside a real cluster of one node.</summary>
    public CommandResult BesideSlurm(string script, string[] arguments)
    {
        var result = Command.Run(
            Needs.Program("bash"),
            [Repository.Path("tests/slurm/with-slurm.sh"), "bash", "-c", script, "bash", .. arguments],
            Folder
        );
        Assert.SkipWhen(result.ExitCode == 77, result.Error);
        return result;
    }

    public void Dispose() => scratch.Dispose();
}
