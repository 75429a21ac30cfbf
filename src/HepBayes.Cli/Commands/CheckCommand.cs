using System.CommandLine;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new SubjectOptions(terminal);
        var command = options.AddTo(new("check", "Validate a model or study, and show the data as they were understood"));
        command.SetAction(parsed =>
        {
            var subject = options.Open(parsed);
            return options.Deliver(parsed, subject, CheckView.Of(subject.Study));
        });
        return command;
    }
}
