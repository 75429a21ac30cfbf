using System.CommandLine;
using HepBayes.Sampling;

namespace HepBayes.Cli;

/// <summary>The options of every command that fits.</summary>
internal sealed class SamplerOptions(SamplerSettings? byDefault = null)
{
    private static readonly SamplerSettings Default = new();

    private readonly Option<long> seed = Options.Seed();
    private readonly Option<int> chains = Options.Number(
        "--chains",
        "Number of chains",
        (byDefault ?? Default).Chains,
        1,
        SamplerSettings.MaxChains
    );
    private readonly Option<string> kind = Options.Choice(
        "--sampler",
        "The kind of proposal",
        "auto",
        "mixture",
        "hamiltonian",
        "haario"
    );

    public Option<int> Ess { get; } =
        Options.Number(
            "--ess",
            "The bulk and tail effective sample size to reach",
            (byDefault ?? Default).Ess,
            1,
            int.MaxValue
        );

    public Option<int> Threads { get; } = Options.Threads();

    public Option<double> MaxTime { get; } =
        Options.Number(
            "--max-time",
            "Seconds after which to stop, converged or not",
            (byDefault ?? Default).MaxTime.TotalSeconds,
            0,
            1e8
        );

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([seed, Ess, chains, Threads, kind, MaxTime], command.Add);
        return command;
    }

    public SamplerSettings Read(ParseResult parsed) =>
        new()
        {
            Seed = parsed.GetValue(seed),
            Ess = parsed.GetValue(Ess),
            Chains = parsed.GetValue(chains),
            Threads = parsed.GetValue(Threads),
            Kind = Enum.Parse<SamplerKind>(parsed.GetValue(kind)!, ignoreCase: true),
            MaxTime = TimeSpan.FromSeconds(parsed.GetValue(MaxTime)),
        };
}
