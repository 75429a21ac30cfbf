using System.Diagnostics;
using System.Globalization;

namespace HepBayes.Benchmarks.Peers;

/// <summary>
/// Whole processes that ran side by side: the time until the last ended, the largest one's peak memory, and what each
/// printed.
/// </summary>
internal sealed record Timing(double Seconds, double PeakMegabytes, string[] Outputs);

/// <summary>Where and how contenders run.</summary>
/// <param name="Cores">Two cores, as taskset takes them.</param>
/// <param name="Budget">Multiplies every peer's amount of work.</param>
/// <param name="Cache">A folder for what is compiled once.</param>
/// <param name="Scratch">A folder for what is thrown away.</param>
internal sealed record Bench(string Cores, double Budget, string Cache, Scratch Scratch)
{
    public static string Peer(string file) => Repository.Path(Path.Combine("tests", "peers", file));

    public static string Reference(string relative) =>
        Path.Combine(
            Environment.GetEnvironmentVariable("HEPBAYES_REFERENCE_DIR")
                ?? throw new IOException("HEPBAYES_REFERENCE_DIR is not set."),
            relative
        );

    public static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Runs a command off the clock, and returns what it printed.</summary>
    public static string Run(params string[] command) => Finish(command).GetAwaiter().GetResult();

    public long Scaled(long amount) => (long)Math.Ceiling(amount * Budget);

    public string NewPath() => Scratch.Path(Path.GetRandomFileName());

    public Timing Time(params string[][] commands)
    {
        var reports = Array.ConvertAll(commands, _ => NewPath());
        var clock = Stopwatch.StartNew();
        var running = commands.Select(
            (command, i) => Finish(["taskset", "-c", Cores, "time", "-f", "%M", "-o", reports[i], .. command])
        );
        var outputs = Task.WhenAll(running).GetAwaiter().GetResult();
        var seconds = clock.Elapsed.TotalSeconds;
        return new(
            seconds,
            reports.Max(report => double.Parse(File.ReadAllText(report), CultureInfo.InvariantCulture)) * 1024 / 1e6,
            outputs
        );
    }

    private static async Task<string> Finish(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? await output
            : throw new IOException(
                $"`{string.Join(' ', command)}` ended with code {process.ExitCode}.\n{await output}\n{await error}"
            );
    }
}
