namespace HepBayes.Benchmarks.Peers;

/// <summary>Hand-written NUTS in C++, as two processes of four chains. It prints its scales as logarithms.</summary>
/// <param name="model">The program's name for the model, and its size.</param>
/// <param name="names">The unknowns in the program's order. The first <paramref name="scales"/> are scales.</param>
internal sealed class NutsContender(string key, Problem problem, string[] model, string[] names, int scales, int draws)
    : Contender(key, problem)
{
    private const int Chains = 8;

    private string program;
    private string data;

    public static NutsContender Hier31() =>
        new(
            "nuts-hier31",
            Problem.Hier31,
            ["hier", "31"],
            [
                "sigma",
                "tau_a",
                "tau_b",
                "mu_a",
                "mu_b",
                .. Enumerable.Range(0, 31).SelectMany(g => new[] { $"a{g}", $"b{g}" }),
            ],
            scales: 3,
            draws: 2500
        );

    public static NutsContender Rw50() =>
        new(
            "nuts-rw50",
            Problem.Rw50,
            ["rw", "50"],
            ["step", "lI0", .. Enumerable.Range(0, 50).Select(week => $"b{week}")],
            scales: 1,
            draws: 1000
        );

    public override string Prepare(Bench bench)
    {
        program = bench.NewPath();
        Bench.Run("g++", "-O3", "-march=native", "-o", program, Bench.Peer("scalar_nuts.cpp"));
        var rows = Trial.Rows(File.ReadLines(Bench.Reference(Path.ChangeExtension(Problem.File, "csv"))).Skip(1));
        var byColumn = Enumerable.Range(1, rows[0].Length - 1).SelectMany(column => rows.Select(row => row[column]));
        data = bench.NewPath();
        File.WriteAllLines(data, byColumn.Select(value => FormattableString.Invariant($"{value:R}")));
        return $"Hand-written NUTS, g++ {Bench.Run("g++", "-dumpfullversion").Trim()}";
    }

    public override Trial Run(Bench bench, int seed)
    {
        string[] Process(int index) =>
            [program, .. model, Bench.Text(bench.Scaled(draws)), data, Bench.Text((2 * seed) + index)];
        var timing = bench.Time(Process(0), Process(1));
        var rows = Trial.Rows(timing.Outputs.SelectMany(output => output.Trim().Split('\n')));
        double[] Column(int i) => Array.ConvertAll(rows, row => i < scales ? Math.Exp(row[i]) : row[i]);
        return new(
            timing,
            names.Index().ToDictionary(name => name.Item, name => Column(name.Index)),
            Chains,
            double.NaN
        );
    }
}
