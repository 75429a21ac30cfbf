using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Runs;

namespace HepBayes.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("run") { Description = "A run folder" };
        var (json, threads) = (Options.Json(), Options.Threads());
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
            using var writer = RunWriter.Open(new RunFolder(parsed.GetRequiredValue(folder)));
            terminal.Warn(FitJob.Report(FinishedRun.Open(writer.Folder.Path), parsed.GetValue(threads)));
            terminal.Output.Write(
                parsed.GetValue(json)
                    ? JsonText.Write(new JsonObject { ["report"] = writer.Folder.ReportFile })
                    : writer.Folder.ReportFile + "\n"
            );
            return ExitCode.Done;
        });
        return command;
    }
}
