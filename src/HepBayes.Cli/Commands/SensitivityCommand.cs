using System.CommandLine;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class SensitivityCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal);
        var times = new TimeOptions(
            "Follow the states, or --of, over time to here",
            "What to analyse [default: R0]",
            required: false
        );
        var chosen = new Option<string[]>("--params")
        {
            Description = "The parameters to vary [default: all]",
            HelpName = "a,b,c",
        };
        var spread = Options.Number(
            "--spread",
            "The share of its value by which each is varied either way",
            SensitivitySettings.DefaultSpread,
            1e-6,
            1
        );
        var priors = new Option<bool>("--priors") { Description = "Vary the unknowns by their priors instead" };
        var ranges = new Option<string[]>("--range")
        {
            Description = "A range for one parameter; may be repeated",
            HelpName = "name=low:high",
        };
        var samples = Options.Number(
            "--samples",
            "Number of samples",
            SensitivitySettings.DefaultSamples,
            1,
            SensitivitySettings.MaxSamples
        );
        var scenario = new Option<string>("--scenario")
        {
            Description = "Analyse under this scenario",
            HelpName = "name",
        };
        var difference = new Option<bool>("--difference")
        {
            Description = "Analyse the scenario's difference from the baseline in --of",
        };
        var seed = Options.Seed();
        var threads = Options.Threads();
        var command = options.AddTo(
            times.AddTo(
                new("sensitivity", "Rank parameters by their PRCC over a Latin hypercube sample")
                {
                    chosen,
                    spread,
                    priors,
                    ranges,
                    samples,
                    scenario,
                    difference,
                    seed,
                    threads,
                }
            )
        );
        var decisions = new DecisionOptions();
        decisions.AddTo(command, targetStandsAlone: true);
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var warm =
                input.Run is not null || options.NamesFolder(parsed) ? Task.Run(Figure.WarmUp) : Task.CompletedTask;
            var study = input.AtMedians(terminal);
            var under = parsed.GetValue(scenario) is { } name ? Scenarios.One(study, name) : null;
            var end = times.End(parsed, study);
            var result = SensitivityAnalysis.Run(
                study,
                new()
                {
                    Of = times.Expressions(parsed),
                    End = end,
                    Scenario = under,
                    Difference = parsed.GetValue(difference),
                    Target = decisions.Target(parsed, study),
                    Lever = decisions.Lever(parsed, study),
                    Valuation = decisions.Valuation(parsed, study, under is null ? [] : [under], end),
                    Every = times.Every(parsed),
                    Parameters =
                    [
                        .. (parsed.GetValue(chosen) ?? []).SelectMany(list =>
                            list.Split(',', StringSplitOptions.TrimEntries)
                        ),
                    ],
                    Spread = parsed.GetValue(spread),
                    FromPriors = parsed.GetValue(priors),
                    Ranges =
                    [
                        .. (parsed.GetValue(ranges) ?? []).Select(text =>
                            ParameterValues.ParseRange(study.Model, text)
                        ),
                    ],
                    Samples = parsed.GetValue(samples),
                    Seed = parsed.GetValue(seed),
                    Threads = parsed.GetValue(threads),
                }
            );
            warm.GetAwaiter().GetResult();
            return options.Deliver(parsed, input, SensitivityView.Of(result));
        });
        return command;
    }
}
