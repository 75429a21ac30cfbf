using System.CommandLine;
using HepBayes.Inference.LeastSquares;

namespace HepBayes.Cli;

/// <summary>The options of the commands that report least squares.</summary>
internal sealed class SearchOptions
{
    private static readonly LeastSquaresSettings Default = new();

    private readonly Option<string> on = On();
    private readonly Option<int> refits = Bootstrap(Default.Refits),
        threads = Options.Threads();
    private readonly Option<int> starts = Options.Number(
        "--starts",
        "Starting points for the least-squares search",
        Default.Starts,
        1,
        5000
    );
    private readonly Option<long> seed = Options.Seed();

    public static Option<string> On() =>
        Options.Choice("--on", "What least squares fits; totals are running totals", Criteria.Words);

    public static Option<int> Bootstrap(int byDefault) =>
        Options.Number("--bootstrap", "Bootstrap refits; 0 for none", byDefault, 0, 100_000);

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([on, refits, starts, seed, threads], command.Add);
        return command;
    }

    public Criterion Criterion(ParseResult parsed) => Criteria.Parse(parsed.GetRequiredValue(on));

    public LeastSquaresSettings Read(ParseResult parsed, IProgress<ProgressUpdate> progress) =>
        new()
        {
            Seed = parsed.GetValue(seed),
            Starts = parsed.GetValue(starts),
            Refits = parsed.GetValue(refits),
            Threads = parsed.GetValue(threads),
            Progress = progress,
        };
}
