using System.Text.Json.Nodes;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Commands;

public sealed class TableNotesTests
{
    [Fact]
    public void FitTellsWhatWasSkippedReorderedAndAssumed()
    {
        using var scratch = new Scratch();
        scratch.Write("d.csv", "year,cases\n2020*,17 p\n2018,14\n2019,19\nTotal,50\n");
        var study = scratch.Write(
            "m.hb",
            "state X = 0\nflow f: -> X = k\nk ~ gamma(2, "
                + "0.1)\ndata \"d.csv\" by year\nobserve cases ~ poisson(total(f))"
        );

        var printed = Run("fit", study, "--out", scratch.Path("run")).Succeeded().ReplaceLineEndings(" ");

        var saved = JsonNode.Parse(File.ReadAllText(scratch.Path("run/run.json")));
        string[] outlets =
        [
            printed,
            $"{saved["notes"]}{saved["warnings"]}",
            File.ReadAllText(scratch.Path("run/report.html")),
        ];
        foreach (
            var words in (string[])
                ["Skipped row 5: totals", "put in time order", "Marks on times", "without their flags"]
        )
        {
            Assert.All(outlets, text => Assert.Contains(words, text));
        }
    }
}
