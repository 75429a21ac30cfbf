using System.CommandLine;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Workflows.Fits;

namespace HepBayes.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("study") { Description = "A .hb file or a built-in study" };
        var set = Options.Set();
        var json = Options.Json();
        var sampler = new SamplerOptions();
        var folder = Options.Out("The run folder [default: a new one under runs/]");
        var noReport = new Option<bool>("--no-report") { Description = "Draw no figures and write no report.html" };
        var force = new Option<bool>("--force") { Description = "Replace the run that is in the folder" };
        var command = sampler.AddTo(
            new("fit", "Sample a study's posterior, with diagnostics, least squares, figures and a report")
            {
                file,
                folder,
                set,
                json,
                noReport,
                force,
            }
        );
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption(terminal);
            var study = SourceFile.Open(parsed.GetRequiredValue(file));
            var request = new FitRequest(study, parsed.GetValue(set) ?? [], sampler.Read(parsed))
            {
                Folder = parsed.GetValue(folder),
                Replace = parsed.GetValue(force),
                Report = !parsed.GetValue(noReport),
            };
            return Print(
                interruption.Run(context => FitWorkflow.Run(request, context)),
                parsed.GetValue(json),
                terminal
            );
        });
        return command;
    }

    /// <summary>Prints how a run ended, and returns the exit code.</summary>
    public static int Print(FitStatus status, bool asJson, Terminal terminal)
    {
        if (status.Run is { } run)
        {
            terminal.Warn(run.Notices);
            var report = run.Folder.ReportFile;
            terminal.Tell($"Saved in {run.Folder.Path}" + (File.Exists(report) ? $"; open {report}" : ""));
            terminal.Print(FitView.Of(run), asJson);
        }
        else
        {
            terminal.Tell("Not finished: the run was stopped, or reached --max-time, before it had results.");
        }

        if (status.IsComplete)
        {
            return ExitCode.Done;
        }

        if (status.KeepsEarlierRun)
        {
            terminal.Tell($"The earlier run stays in {status.Folder.Path} until this one has finished and converged.");
        }

        terminal.Tell($"To go on from here: {Shell.Line("hepbayes", "resume", status.Folder.Path)}");
        return ExitCode.NotConverged;
    }
}
