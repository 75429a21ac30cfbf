using System.CommandLine;
using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class ForecastCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal, "run") { FoldersAreRuns = true };
        var times = new TimeOptions(
            "The last time, and the label of the last period: a number or a date [default: the last target's]",
            "An expression to forecast as well, or a condition to give the probability of",
            required: false
        );
        var scenario = new Option<string[]>("--scenario")
        {
            Description = "A scenario to compare [default: all]; baseline for none",
            HelpName = "name",
        };
        var before = Options.Number(
            "--before",
            "Cases before the first row, with which running totals begin",
            0,
            0,
            1e300
        );
        var draws = Options.WithoutDefault(
            Options.Number("--draws", "The most draws to use [default: 4000, or 1000 above 32 states]", 1, 1, 1_000_000)
        );
        var seed = Options.Seed();
        var threads = Options.Threads();
        var command = options.AddTo(
            times.AddTo(
                new("forecast", "Carry a run, or a study without data, forward: scenarios, targets and value for money")
                {
                    scenario,
                    before,
                    draws,
                    seed,
                    threads,
                }
            )
        );
        var decisions = new DecisionOptions();
        decisions.AddTo(command, targetStandsAlone: false);
        command.SetAction(parsed =>
        {
            var warm = Task.Run(Figure.WarmUp);
            var input = options.Open(parsed);
            var study = input.Study;
            int? asked = parsed.GetResult(draws) is null ? null : parsed.GetValue(draws);
            var count = asked ?? ForecastSettings.DefaultDraws(study.Model);
            var sets = input.Run is { } run
                ? ParameterSets.Of(study, run.Draws.Thinned(count))
                : ParameterSets.FromPriors(study, count, parsed.GetValue(seed));
            IReadOnlyList<Scenario> compared = parsed.GetValue(scenario) is { Length: > 0 } names
                ? [.. Scenarios.Named(study, names).OfType<Scenario>()]
                : study.Scenarios;
            var (end, lever) = (times.End(parsed, study), decisions.Lever(parsed, study));
            var valuation = decisions.Valuation(parsed, study, compared, end);
            var settings = new ForecastSettings(end ?? lever?.Target.By ?? ForecastSettings.DefaultEnd(study.Targets))
            {
                Every = times.Every(parsed),
                Extra = Output.ParseExtra(study.Model, times.Expressions(parsed)),
                Scenarios = compared,
                Before = parsed.GetValue(before),
                Draws = asked,
                Seed = parsed.GetValue(seed),
                Threads = parsed.GetValue(threads),
            };
            var findings = ForecastView.Of(
                Forecaster.Run(study, sets, settings),
                lever is null ? null : Effort.Of(study, sets, compared, lever, settings),
                valuation is null ? null : CostEffectiveness.Of(study, sets, compared, valuation, settings)
            );
            warm.GetAwaiter().GetResult();
            return options.Deliver(parsed, input, findings);
        });
        return command;
    }
}
