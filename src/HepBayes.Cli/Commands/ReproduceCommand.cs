using System.CommandLine;
using HepBayes.Workflows.Papers;

namespace HepBayes.Cli.Commands;

internal static class ReproduceCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("paper")
        {
            Description = "A paper, by the name of its study [default: all five]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = Options.Json();
        var command = new Command("reproduce", "Recompute the papers' figures, and say where and why they differ")
        {
            name,
            json,
        };
        command.SetAction(parsed =>
        {
            string[] names = parsed.GetValue(name) is { } only ? [only] : [.. Paper.Names];
            var findings = ProgressBar.While(terminal, progress =>
                ReproduceWorkflow.Run(names, new() { Progress = progress })
            );
            terminal.Print(findings, parsed.GetValue(json));
            return ExitCode.Done;
        });
        return command;
    }
}
