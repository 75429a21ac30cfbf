using System.Text.Json.Nodes;
using HepBayes.Tests.Inference;

namespace HepBayes.Benchmarks.Peers;

/// <summary>A posterior that contenders are raced on.</summary>
internal sealed record Problem(string Name, Func<ReferencePosterior> Reference)
{
    /// <summary>Its study among the reference problems; null if it is built in or among the peers.</summary>
    public string File { get; init; }

    /// <summary>The ESS that HepBayes is asked for.</summary>
    public int Ess { get; init; } = 10_000;

    public static Problem Hier31 { get; } = OfTruth("hier31");

    public static Problem Rw50 { get; } = OfTruth("rw50") with { Ess = 2000 };

    /// <summary>Its reference is by quadrature, to about 2%.</summary>
    public static Problem Pooled { get; } =
        new("pooled", () =>
            new(
                [
                    .. from name in new[] { "typical", "spread", "noise" }
                    let values = Json("groups/pooled-quantiles.json")[name].AsArray()
                    from pair in values.Zip([0.025, 0.25, 0.5, 0.75, 0.975])
                    select new ReferenceQuantile(name, pair.Second, (double)pair.First, 0),
                ],
                2000
            )
        )
        {
            File = "groups/pooled.hb",
            Ess = 2000,
        };

    public static Problem ChinaHbv { get; } = new("china-hbv", () => ReferencePosterior.ChinaHbv);

    public static Problem LotkaVolterra { get; } =
        new("lotka-volterra", () =>
            ReferencePosterior.Read(Bench.Reference("outside/lotka_volterra/reference.json"), "parameters", 10_000)
        );

    private static JsonNode Json(string file) => JsonNode.Parse(System.IO.File.ReadAllText(Bench.Reference(file)));

    private static Problem OfTruth(string name)
    {
        ReferencePosterior Read()
        {
            var truth = Json($"faults/sampler/{name}.truth.json");
            var quantiles =
                from quantity in truth["q"].AsObject()
                from pair in quantity.Value.AsArray()
                select new ReferenceQuantile(quantity.Key, (double)pair[1], (double)pair[0], 0);
            return new([.. quantiles], (double)truth["n"]);
        }

        return new(name, Read) { File = $"faults/sampler/{name}.hb" };
    }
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
