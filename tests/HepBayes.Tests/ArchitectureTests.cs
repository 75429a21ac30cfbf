using System.Text.RegularExpressions;

namespace HepBayes.Tests;

public class ArchitectureTests
{
    /// <summary>The order is that of the table in docs/architecture.md.</summary>
    [Fact]
    public void A_folder_uses_only_those_above_it()
    {
        var folders = Regex
            .Matches(
                File.ReadAllText(Repository.Path("docs/architecture.md")),
                @"^\| `(\w+)` \|",
                RegexOptions.Multiline
            )
            .Select(row => row.Groups[1].Value)
            .ToList();
        Assert.Equal(
            folders.Order(),
            Directory
                .GetDirectories(Repository.Path("src/HepBayes"))
                .Select(Path.GetFileName)
                .Except(["bin", "obj"])
                .Order()
        );
        Assert.Equal(
            [],
            folders.SelectMany(
                (folder, i) =>
                    Directory
                        .GetFiles(Repository.Path("src/HepBayes/" + folder), "*.cs", SearchOption.AllDirectories)
                        .Where(file =>
                            folders
                                .Skip(i + 1)
                                .Any(later => Regex.IsMatch(File.ReadAllText(file), $@"HepBayes\.{later}\b"))
                        )
            )
        );
    }

    /// <summary>A whole command to paste is good advice from any front end, so it may have flags.</summary>
    [Fact]
    public void The_library_names_settings_and_not_flags() =>
        Assert.Equal(
            [],
            Directory
                .GetFiles(Repository.Path("src/HepBayes"), "*.cs", SearchOption.AllDirectories)
                .Where(file => !Path.GetFileName(file).StartsWith("Slurm", StringComparison.Ordinal))
                .SelectMany(File.ReadLines)
                .Where(line => Regex.IsMatch(line, @"""(.* )?--[a-z]") && !line.Contains("hepbayes"))
        );
}
