using System.CommandLine;
using HepBayes.Errors;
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
            var study = StudyLoader.Load(parsed.GetRequiredValue(file), parsed.GetValue(set));
            var settings = sampler.Read(parsed) with { Cancellation = interruption.Token };
            var inputs = RunInputs.Of(study.Sources, study.Name + ".hb");
            var manifest = new RunManifest(study.Name + ".hb", parsed.GetValue(set) ?? [], settings)
            {
                Report = !parsed.GetValue(noReport),
                Inputs = inputs.Checksums,
            };
            var target = Fitting.Prepare(study, settings);
            var named = parsed.GetValue(folder) ?? (parsed.GetValue(force) ? Path.Combine("runs", study.Name) : null);
            using var writer = named is null
                ? InNewFolder(study.Name, inputs, manifest)
                : RunWriter.Create(new(named), inputs, manifest, parsed.GetValue(force));
            var home = named is null ? writer.Folder : new(named);
            try
            {
                var run = ProgressBar.While(terminal, progress =>
                    FitJob.Run(writer, manifest, study, target, progress)
                );
                return Finish(home, writer.Conclude(run, interruption.Token), parsed.GetValue(json), terminal);
            }
            catch (InputException)
            {
                writer.Abandon();
                throw;
            }
        });
        return command;
    }

    /// <summary>Prints how a run ended, and returns the exit code.</summary>
    public static int Finish(RunFolder folder, FinishedRun? run, bool asJson, Terminal terminal)
    {
        if (run is null)
        {
            terminal.Tell("Not finished: the run was stopped, or reached --max-time, before it had results.");
        }
        else
        {
            terminal.Warn(run.Notices);
            var report = run.Folder.ReportFile;
            terminal.Tell($"Saved in {run.Folder.Path}" + (File.Exists(report) ? $"; open {report}" : ""));
            terminal.Print(FitView.Of(run), asJson);
        }

        if (folder.Successor.Exists)
        {
            terminal.Tell($"The earlier run stays in {folder.Path} until this one has finished and converged.");
        }
        else if (run is { Outcome.Converged: true })
        {
            return ExitCode.Done;
        }

        terminal.Tell($"To go on from here: {Shell.Line("hepbayes", "resume", folder.Path)}");
        return ExitCode.NotConverged;
    }

    /// <summary>The first free folder under runs/, also when other fits of the study start at the same moment.</summary>
    private static RunWriter InNewFolder(string name, RunInputs inputs, RunManifest manifest)
    {
        for (var copy = 1; ; copy++)
        {
            var folder = new RunFolder(Path.Combine("runs", copy == 1 ? name : $"{name}-{copy}"));
            try
            {
                if (folder.IsVacant)
                {
                    return RunWriter.Create(folder, inputs, manifest);
                }
            }
            catch (InputException error)
                when (error.Problems[0].Code == ErrorCode.RunInUse || error.Problems[0].Code == ErrorCode.FolderExists)
            {
                // Another fit took it first.
            }
        }
    }
}
