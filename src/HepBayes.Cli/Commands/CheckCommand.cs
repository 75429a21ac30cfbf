using System.CommandLine;
using HepBayes.Analysis.Forecasting;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new SubjectOptions(terminal);
        var seed = Options.Seed();
        var command = options.AddTo(
            new("check", "Validate a study; show its data as understood, and what its priors imply") { seed }
        );
        command.SetAction(parsed =>
        {
            var subject = options.Open(parsed);
            var findings = CheckView.Of(subject.Study, ModelCheck.Of(subject.Study));
            PriorView.AddTo(findings, subject.Study, parsed.GetValue(seed), predictive: options.NamesFolder(parsed));
            return options.Deliver(parsed, subject, findings);
        });
        return command;
    }
}
