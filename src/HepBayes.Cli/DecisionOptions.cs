using System.CommandLine;
using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Cli;

/// <summary>The options that ask what a target takes, and what scenarios cost and gain.</summary>
internal sealed class DecisionOptions
{
    private readonly Option<string> cost = Text("--cost", "expr", "A rate of spending, to sum over time");
    private readonly Option<string> effect = Text(
        "--effect",
        "expr",
        "A rate of gain, such as QALYs, to sum over time"
    );
    private readonly Option<double> discount = Options.Number(
        "--discount",
        "The yearly discount rate of both, such as 0.03",
        0.0,
        0,
        1
    );
    private readonly Option<double> willingness = Options.WithoutDefault(
        Options.Number("--willingness", "What a unit of effect is worth, for net benefits", 0, 0, 1e300)
    );
    private readonly Option<string> solve = Text("--solve", "name=low:high", "Find the value that just meets --for");
    private readonly Option<string> target = Text("--for", "target", "A target's name, or \"CONDITION by TIME\"");
    private readonly Option<string> from = Text(
        "--from",
        "t",
        "When --solve takes hold [default: the end of the data], and costs begin [default: the first scenario]"
    );

    /// <param name="targetStandsAlone">Whether <c>--for</c> means something without <c>--solve</c>.</param>
    public Command AddTo(Command command, bool targetStandsAlone)
    {
        Array.ForEach<Option>([cost, effect, discount, willingness, solve, target, from], command.Add);
        command.Validators.Add(result =>
        {
            bool Given(Option option) => result.GetResult(option) is { Implicit: false };
            void Needs(Option option, params Option[] any)
            {
                if (Given(option) && !any.Any(Given))
                {
                    result.AddError($"{option.Name} needs {string.Join(" or ", any.Select(one => one.Name))}.");
                }
            }

            Needs(cost, effect);
            Array.ForEach<Option>([effect, discount, willingness], option => Needs(option, cost));
            Needs(solve, target);
            Needs(target, targetStandsAlone ? target : solve);
            Needs(from, solve, cost);
        });
        return command;
    }

    public Target? Target(ParseResult parsed, StudyDefinition study) =>
        parsed.GetValue(target) is { } text ? Targets.Find(study, text) : null;

    public Lever? Lever(ParseResult parsed, StudyDefinition study) =>
        parsed.GetValue(solve) is { } range
            ? Analysis.Decisions.Lever.Parse(study, range, Target(parsed, study)!, From(parsed, study))
            : null;

    /// <param name="end">Null if the command was not told how far to go.</param>
    public Valuation? Valuation(
        ParseResult parsed,
        StudyDefinition study,
        IReadOnlyList<Scenario> scenarios,
        double? end
    )
    {
        if (parsed.GetValue(cost) is not { } spent)
        {
            return null;
        }

        var last = end
            ?? throw new InputException(
                ErrorCode.BadSetting,
                Setting.End.Place,
                $"Costs and effects need {Setting.End}.",
                "Say how far to sum them. The answer often turns on it."
            );
        return Analysis.Decisions.Valuation.Parse(
            study,
            spent,
            parsed.GetValue(effect)!,
            scenarios,
            From(parsed, study),
            last
        ) with
        {
            Discount = parsed.GetValue(discount),
            Willingness = parsed.GetResult(willingness) is null ? null : parsed.GetValue(willingness),
        };
    }

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    private double? From(ParseResult parsed, StudyDefinition study) =>
        parsed.GetValue(from) is { } text ? study.TimeOf(new(text, new(from.Name))) : null;
}
