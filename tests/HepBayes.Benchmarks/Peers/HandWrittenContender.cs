namespace HepBayes.Benchmarks.Peers;

/// <summary>
/// A program written for china-hbv alone, run as two processes. It takes PROPOSALS SEED THIN, and prints the second
/// half of its chains as logits of the nine bounded unknowns and the logarithm of the noise.
/// </summary>
internal sealed class HandWrittenContender(
    string key,
    Func<Bench, (string Name, string[] Command)> prepare,
    long proposals,
    int thin,
    int chains
) : Contender(key, Problem.ChinaHbv)
{
    private static readonly (string Name, double Low, double High)[] Bounds =
    [
        ("beta1", 0.95, 20.49),
        ("beta2", 0.95, 20.49),
        ("sigma1", 0, 3),
        ("gamma3", 0, 1),
        ("q1", 0, 1),
        ("alpha", 0, 1),
        ("init_S", 0, 1),
        ("init_L", 0, 1),
        ("init_I1", 0, 1),
    ];

    private string[] command;

    /// <summary>Proposals for an effective draw in a far longer run, which a short run's ESS overstates.</summary>
    private double LongRunCost { get; init; } = double.PositiveInfinity;

    public static HandWrittenContender Cpp() =>
        new("cpp", PrepareCpp, proposals: 2_000_000, thin: 50, chains: 1) { LongRunCost = 2316 };

    public static HandWrittenContender Emcee() =>
        new("emcee", PrepareEmcee, proposals: 120_000, thin: 2, chains: 24) { IsSlow = true };

    public static HandWrittenContender DeSolve() =>
        new("desolve", PrepareDeSolve, proposals: 60_000, thin: 10, chains: 1) { IsSlow = true };

    public override string Prepare(Bench bench)
    {
        (var name, command) = prepare(bench);
        return name;
    }

    public override Trial Run(Bench bench, int seed)
    {
        var each = bench.Scaled(proposals);
        string[] Process(int index) => [.. command, Bench.Text(each), Bench.Text((2 * seed) + index), Bench.Text(thin)];
        var timing = bench.Time(Process(0), Process(1));
        var rows = Trial.Rows(timing.Outputs.SelectMany(output => output.Trim().Split('\n')));
        var draws = Bounds
            .Index()
            .ToDictionary(
                bound => bound.Item.Name,
                bound =>
                    Array.ConvertAll(rows, row =>
                        double.Lerp(bound.Item.Low, bound.Item.High, 1 / (1 + Math.Exp(-row[bound.Index])))
                    )
            );
        draws["noise"] = Array.ConvertAll(rows, row => Math.Exp(row[^1]));
        draws["R0"] = [.. Enumerable.Range(0, rows.Length).Select(i => R0(name => draws[name][i]))];
        var trial = new Trial(timing, draws, 2 * chains, each);
        return trial with { Credit = 2 * Math.Max(1, each / LongRunCost / trial.Ess) };
    }

    /// <summary>The closed form that china-hbv.stan also uses.</summary>
    private static double R0(Func<string, double> value)
    {
        var (beta1, beta2, sigma1, gamma3, alpha) = (
            value("beta1"),
            value("beta2"),
            value("sigma1"),
            value("gamma3"),
            value("alpha")
        );
        var susceptible = 0.0121 * (0.1 + (0.00693 * 0.145)) / ((0.10693 * (gamma3 + 0.00693)) - (0.1 * gamma3));
        var unknown = sigma1 * (beta1 + (0.64 * value("q1") / (0.00893 + alpha) * (beta1 + (alpha * beta2 / 0.03393))));
        var known = (6 - sigma1) * beta2 * (1 + (0.64 * 0.0885 / 0.03393));
        return susceptible * (unknown + known) / (6.00693 * 4.00693);
    }

    private static (string, string[]) PrepareCpp(Bench bench)
    {
        var program = bench.NewPath();
        Bench.Run("g++", "-O3", "-march=native", "-o", program, Bench.Peer("scalar_am.cpp"));
        return ($"Scalar C++, g++ {Bench.Run("g++", "-dumpfullversion").Trim()}", [program]);
    }

    private static (string, string[]) PrepareEmcee(Bench bench)
    {
        const string debianPython = "/usr/bin/python3";
        var name = Bench.Run(
            debianPython,
            "-c",
            "import emcee, scipy; print('emcee', emcee.__version__, 'on SciPy', scipy.__version__)"
        );
        return (name.Trim(), ["env", "OMP_NUM_THREADS=1", debianPython, Bench.Peer("emcee_scipy.py")]);
    }

    private static (string, string[]) PrepareDeSolve(Bench bench) =>
        (
            Bench.Run("Rscript", "-e", "cat('R deSolve', format(packageVersion('deSolve')))"),
            ["env", "OMP_NUM_THREADS=1", "Rscript", Bench.Peer("desolve_am.R")]
        );
}
