using System.CommandLine;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("study") { Description = "A .hb file or a built-in study" };
        var (set, json, sampler) = (Options.Set(), Options.Json(), new SamplerOptions());
        var folder = Options.Out("The run folder [default: a new one under runs/]");
        var noReport = new Option<bool>("--no-report") { Description = "Draw no figures and write no report.html" };
        var force = new Option<bool>("--force") { Description = "Replace the run that is in the folder" };
        var command = sampler.AddTo(new("fit", "Sample a study's posterior, with diagnostics, least squares, figures and a report") { file, folder, set, json, noReport, force });
        command.SetAction(parsed =>
        {
            var study = StudyLoader.Load(parsed.GetRequiredValue(file), parsed.GetValue(set));
            var manifest = new RunManifest(study.Name + ".hb", parsed.GetValue(set) ?? [], sampler.Read(parsed)) { Report = !parsed.GetValue(noReport) };
            var target = Fitting.Prepare(study, manifest.Settings);
            var path = parsed.GetValue(folder) ?? DefaultFolder(study.Name, parsed.GetValue(force));
            using var writer = RunWriter.Create(new(path), study, manifest, parsed.GetValue(force));
            try
            {
                return Finish(ProgressBar.While(terminal, progress => FitJob.Run(writer, manifest, study, target, progress)), parsed.GetValue(json), terminal);
            }
            catch (InputException) when (!File.Exists(writer.Folder.DrawsFile))
            {
                writer.Abandon();
                throw;
            }
        });
        return command;
    }

    /// <summary>Prints how a run ended, and returns the exit code.</summary>
    public static int Finish(FinishedRun? run, bool asJson, Terminal terminal)
    {
        if (run is null)
        {
            terminal.Tell("Not converged: the run stopped before it had any draws. Go on with hepbayes resume, and a longer --max-time.");
            return ExitCode.NotConverged;
        }

        terminal.Warn(run.Notices);
        terminal.Tell($"Saved in {run.Folder.Path}" + (File.Exists(run.Folder.ReportFile) ? $"; open {run.Folder.ReportFile}" : ""));
        terminal.Print(FitView.Of(run), asJson);
        return run.Outcome.Converged ? ExitCode.Done : ExitCode.NotConverged;
    }

    private static string DefaultFolder(string name, bool replace) => Enumerable.Range(1, int.MaxValue - 1)
        .Select(copy => Path.Combine("runs", copy == 1 ? name : $"{name}-{copy}")).First(path => replace || !Path.Exists(path));
}
