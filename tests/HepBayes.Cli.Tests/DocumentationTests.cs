using System.Reflection;
using System.Text.RegularExpressions;
using HepBayes.Cli.Tests.Runs;
using HepBayes.Errors;

namespace HepBayes.Cli.Tests;

public partial class DocumentationTests
{
    public static TheoryData<string> PagesWithCommands =>
        [.. Pages.Where(page => page != "README.md" && Blocks(page, "sh").Any())];

    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Repository.Path("docs"), "*.md", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Repository.Root, file))
            .Order()
            .Prepend("README.md");

    public static IEnumerable<string> Blocks(string page, string language) =>
        Block()
            .Matches(File.ReadAllText(Repository.Path(page)))
            .Where(block => block.Groups[1].Value == language)
            .Select(block => block.Groups[2].Value);

    /// <summary>A page's commands run in order, in a folder that holds only the examples.</summary>
    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void Every_command_on_the_page_succeeds(string page)
    {
        using var scratch = new Scratch();
        foreach (var file in Directory.GetFiles(Repository.Path("examples")))
        {
            scratch.Write("examples/" + Path.GetFileName(file), File.ReadAllBytes(file));
        }

        var script = "set -ex\ntool=$1\nhepbayes() { dotnet \"$tool\" \"$@\"; }\n" + string.Concat(Blocks(page, "sh"));
        Command.Run(Needs.Program("sh"), ["-c", script, "sh", Workspace.Launcher[1]], scratch.Folder).Succeeded();
    }

    [Fact]
    public void The_tutorial_shows_the_example_as_it_is()
    {
        Assert.All(Blocks("docs/tutorial.md", "hb"), block =>
            Assert.Contains(block, File.ReadAllText(Repository.Path("examples/sir.hb")))
        );
        Assert.StartsWith(
            Assert.Single(Blocks("docs/tutorial.md", "text")),
            File.ReadAllText(Repository.Path("examples/sir.csv"))
        );
    }

    [Fact]
    public void The_study_in_the_README_is_valid()
    {
        using var scratch = new Scratch();
        scratch.Write("examples/sir.csv", File.ReadAllBytes(Repository.Path("examples/sir.csv")));
        var study = scratch.Write("study.hb", Assert.Single(Blocks("README.md", "hb")));
        Assert.Contains("R0 = beta / gamma", Workspace.Run("r0", study).Succeeded());
    }

    [Fact]
    public void The_page_of_errors_is_the_catalogue()
    {
        const BindingFlags Static = BindingFlags.Public | BindingFlags.Static;
        var codes = typeof(ErrorCode)
            .GetFields(Static)
            .Select(f => f.GetValue(null))
            .Concat(typeof(ErrorCode).GetProperties(Static).Select(p => p.GetValue(null)))
            .Cast<ErrorCode>();
        Assert.Equal(
            codes.OrderBy(code => code.Number).Select(code => $"| {code} | {code.Title} |"),
            File.ReadLines(Repository.Path("docs/errors.md"))
                .Where(line => line.StartsWith("| HB", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Every_command_and_option_is_documented()
    {
        var (all, overview) = (
            string.Concat(Pages.Select(page => File.ReadAllText(Repository.Path(page)))),
            File.ReadAllText(Repository.Path("docs/commands.md"))
        );
        var commands = Program
            .Root(new(TextWriter.Null, TextWriter.Null))
            .Subcommands.Where(command => !command.Hidden)
            .ToList();
        Assert.All(commands, command => Assert.Contains($"`{command.Name} ", overview));
        Assert.Equal(
            [],
            commands
                .SelectMany(command => command.Options)
                .Select(option => option.Name)
                .Distinct()
                .Where(name => !all.Contains(name))
        );
    }

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Assert.Equal(
            [],
            Pages
                .SelectMany(page =>
                    Link()
                        .Matches(File.ReadAllText(Repository.Path(page)))
                        .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
                )
                .Where(target => !Path.Exists(Repository.Path(target)))
        );

    [Fact]
    public void Every_anchor_leads_to_a_heading()
    {
        static IEnumerable<string> Anchors(string file) =>
            File.ReadLines(Repository.Path(file))
                .Where(line => line.StartsWith('#'))
                .Select(line => NotInAnchor().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant());
        var broken =
            from page in Pages
            from link in AnchoredLink().Matches(File.ReadAllText(Repository.Path(page)))
            let file = link.Groups[1].Value
            let target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), file)
            where !Anchors(target).Contains(link.Groups[2].Value)
            select $"{page}: {link.Value}";
        Assert.Empty(broken);
    }

    [GeneratedRegex(@"\]\(([^)#:]*)#([^)]*)\)")]
    private static partial Regex AnchoredLink();

    [GeneratedRegex(@"[^\w \-]")]
    private static partial Regex NotInAnchor();

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\(([^)#:]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
