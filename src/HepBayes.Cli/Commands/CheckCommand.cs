using System.CommandLine;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Trust;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal);
        var seed = Options.Seed();
        var command = options.AddTo(
            new("check", "Validate a study; show its data as understood, and what its priors imply") { seed }
        );
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var findings = CheckView.Of(input.Study, ModelCheck.Of(input.Study));
            var prior = PriorCheck.Of(
                input.Study,
                parsed.GetValue(seed),
                predicts: options.NamesFolder(parsed),
                new(0)
            );
            PriorView.AddTo(findings, input.Study, prior);
            return options.Deliver(parsed, input, findings);
        });
        return command;
    }
}
