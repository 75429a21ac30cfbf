using System.Globalization;
using System.Security.Cryptography;

namespace HepBayes.Benchmarks.Peers;

/// <summary>
/// Stan's NUTS through rstan. The compiled model is cached under a hash of its text, and compiling is never timed.
/// </summary>
internal sealed class StanContender(string key, Problem problem, int warmup, int draws) : Contender(key, problem)
{
    private string[] command;

    public override string Prepare(Bench bench)
    {
        var model = Bench.Peer(Problem.Name + ".stan");
        var hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(model)))[..12];
        command = ["Rscript", Bench.Peer("stan.R"), model, Path.Combine(bench.Cache, $"{Problem.Name}-{hash}.rds")];
        return $"Stan {LastLine(Bench.Run(command))} NUTS";
    }

    public override Trial Run(Bench bench, int seed)
    {
        var output = bench.NewPath();
        var timing = bench.Time([
            [.. command, Bench.Text(bench.Scaled(warmup)), Bench.Text(bench.Scaled(draws)), Bench.Text(seed), output],
        ]);
        var gradients = double.Parse(LastLine(timing.Outputs[0]), CultureInfo.InvariantCulture);
        return Trial.FromCsv(timing, output, gradients) with { Credit = (double)(warmup + draws) / draws };
    }

    private static string LastLine(string text) => text.Trim().Split('\n')[^1].Trim();
}
