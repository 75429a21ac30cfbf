using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>Real processes, really killed.</summary>
public sealed class InterruptionTests : IDisposable
{
    private static readonly string[] Long = ["--ess", "60000", "--threads", "1"];

    private readonly Workspace work = new();

    public InterruptionTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "These tests send Linux signals.");

    /// <summary>Most of a short run is start-up, so each kill comes a random time after a random landmark.</summary>
    [Fact]
    public void Fifty_kills_at_random_moments_end_with_the_same_draws()
    {
        var (plain, other) = (work.Fitted("plain"), work.Fitted("other", "--seed", "2"));
        work.Copy("plain", "extended");
        work.Resume("extended", "--ess", "6000").Succeeded();
        var extended = work.Results("extended");
        Assert.Equal(3, new[] { plain, other, extended }.Distinct().Count());

        var (random, cutShort) = (new Random(50), 0);
        for (var kill = 0; kill < 50; kill++)
        {
            var run = $"run{kill}";
            var (command, earlier, before, after) = (kill % 10) switch
            {
                < 4 => (work.Fit(run), null, null, plain),
                < 7 => (work.Fit(run, "--force"), "other", other, plain),
                < 9 => (["resume", work.Path(run), "--ess", "6000"], "plain", plain, extended),
                _ => (work.Fit(run)[..^1], (string)null, (string)null, plain),
            };
            if (earlier is not null)
            {
                work.Copy(earlier, run);
            }

            KillAtRandom(command, run, random);
            var folder = new RunFolder(work.Path(run));
            var recorded = folder.Exists ? folder.Latest.ReadManifest() : null;
            var hasBegun = recorded is { Settings.Seed: 1 } && (command[0] == "fit" || recorded.Settings.Ess == 6000);
            if (folder.Successor.Exists)
            {
                Assert.Equal(before, work.Results(run));
            }
            else if (recorded?.Outcome is not null && File.Exists(folder.ManifestFile))
            {
                Assert.Equal(hasBegun && !File.Exists(folder.Next.ManifestFile) ? after : before, work.Results(run));
            }

            cutShort += hasBegun && recorded.Outcome is null ? 1 : 0;
            (hasBegun ? work.Resume(run) : Run(command)).Succeeded();
            Assert.Equal(after, work.Results(run));
            Assert.Equal(kill % 10 == 9, File.Exists(folder.ReportFile));
            Assert.Empty(Directory.GetFiles(folder.Path, ".partial-*", SearchOption.AllDirectories));
        }

        Assert.InRange(cutShort, 10, 50);
    }

    /// <summary>Suspending the process lets the time between checkpoints pass without the cost of a long run.</summary>
    [Fact]
    public void A_run_holds_its_folder_until_it_is_killed_and_goes_on_from_a_checkpoint_on_other_threads()
    {
        using var process = Start(work.Fit("run", Long));
        AwaitStage(process, "Sampling");
        Signal(process, "STOP");
        try
        {
            Refused("HB505", work.Resume("run"));
            Refused("HB505", Run(work.Fit("run", "--force")));
            Thread.Sleep(2100);
            Signal(process, "CONT");
            AwaitPath(process, work.Path("run/checkpoint.bin"));
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }

        Refused("HB502", Run("export", work.Path("run")));
        var resumed = work.Resume("run", "--threads", "2");
        resumed.Succeeded();
        Assert.DoesNotContain("Starting again", resumed.Error);
        Assert.Equal(work.Fitted("whole", Long), work.Results("run"));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_keeps_the_draws_and_says_how_to_resume(string signal)
    {
        using var process = Start(work.Fit("my run", Long));
        AwaitStage(process, "Sampling");
        Signal(process, signal);
        Assert.Contains($"hepbayes resume '{work.Path("my run")}'", process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(ExitCode.NotConverged, process.ExitCode);
        Assert.True(File.Exists(work.Path("my run/draws.csv")));
        Assert.NotEqual("converged", (string)work.Json("my run/run.json")["verdict"]);
        work.Resume("my run").Succeeded();
        Assert.Equal(work.Fitted("whole", Long), work.Results("my run"));
    }

    /// <summary>The study is a pipe that never ends, so the first signal cannot be acted on.</summary>
    [Fact]
    public void A_second_Ctrl_C_ends_at_once()
    {
        Command.Run("mkfifo", [work.Path("pipe.hb")]).Succeeded();
        using var process = Start("fit", work.Path("pipe.hb"), "--out", work.Path("run"));
        using var pipe = new FileStream(work.Path("pipe.hb"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        Signal(process, "INT");
        Assert.False(process.WaitForExit(1000));
        Signal(process, "INT");
        Assert.True(process.WaitForExit(30_000));
        Assert.Equal(128 + 2, process.ExitCode);
    }

    /// <summary>
    /// The disk grows from too small for the inputs to large enough. It is mounted in a namespace that ends with the
    /// script.
    /// </summary>
    [Fact]
    public void A_full_disk_loses_nothing()
    {
        var disk = Directory.CreateDirectory(work.Path("disk")).FullName;
        var unshare = Needs.Program("unshare");
        Assert.SkipUnless(
            Command.Run(unshare, ["--mount", "mount", "-t", "tmpfs", "tmpfs", disk]).ExitCode == 0,
            "Mounting a tmpfs needs root."
        );
        var expected = work.Fitted("whole");
        var checkpoint = new FileInfo(work.Path("whole/checkpoint.bin")).Length;
        var script = $"""
            mount -t tmpfs -o size=4k tmpfs disk
            "$@" fit decay.hb --out disk/run --no-report; echo exit $?
            mount -o remount,size=32k disk
            "$@" fit decay.hb --out disk/run --no-report; echo exit $?
            mount -o remount,size={checkpoint + 32768} disk
            "$@" resume disk/run; echo exit $?
            grep verdict disk/run/run.json
            mount -o remount,size=20m disk
            "$@" resume disk/run >/dev/null; echo exit $?
            cp -r disk/run run
            """;
        var result = Command.Run(unshare, ["--mount", "sh", "-c", script, "sh", .. Launcher], work.Folder);
        Assert.Equal("exit 2\nexit 2\nexit 2\n  \"verdict\": \"unfinished\"\nexit 0\n", result.Succeeded());
        Assert.Equal(
            3,
            result
                .Error.Split('\n')
                .Count(line => line.StartsWith("error HB506: No space left", StringComparison.Ordinal))
        );
        Assert.Equal(expected, work.Results("run"));
    }

    public void Dispose() => work.Dispose();

    private void KillAtRandom(string[] command, string run, Random random)
    {
        using var process = Start(command);
        var (landmark, delay) = (random.Next(5), random.NextDouble());
        if (command is ["fit", _, _, _])
        {
            AwaitStage(process, landmark < 2 ? "Writing results" : "Drawing figures");
            Thread.Sleep((int)(600 * delay));
        }
        else if (landmark < 2 && command[0] == "fit")
        {
            AwaitPath(
                process,
                work.Path($"{run}/{(landmark == 0 && command.Contains("--force") ? ".successor" : ".next")}")
            );
            Thread.Sleep((int)(40 * delay * delay));
        }
        else
        {
            AwaitStage(process, landmark < 3 ? "" : "Writing results");
            Thread.Sleep((int)(200 * delay * delay));
        }

        process.Kill();
        process.WaitForExit();
    }
}
