using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Benchmarks.Peers;
using HepBayes.Statistics;
using static System.FormattableString;

namespace HepBayes.Benchmarks.Jobs;

/// <summary>
/// Times the commands that users wait for, as whole processes on two cores. A command that fails or does not converge
/// ends the run.
/// </summary>
internal sealed class JobsCommand(Bench bench, string hepbayes, int seeds)
{
    public static IEnumerable<Command> Create() =>
        [
            Create("jobs", "Times everyday commands.", 5, jobs => jobs.Everyday()),
            Create("sizes", "Times fits against the number of states and of unknowns.", 1, jobs => jobs.Sizes()),
        ];

    private static Command Create(string name, string description, int usualSeeds, Action<JobsCommand> run)
    {
        var executable = new Option<FileInfo>("--hepbayes")
        {
            Description = "The command to time. Default: this checkout's.",
        };
        var seeds = new Option<int>("--seeds")
        {
            Description = "Runs of each job.",
            DefaultValueFactory = _ => usualSeeds,
        };
        var command = new Command(name, description) { executable, seeds };
        command.SetAction(given =>
        {
            using var scratch = new Scratch();
            var bench = new Bench("0,1", 1, scratch.Folder, scratch);
            run(
                new(
                    bench,
                    given.GetValue(executable)?.FullName ?? HepBayesContender.Publish(bench.NewPath()),
                    given.GetValue(seeds)
                )
            );
        });
        return command;
    }

    private static double Median(IEnumerable<double> values) => Quantiles.Of([.. values], 0.5)[0];

    private void Everyday()
    {
        Console.WriteLine("| Command | Median s | Slowest s | Peak MB |\n|---|---|---|---|");
        foreach (var study in Language.SourceFile.BuiltInStudies)
        {
            Row($"fit {study}", seeded: true);
        }

        Row("fit china-hbv --ess 10000 --no-report --threads 1", seeded: true);
        Row("fit china-hbv --ess 10000 --no-report --threads 2", seeded: true);
        Row("r0 china-hbv");
        Row("check china-hbv");
        Row("lsq xinjiang-hbv", seeded: true);
        Row("sensitivity china-hbv --to 2052 --samples 10000", seeded: true);
        var run = bench.NewPath();
        Bench.Run(hepbayes, "fit", "china-hbv", "--out", run, "--no-report");
        Row("forecast RUN --to 2063 --draws 4000", seeded: true, ("RUN", run));
        var byAge = bench.NewPath();
        Bench.Run(hepbayes, "fit", "china-hbv-age", "--out", byAge, "--no-report");
        Row("forecast AGE_RUN --scenario all", seeded: true, ("AGE_RUN", byAge));
        Row("batch china-hcv --each year", seeded: true);
        if (Environment.GetEnvironmentVariable("HEPBAYES_REFERENCE_DIR") is not null)
        {
            bench.Scratch.Write(
                "provinces.csv",
                File.ReadAllBytes(Bench.Reference("data/china_provinces_hbv_annual.csv"))
            );
            Row(
                "batch provinces.hb --each province",
                seeded: true,
                (
                    "provinces.hb",
                    bench.Scratch.Write("provinces.hb", File.ReadAllBytes(Repository.Path("examples/provinces.hb")))
                )
            );
        }
    }

    /// <param name="seeded">Whether the command takes a seed. Those that do also save their figures.</param>
    private void Row(string line, bool seeded = false, (string Word, string Path) file = default)
    {
        string[] words = [hepbayes, .. line.Split(' ').Select(word => word == file.Word ? file.Path : word)];
        var timings = Enumerable
            .Range(1, seeds)
            .Select(seed =>
                bench.Time(seeded ? [.. words, "--seed", Bench.Text(seed), "--out", bench.NewPath()] : words)
            )
            .ToList();
        Console.WriteLine(
            Invariant($"| `{line}` | {Median(timings.Select(t => t.Seconds)):F2} | {timings.Max(t => t.Seconds):F2} |")
                + Invariant($" {timings.Max(t => t.PeakMegabytes):F0} |")
        );
    }

    private void Sizes()
    {
        Console.WriteLine(
            "| Age groups | States | Unknowns | Rows | Seconds | Proposals, millions | Effective draws a second |"
                + " Peak MB |\n|---|---|---|---|---|---|---|---|"
        );
        foreach (var (groups, unknowns) in new[] { (1, 10), (4, 10), (16, 10), (4, 20), (4, 40) })
        {
            var study = AgeGroups.Write(bench.Scratch, groups, unknowns);
            var runs = Enumerable
                .Range(1, seeds)
                .Select(seed =>
                    bench.Time([
                        hepbayes,
                        "fit",
                        study,
                        "--seed",
                        Bench.Text(seed),
                        "--out",
                        bench.NewPath(),
                        "--no-report",
                        "--json",
                    ])
                )
                .Select(timing => (Timing: timing, Result: JsonNode.Parse(timing.Outputs[0])))
                .ToList();
            var proposals =
                Median(runs.Select(r => r.Result["proposals"].AsObject().Sum(phase => (double)phase.Value))) / 1e6;
            var rate = Median(
                runs.Select(r =>
                    r.Result["summary"]
                        .AsObject()
                        .Min(q => Math.Min((double)q.Value["ess_bulk"], (double)q.Value["ess_tail"])) / r.Timing.Seconds
                )
            );
            Console.WriteLine(
                Invariant($"| {groups} | {7 * groups} | {unknowns} | {11 * groups} |")
                    + Invariant($" {Median(runs.Select(r => r.Timing.Seconds)):F1} | {proposals:F2} | {rate:F0} |")
                    + Invariant($" {runs.Max(r => r.Timing.PeakMegabytes):F0} |")
            );
        }
    }
}
