using HepBayes.Tests.Inference;

namespace HepBayes.Benchmarks.Peers;

/// <summary>A posterior that contenders are raced on.</summary>
internal sealed record Problem(string Name, Func<ReferencePosterior> Reference)
{
    public static Problem ChinaHbv { get; } = new("china-hbv", () => ReferencePosterior.ChinaHbv);

    public static Problem LotkaVolterra { get; } =
        new("lotka-volterra", () =>
            ReferencePosterior.Read(Bench.Reference("outside/lotka_volterra/reference.json"), "parameters", 10_000)
        );
}

/// <summary>One program on one problem.</summary>
internal abstract class Contender(string key, Problem problem)
{
    /// <summary>Its name on the command line.</summary>
    public string Key => key;

    public Problem Problem => problem;

    /// <summary>Too slow for the full number of seeds.</summary>
    public bool IsSlow { get; init; }

    /// <summary>Compiles what is needed, off the clock, and returns the name for the table, with versions.</summary>
    public abstract string Prepare(Bench bench);

    public abstract Trial Run(Bench bench, int seed);
}
