using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using HepBayes.Benchmarks.Peers;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using static System.FormattableString;

namespace HepBayes.Benchmarks.Jobs;

/// <summary>
/// Times a model of 15 stages against its number of cells: compiling it, one solve beside a loop in C++, and the whole
/// of <c>check</c>. The two solvers must agree.
/// </summary>
internal static class CellsCommand
{
    private const int Rounds = 30;
    private const int SolvesInRound = 10;
    private const double End = 50;

    public static Command Create()
    {
        var executable = new Option<FileInfo>("--hepbayes")
        {
            Description = "The command to time. Default: this checkout's.",
        };
        var command = new Command("cells", "Times a grouped model against its cells, and beside C++.") { executable };
        command.SetAction(given =>
        {
            using var scratch = new Scratch();
            var bench = new Bench("0,1", 1, scratch.Folder, scratch);
            var hepbayes = given.GetValue(executable)?.FullName ?? HepBayesContender.Publish(bench.NewPath());
            Console.WriteLine(
                "| Ages | Regions | States | Compile, CPU s | Solve, ms | C++, ms | Ratio | `check`, CPU s | Peak MB |"
            );
            Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
            foreach (var (ages, regions) in new[] { (10, 1), (100, 1), (66, 1), (66, 10) })
            {
                Row(bench, hepbayes, ages, regions);
            }
        });
        return command;
    }

    private static void Row(Bench bench, string hepbayes, int ages, int regions)
    {
        var text = File.ReadAllText(Bench.Peer("stages.hb"))
            .Replace("0 to 99", Invariant($"0 to {ages - 1}"))
            .Replace("= r1", "= " + string.Join(", ", Enumerable.Range(1, regions).Select(i => Invariant($"r{i}"))));
        var path = bench.Scratch.Write("stages.hb", text);
        var model = StudyLoader.Load(path).Model;
        var carriers = StudyLoader.ParseExpression(model, "sum(C)", Setting.Expressions);

        var before = Environment.CpuUsage.TotalTime;
        var options = new SolverOptions { Width = LaneWidth.Single };
        var simulator = new Simulator(model, [model.Get("beta")], [Readout.At([carriers], [End])], options);
        var compiling = (Environment.CpuUsage.TotalTime - before).TotalSeconds;

        // The peer gets the better of the two vector widths. The sides take turns, and count their quickest solve.
        string[] peers = [Peer(bench, ages, regions, 256), Peer(bench, ages, regions, 512)];
        var (ours, theirs, found) = (double.PositiveInfinity, double.PositiveInfinity, new double[1]);
        for (var round = 0; round < Rounds; round++)
        {
            // Where memory happens to lie changes the time by a tenth, so each round has its own, as the peer's has.
            var solver = simulator.CreateSolver();
            for (var solve = 0; solve < SolvesInRound; solve++)
            {
                var start = Stopwatch.GetTimestamp();
                solver.Solve([0.3], found, 1);
                ours = Math.Min(ours, Stopwatch.GetElapsedTime(start).TotalSeconds);
            }

            foreach (var printed in peers.Select(peer => Numbers(Bench.Run(peer, Bench.Text(SolvesInRound)))))
            {
                theirs = Math.Min(theirs, printed[0]);
                if (!(Math.Abs((found[0] / printed[2]) - 1) < 1e-6))
                {
                    throw new InvalidOperationException(
                        Invariant($"We find {found[0]} carriers, and C++ {printed[2]}.")
                    );
                }
            }
        }

        var report = bench.NewPath();
        Bench.Run("time", "-f", "%U %S %M", "-o", report, hepbayes, "check", path);
        var check = Numbers(File.ReadAllText(report));
        Console.WriteLine(
            Invariant($"| {ages} | {regions} | {model.States.Count:N0} | {compiling:F2} | {1e3 * ours:F2} ")
                + Invariant($"| {1e3 * theirs:F2} | {ours / theirs:F2} | {check[0] + check[1]:F1} ")
                + Invariant($"| {check[2] * 1024 / 1e6:F0} |")
        );
    }

    private static string Peer(Bench bench, int ages, int regions, int bits)
    {
        var program = bench.NewPath();
        var flags = Invariant(
            $"-O3 -march=native -fopenmp-simd -mprefer-vector-width={bits} -DAGES={ages} -DREGIONS={regions}"
        );
        Bench.Run(["g++", .. flags.Split(' '), "-o", program, Bench.Peer("stages.cpp")]);
        return program;
    }

    private static double[] Numbers(string line) =>
        Array.ConvertAll(line.Trim().Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
}
