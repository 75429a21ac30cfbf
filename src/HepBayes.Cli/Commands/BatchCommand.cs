using System.CommandLine;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Runs.Batching;

namespace HepBayes.Cli.Commands;

internal static class BatchCommand
{
    public static Command Create(Terminal terminal)
    {
        var studies = new Argument<string[]>("study")
        {
            Description = ".hb files or built-in studies",
            Arity = ArgumentArity.OneOrMore,
        };
        var each = new Option<string>("--each")
        {
            Description = "Fit each group of this column, or with year each year, on its own",
            HelpName = "column",
        };
        var (set, json, sampler, slurm) = (Options.Set(), Options.Json(), new SamplerOptions(), new SlurmOptions());
        var folder = Options.Out("The batch's folder [default: runs/STUDY-by-COLUMN, or runs/batch]");
        var reports = new Option<bool>("--run-reports")
        {
            Description = "Also draw every run's figures and write its report.html",
        };
        var noReport = new Option<bool>("--no-report") { Description = "Draw no figure, not even the forest plot" };
        var force = new Option<bool>("--force")
        {
            Description = "Fit again the runs whose inputs or settings have changed",
        };
        var command = new Command("batch", "Fit many studies or groups, with one table and a forest plot of R0")
        {
            studies,
            each,
            folder,
            set,
            json,
            reports,
            noReport,
            force,
        };
        slurm
            .AddTo(sampler.AddTo(command))
            .SetAction(parsed =>
            {
                using var interruption = new Interruption(terminal);
                var (names, column, settings) = (
                    parsed.GetRequiredValue(studies),
                    parsed.GetValue(each),
                    sampler.Read(parsed)
                );
                var path = parsed.GetValue(folder) ?? DefaultFolder(names[0], column);
                var cluster = slurm.Read(parsed, path, terminal);
                var template = new RunManifest("", parsed.GetValue(set) ?? [], settings)
                {
                    Report = parsed.GetValue(reports) && !parsed.GetValue(noReport),
                };
                var runs = BatchPlan.Of(names, column, template, path);

                using var held = BatchFolder.Claim(path);
                BatchPlan.LayOut(runs, parsed.GetValue(force));
                var (jobs, folders) = (
                    new BatchJobs(new(interruption.Token, MaxTime: settings.MaxTime), terminal),
                    runs.ConvertAll(run => run.Folder)
                );
                var rows = ProgressBar.While(terminal, progress =>
                    cluster is null
                        ? jobs.Here(folders, settings.Threads, progress)
                        : jobs.OnCluster(folders, cluster, progress, interruption)
                );

                var findings = BatchView.Of(runs, rows, column);
                terminal.Print(findings, parsed.GetValue(json));
                var code = BatchJobs.ExitCodeOf(rows);
                if (runs.TrueForAll(run => run.Conflict() is not null))
                {
                    terminal.Tell($"No run was replaced, so the earlier runs and their table stay in {path}.");
                }
                else
                {
                    var files = new OutputFolder(path, runs.SelectMany(run => run.Inputs.Originals).Distinct());
                    var figures = !parsed.GetValue(noReport) && !interruption.Token.IsCancellationRequested;
                    terminal.Warn(findings.Replace(files, figures, isEarlier: BatchView.IsPlot));
                    var advice = code == ExitCode.Done ? "" : ". The same command again does only what is missing.";
                    terminal.Tell($"Saved in {path}{advice}");
                }

                return interruption.Token.IsCancellationRequested && code != ExitCode.Done
                    ? ExitCode.NotConverged
                    : code;
            });
        return command;
    }

    private static string DefaultFolder(string study, string? column) =>
        Path.Combine(
            "runs",
            column is null
                ? "batch"
                : $"{BatchPlan.FolderName(Path.GetFileNameWithoutExtension(study))}-by-{BatchPlan.FolderName(column)}"
        );
}
