using System.CommandLine;
using HepBayes.Inference.LeastSquares;

namespace HepBayes.Cli;

/// <summary>The options of the commands that report least squares.</summary>
internal sealed class LeastSquaresOptions
{
    private static readonly LeastSquaresSettings Usual = new();

    private readonly Option<string> on = On();
    private readonly Option<int> refits = Bootstrap(Usual.Refits),
        threads = Options.Threads();
    private readonly Option<int> starts = Options.Number(
        "--starts",
        "Starting points for the least-squares search",
        Usual.Starts,
        1,
        5000
    );
    private readonly Option<long> seed = Options.Seed();

    public static Option<string> On() =>
        Options.Choice("--on", "What least squares fits; totals are running totals", Criteria.Words);

    public static Option<int> Bootstrap(int usual) =>
        Options.Number("--bootstrap", "Bootstrap refits; 0 for none", usual, 0, 100_000);

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([on, refits, starts, seed, threads], command.Add);
        return command;
    }

    public Criterion Criterion(ParseResult parsed) => Criteria.Parse(parsed.GetRequiredValue(on));

    public LeastSquaresSettings Read(ParseResult parsed, ProgressBar.Update progress) =>
        new()
        {
            Seed = parsed.GetValue(seed),
            Starts = parsed.GetValue(starts),
            Refits = parsed.GetValue(refits),
            Threads = parsed.GetValue(threads),
            Progress = (stage, fraction) => progress(stage, fraction),
        };
}
