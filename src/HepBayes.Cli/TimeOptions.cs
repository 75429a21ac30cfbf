using System.CommandLine;
using HepBayes.Language;

namespace HepBayes.Cli;

/// <summary>The options of commands that follow a model over time.</summary>
/// <param name="end">The help for <c>--to</c>.</param>
/// <param name="expression">The help for <c>--of</c>.</param>
internal sealed class TimeOptions(string end, string expression, bool required = true)
{
    private readonly Option<string> to = new("--to")
    {
        Description = end,
        Required = required,
        HelpName = "t",
    };
    private readonly Option<string[]> of = new("--of")
    {
        Description = expression + "; may be repeated",
        HelpName = "expr",
    };
    private readonly Option<double> every = Options.WithoutDefault(
        Options.Number("--every", "The time between values [default: a round step]", 1, 1e-300, 1e300)
    );

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([to, every, of], command.Add);
        return command;
    }

    /// <summary>Null if it is not required and was not given.</summary>
    public double? End(ParseResult parsed, StudyDefinition study) =>
        parsed.GetValue(to) is { } text ? study.TimeOf(new(text, new("--to"))) : null;

    public double? Every(ParseResult parsed) => parsed.GetResult(every) is null ? null : parsed.GetValue(every);

    public string[] Expressions(ParseResult parsed) => parsed.GetValue(of) ?? [];
}
