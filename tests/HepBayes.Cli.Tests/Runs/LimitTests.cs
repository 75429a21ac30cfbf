using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>Real processes, whose heap is capped at 1 GB.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Workspace work = new();

    [Theory]
    [InlineData("tokens", "more than 100000 names, numbers and signs")]
    [InlineData("bytes", "larger than the limit of 4 MB")]
    [InlineData("states", "more than 20000 states")]
    [InlineData("observations", "observes more than 50000 values")]
    [InlineData("rows by states", "multiplied by the states, are past the limit")]
    public void A_study_past_a_limit_is_refused_by_name(string limit, string message)
    {
        static string Repeat(int count, Func<int, string> line) =>
            string.Concat(Enumerable.Range(0, count).Select(line));
        work.Write("half.hb", new string('#', 3 << 20));
        work.Write("counts.csv", "time,cases\n" + Repeat(limit == "observations" ? 50_001 : 2000, i => $"{i},1\n"));
        work.Write(
            "big.hb",
            "use \"decay.hb\"\n"
                + limit switch
                {
                    "tokens" => "let a = gamma" + Repeat(2_000_000, _ => "*I"),
                    "bytes" => "use \"half.hb\"\n" + work.Read("half.hb"),
                    "observations" => "",
                    _ => Repeat(limit == "states" ? 20_001 : 600, i => $"state X{i} = 1\nX{i}' = -X{i}\n"),
                }
        );
        var result = Command.Run(
            Launcher[0],
            [Launcher[1], "fit", "big.hb"],
            work.Folder,
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "0x40000000" }
        );
        Refused("HB115", result);
        Assert.Contains(message, result.Error);
        Assert.False(Directory.Exists(work.Path("runs")));
    }

    public void Dispose() => work.Dispose();
}
