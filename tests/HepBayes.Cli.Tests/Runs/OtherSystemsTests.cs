using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>What Windows and macOS do to files and screens, as far as any system can imitate it.</summary>
public sealed class OtherSystemsTests : IDisposable
{
    private readonly Workspace work = new();

    [Fact]
    public void The_files_that_macOS_leaves_are_passed_over()
    {
        work.Write("run/.DS_Store", "\0");
        work.Write("copy/.DS_Store", "\0");
        work.Fitted("run");
        work.Write("run/analyses/._trust.section.json", "\0\u0005\u0016\a");
        Run("report", work.Path("run")).Succeeded();
        Run("new", work.Path("copy")).Succeeded();
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\r\n", "\n")]
    public void A_run_checked_out_with_other_line_endings_is_resumed_and_replaced(string written, string checkedOut)
    {
        work.Write("counts.csv", work.Read("counts.csv").ReplaceLineEndings(written));
        work.Fitted("run");
        work.Copy("run", "whole");
        foreach (var name in FileTree.Names(work.Path("run")).Except(["checkpoint.bin"]))
        {
            work.Write("run/" + name, work.Read("run/" + name).ReplaceLineEndings(checkedOut));
        }

        work.Resume("run", "--ess", "4000").Succeeded();
        work.Resume("whole", "--ess", "4000").Succeeded();
        Assert.Equal(work.Results("whole"), work.Results("run"));
        work.Fitted("run", "--force");
        Assert.False(Directory.Exists(work.Path("run/superseded")));
    }

    /// <summary>
    /// A folder in the file's place makes the replace fail on every system, as a virus scanner does on Windows.
    /// </summary>
    [Fact]
    public async Task A_replace_that_fails_for_a_while_is_tried_again()
    {
        var path = Directory.CreateDirectory(work.Path("held")).FullName;
        var writing = AtomicFile.Begin(path, stream => stream.Write("new"u8));
        await Task.Delay(1500, TestContext.Current.CancellationToken);
        Assert.False(writing.IsCompleted);
        Directory.Delete(path);
        await writing;
        Assert.Equal("new", work.Read("held"));
    }

    [Fact]
    public void Commands_are_quoted_for_the_system_s_shell()
    {
        string[] words = ["hepbayes", @"C:\runs\a", @"my runs\", "it's", "a\"b"];
        Assert.Equal("""hepbayes C:\runs\a "my runs\\" "it's" "a""b" """.TrimEnd(), Shell.WindowsLine(words));
        Assert.Equal("""hepbayes 'C:\runs\a' 'my runs\' 'it'\''s' 'a"b'""", Shell.PosixLine(words));
    }

    [Fact]
    public void Every_line_on_a_Windows_console_has_one_carriage_return()
    {
        using var screen = new StringWriter();
        using var writer = new CarriageReturnWriter(screen);
        writer.Write("a\nb\r");
        writer.Write('\n');
        writer.Write("\n".AsSpan());
        Assert.Equal("a\r\nb\r\n\r\n", screen.ToString());
    }

    [Fact]
    public void A_font_in_the_user_s_folder_is_enough()
    {
        const string Font = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
        Assert.SkipUnless(File.Exists(Font), "DejaVu Sans is not installed.");
        work.Write("fonts/more/damaged.ttf", "no font");
        Assert.NotNull(new FontSet([], new([work.Path("fonts")])).Problem);
        File.Copy(Font, work.Path("fonts/more/mine.TTF"));
        Assert.Equal("DejaVu Sans", new FontSet([], new([work.Path("fonts"), work.Path("absent")])).Family);
    }

    [Theory]
    [InlineData("--json", "fit", "--jsn", "xinjiang-hbv")]
    [InlineData("--json", "fit", "xinjiang-hbv", "--jsn")]
    [InlineData("--each", "batch", "china-hcv", "--eech", "year")]
    [InlineData("--seed", "fit", "--sead=2", "xinjiang-hbv")]
    [InlineData("--json", "new", "-json")]
    public void A_misspelt_option_is_blamed(string meant, params string[] command)
    {
        var result = Run(command);
        Refused("HB116", result);
        Assert.Contains("has no option", result.Error);
        Assert.Contains(meant, result.Error);
    }

    public void Dispose() => work.Dispose();
}
