using System.CommandLine;
using System.ComponentModel;

namespace HepBayes.Benchmarks.Peers;

internal static class PeersCommand
{
    private static readonly Option<string[]> Only = new("--only")
    {
        Description = "The contenders to run.",
        AllowMultipleArgumentsPerToken = true,
    };
    private static readonly Option<FileInfo> Executable = new("--hepbayes")
    {
        Description = "The command to time. Default: this checkout's.",
    };
    private static readonly Option<int> Seeds = WithDefault("--seeds", 5, "Runs of each contender.");
    private static readonly Option<int> SlowSeeds = WithDefault(
        "--slow-seeds",
        3,
        "Runs of the contenders that take minutes."
    );
    private static readonly Option<double> Budget = WithDefault(
        "--budget",
        1.0,
        "Multiplies every peer's amount of work."
    );
    private static readonly Option<string> Cores = WithDefault(
        "--cores",
        "0,1",
        "The two cores that everything runs on."
    );
    private static readonly Option<string> Cache = WithDefault(
        "--cache",
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "hepbayes-peers"),
        "Where compiled Stan models are kept."
    );

    public static Command Create()
    {
        Only.AcceptOnlyFromAmong([.. Contenders(null).Select(contender => contender.Key)]);
        var command = new Command(
            "peers",
            "Races HepBayes against other samplers, as whole processes on the same two cores."
        )
        {
            Only,
            Executable.AcceptExistingOnly(),
            Seeds,
            SlowSeeds,
            Budget,
            Cores,
            Cache,
        };
        command.SetAction(Run);
        return command;
    }

    private static Contender[] Contenders(Lazy<string> executable) =>
        [
            new HepBayesContender("hepbayes", Problem.ChinaHbv, executable),
            new HepBayesContender("hepbayes-256", Problem.ChinaHbv, executable, vectorBits: 256),
            HandWrittenContender.Cpp(),
            new StanContender("stan", Problem.ChinaHbv, warmup: 500, draws: 500) { IsSlow = true },
            HandWrittenContender.Emcee(),
            HandWrittenContender.DeSolve(),
            new HepBayesContender("hepbayes-lv", Problem.LotkaVolterra, executable),
            new StanContender("stan-lv", Problem.LotkaVolterra, warmup: 500, draws: 1500),
            new HepBayesContender("hepbayes-hier31", Problem.Hier31, executable),
            NutsContender.Hier31(),
            new StanContender("stan-hier31", Problem.Hier31, warmup: 500, draws: 8000),
            new HepBayesContender("hepbayes-rw50", Problem.Rw50, executable),
            NutsContender.Rw50(),
            new StanContender("stan-rw50", Problem.Rw50, warmup: 1000, draws: 1000) { IsSlow = true },
            new HepBayesContender("hepbayes-pooled", Problem.Pooled, executable),
            new StanContender("stan-pooled", Problem.Pooled, warmup: 500, draws: 500) { IsSlow = true },
        ];

    /// <summary>Exits with 1 if a contender could not run, or if HepBayes missed a reference.</summary>
    private static int Run(ParseResult given)
    {
        using var scratch = new Scratch();
        var bench = new Bench(
            given.GetValue(Cores),
            given.GetValue(Budget),
            Directory.CreateDirectory(given.GetValue(Cache)).FullName,
            scratch
        );
        var executable = new Lazy<string>(() =>
            given.GetValue(Executable)?.FullName ?? HepBayesContender.Publish(bench.NewPath())
        );
        var chosen = Contenders(executable)
            .Where(contender => given.GetValue(Only) is not [_, ..] only || only.Contains(contender.Key))
            .ToList();
        var standings = new List<Standing>();
        foreach (var contender in chosen)
        {
            try
            {
                standings.Add(Standing.Measure(contender, bench, given.GetValue(contender.IsSlow ? SlowSeeds : Seeds)));
            }
            catch (Exception error) when (error is IOException or Win32Exception)
            {
                Console.Error.WriteLine($"{contender.Key} could not run: {error.Message}");
            }
        }

        Scoreboard.Print(standings, bench);
        return
            standings.Count < chosen.Count
            || standings.Any(standing => standing is { Contender: HepBayesContender, Faults.Count: > 0 })
            ? 1
            : 0;
    }

    private static Option<T> WithDefault<T>(string name, T value, string description) =>
        new(name) { Description = description, DefaultValueFactory = _ => value };
}
