using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>No command deletes or overwrites an input, or a file that HepBayes did not write.</summary>
public sealed class UsersFilesTests : IDisposable
{
    private readonly Workspace work = new();

    private string RunPath => work.Path("run");

    [Fact]
    public void Every_writing_command_leaves_a_folder_full_of_users_files_intact()
    {
        string[] batch = ["batch", work.Study, "--out", work.Path("batch")];
        string[][] analyses =
        [
            ["check", RunPath],
            ["r0", RunPath],
            ["simulate", RunPath, "--to", "3"],
            ["forecast", RunPath, "--to", "5"],
            ["sensitivity", RunPath],
            ["lsq", RunPath, "--bootstrap", "20"],
            ["compare", RunPath, "--bootstrap", "20"],
            ["calibrate", RunPath, "--replicates", "2", "--bootstrap", "20"],
            ["export", RunPath, "--format", "latex"],
            ["export", RunPath, "--format", "stan-csv"],
            ["export", RunPath, "--format", "netcdf"],
        ];
        string[][] Into(string folder) =>
            [.. analyses.Select(command => (string[])[.. command, "--out", work.Path(folder) + "/"])];
        void Succeed(string[] command)
        {
            var result = Run(command);
            Assert.True(
                result.ExitCode == 0 || (command[0], result.ExitCode) is ("calibrate", 3),
                $"{command[0]}: {result.Error}"
            );
        }

        string[][] writers =
        [
            ["fit", work.Study, "--out", RunPath, "--force"],
            batch,
            .. analyses,
            ["report", RunPath],
        ];
        Array.ForEach([.. writers, .. Into("own")], Succeed);

        // The user edits all that can be edited, has files of the same names in another folder, and adds more of their
        // own.
        var names = FileTree.Names(work.Folder).Where(name => !Path.GetFileName(name).StartsWith('.')).ToList();
        string[] mine =
        [
            .. names.Where(name => name.StartsWith("run/", StringComparison.Ordinal) && RunFolder.IsDerived(name[4..])),
            .. names
                .Where(name => name.StartsWith("own/", StringComparison.Ordinal))
                .Select(name => "theirs/" + name[4..]),
            .. names.Select(name => Path.ChangeExtension(name, null) + "-edited" + Path.GetExtension(name)),
            "run/report.html",
            "run/superseded/plots/mine.png",
            "run/plots/drafts/.partial-figure",
            "batch/batch.csv",
            "batch/forest-2.png",
        ];
        Array.ForEach(mine, name => work.Write(name, "mine: " + name));

        Array.ForEach(
            [.. writers, .. Into("own"), ["resume", RunPath, "--ess", "4000"], [.. batch, "--force", "--seed", "2"]],
            Succeed
        );
        Assert.All(Into("theirs"), command => Refused("HB501", Run(command)));
        Refused("HB501", Run("new", work.Path("theirs")));
        Refused("HB501", Run(work.Fit("theirs", "--force")));
        Refused("HB501", Run("batch", work.Study, "--out", work.Path("theirs"), "--force"));

        Assert.All(mine, name => Assert.Equal("mine: " + name, work.Read(name)));
        Assert.Contains("How far to trust", work.Read("run/report.new.html"));
        Assert.DoesNotContain("base64,bWluZTog", work.Read("run/report.new.html"));
        Assert.Equal(Figure.Unavailable is null, File.Exists(work.Path("run/plots/r0.new.svg")));
        Assert.Contains("converged", work.Read("batch/batch.new.csv"));
    }

    [Theory]
    [InlineData("summary.csv")]
    [InlineData("draws.csv")]
    [InlineData("inputs/decay.hb")]
    public void Force_is_refused_if_it_needs_the_place_of_an_edited_file(string name)
    {
        work.Fitted("run");
        File.AppendAllText(work.Path("run/" + name), "# mine\n");
        var before = work.Stamps("run");
        Refused("HB501", Run(work.Fit("run", "--force")));
        Assert.Equal(before, work.Stamps("run"));
    }

    [Fact]
    public void Simulating_into_the_study_s_folder_does_not_replace_its_data()
    {
        const string Data = "year,cases\n2010,100\n2011,110\n";
        work.Write("simulate.csv", Data);
        var study = work.Write(
            "out-dot.hb",
            """
            time in years
            state X = 1
            data "simulate.csv" by year
            k ~ loguniform(0.1, 100000)
            observe "cases" ~ normal(total(k * X), 10)
            """
        );
        var before = work.Stamps("");
        Refused("HB501", Run("simulate", study, "--to", "2020", "--out", work.Folder));
        Assert.Equal(before, work.Stamps(""));
    }

    [Theory]
    [InlineData("out/simulate.csv", "out")]
    [InlineData("link/simulate.csv", "out")]
    [InlineData("out/simulate.csv", "link")]
    [InlineData("deep/data.csv", "out")]
    public void Earlier_output_that_is_now_an_input_is_not_replaced(string data, string folder)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        Run("simulate", work.Study, "--to", "3", "--every", "1", "--out", work.Path("out")).Succeeded();
        Directory.CreateSymbolicLink(work.Path("link"), "out");
        Directory.CreateDirectory(work.Path("deep"));
        File.CreateSymbolicLink(work.Path("deep/data.csv"), "../link/simulate.csv");
        var study = work.Write("again.hb", Model + $"data \"{data}\" by time\nobserve \"I\" ~ normal(I, 10)\n");
        var before = work.Read(data);

        var result = Run("simulate", study, "--to", "9", "--out", work.Path(folder));
        Refused("HB501", result);
        Assert.Contains("one of the command's inputs", result.Error);
        Assert.Equal(before, work.Read(data));
    }

    [Fact]
    public void Force_keeps_inputs_that_lie_in_the_run_and_are_reached_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        work.Fitted("run");
        File.CreateSymbolicLink(work.Path("other.csv"), "run/inputs/counts.csv");
        var study = work.Write("other.hb", Model + "data \"other.csv\" by time\nobserve cases ~ poisson(I)\n");
        Run("fit", study, "--out", RunPath, "--force", "--no-report").Succeeded();
        Assert.Equal(work.Read("counts.csv"), work.Read("other.csv"));
        Assert.False(File.Exists(work.Path("run/inputs/decay.hb")));
    }

    [Fact]
    public void An_export_replaces_an_earlier_export_but_not_a_manuscript()
    {
        work.Fitted("run");
        string[] export = ["export", RunPath, "--format", "latex", "--out", work.Path("paper.tex")];
        Run(export).Succeeded();
        var first = work.Read("paper.tex");
        work.Fitted("run", "--force", "--seed", "2");
        Run(export).Succeeded();
        Assert.NotEqual(first, work.Read("paper.tex"));

        File.AppendAllText(work.Path("paper.tex"), "Our results");
        Refused("HB501", Run(export));
        Assert.EndsWith("Our results", work.Read("paper.tex"));
    }

    [Fact]
    public void A_command_is_repeated_over_its_output_from_before_ledgers()
    {
        Run("simulate", work.Study, "--to", "3", "--out", work.Path("out")).Succeeded();
        var first = work.Read("out/simulate.csv");
        File.Delete(work.Path("out/.hepbayes"));
        Run("simulate", work.Study, "--to", "9", "--out", work.Path("out")).Succeeded();
        Assert.NotEqual(first, work.Read("out/simulate.csv"));
        Assert.Equal(first, work.Read("out/superseded/simulate.csv"));
    }

    public void Dispose() => work.Dispose();
}
