using System.Text.Json;

namespace HepBayes.Benchmarks.Peers;

/// <summary>`hepbayes fit --no-report`, from start-up to the last file written.</summary>
internal sealed class HepBayesContender(string key, Problem problem, Lazy<string> executable, int? vectorBits = null)
    : Contender(key, problem)
{
    private string study = problem.Name;

    /// <summary>Publishes the checkout's command, and returns its path.</summary>
    public static string Publish(string folder)
    {
        Bench.Run(
            "dotnet",
            "publish",
            Repository.Path("src/HepBayes.Cli"),
            "-c",
            "Release",
            "-p:Precompile=true",
            "-o",
            folder
        );
        return new[] { "hepbayes", "HepBayes.Cli" }.Select(name => Path.Combine(folder, name)).First(File.Exists);
    }

    public override string Prepare(Bench bench)
    {
        study = Problem.File is null ? study : Bench.Reference(Problem.File);
        if (Problem == Problem.LotkaVolterra)
        {
            bench.Scratch.Write("data.csv", File.ReadAllBytes(Bench.Reference("outside/lotka_volterra/data.csv")));
            study = bench.Scratch.Write("lotka-volterra.hb", File.ReadAllBytes(Bench.Peer("lotka-volterra.hb")));
        }

        Bench.Run(executable.Value, "--version");
        return vectorBits is null ? "HepBayes" : $"HepBayes, {vectorBits}-bit vectors";
    }

    public override Trial Run(Bench bench, int seed)
    {
        var folder = bench.NewPath();
        string[] prefix = vectorBits is { } bits ? ["env", $"HEPBAYES_VECTOR_BITS={bits}"] : [];
        var timing = bench.Time([
            [
                .. prefix,
                executable.Value,
                "fit",
                study,
                "--out",
                folder,
                "--seed",
                Bench.Text(seed),
                "--ess",
                Bench.Text(Problem.Ess),
                "--no-report",
            ],
        ]);
        using var run = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "run.json")));
        var proposals = run.RootElement.GetProperty("proposals").GetProperty("sampling").GetDouble();
        return Trial.FromCsv(timing, Path.Combine(folder, "draws.csv"), proposals);
    }
}
