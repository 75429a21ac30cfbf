using System.CommandLine;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal);
        var times = new TimeOptions("The last time: a number or a date", "An expression to add as a column");
        var scenario = new Option<string[]>("--scenario")
        {
            Description = "A scenario to apply; several, or all, give a curve each",
            HelpName = "name",
        };
        var vary = new Option<string>("--vary")
        {
            Description = "A curve for each value: name=a,b,c or name=from:to:n",
            HelpName = "name=values",
        };
        var command = options.AddTo(
            times.AddTo(new("simulate", "Solve the model at its default values, and print CSV") { scenario, vary })
        );
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var study = input.AtMedians(terminal);
            var view = new SimulationView(
                Simulation.Run(
                    study,
                    new(times.End(parsed, study)!.Value)
                    {
                        Every = times.Every(parsed),
                        Extra = Output.ParseExtra(study.Model, times.Expressions(parsed)),
                        Scenarios = parsed.GetValue(scenario) is { Length: > 0 } names
                            ? Scenarios.Named(study, names)
                            : [null],
                        Family = parsed.GetValue(vary) is { } text
                            ? ParameterValues.ParseFamily(study.Model, text)
                            : null,
                    }
                )
            );
            terminal.Warn(view.Warnings);
            if (options.WantsJson(parsed))
            {
                terminal.Print(view.Findings(), asJson: true);
            }
            else
            {
                CsvOutput.Write(terminal.Output, view.Header, view.Rows);
            }

            if (options.NamesFolder(parsed))
            {
                options.Save(parsed, input, view.Findings());
            }

            return ExitCode.Done;
        });
        return command;
    }
}
