using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Workflows.Fits;

namespace HepBayes.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("run") { Description = "A run folder" };
        var json = Options.Json();
        var threads = Options.Threads();
        var command = new Command(
            "report",
            "Draw a run's figures and write report.html again, with any analyses made since"
        )
        {
            folder,
            json,
            threads,
        };
        command.SetAction(parsed =>
        {
            var run = ReportWorkflow.Run(new(parsed.GetRequiredValue(folder)), parsed.GetValue(threads), new());
            terminal.Warn(run.Doubts.Concat(run.Notices));
            terminal.Output.Write(
                parsed.GetValue(json)
                    ? JsonText.Write(new JsonObject { ["report"] = run.Folder.ReportFile })
                    : run.Folder.ReportFile + "\n"
            );
            return ExitCode.Done;
        });
        return command;
    }
}
