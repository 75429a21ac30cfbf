using System.CommandLine;
using HepBayes.Runs.Batching;
using HepBayes.Workflows.Batches;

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
        var set = Options.Set();
        var json = Options.Json();
        var sampler = new SamplerOptions();
        var slurm = new SlurmOptions();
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
        slurm.AddTo(sampler.AddTo(command));
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption(terminal);
            var names = parsed.GetRequiredValue(studies);
            var column = parsed.GetValue(each);
            var path = parsed.GetValue(folder) ?? BatchWorkflow.DefaultFolder(names[0], column);
            var request = new BatchRequest(names, column, path, parsed.GetValue(set) ?? [], sampler.Read(parsed))
            {
                Replace = parsed.GetValue(force),
                Figures = !parsed.GetValue(noReport),
                RunReports = parsed.GetValue(reports) && !parsed.GetValue(noReport),
                Cluster = slurm.Read(parsed, path, interruption),
            };
            var result = interruption.Run(context => BatchWorkflow.Run(request, context));
            var code = ExitCodeOf(result.Rows, interruption.Token.IsCancellationRequested);
            var advice = code == ExitCode.Done ? "" : ". The same command again does only what is missing.";
            terminal.Print(result.Findings, parsed.GetValue(json));
            terminal.Warn(result.Notices);
            terminal.Tell(
                result.IsSaved
                    ? $"Saved in {path}{advice}"
                    : $"No run was replaced, so the earlier runs and their table stay in {path}."
            );
            return code;
        });
        return command;
    }

    private static int ExitCodeOf(IReadOnlyList<BatchRow> rows, bool wasStopped) =>
        rows.All(row => row.Verdict == BatchVerdict.Converged) ? ExitCode.Done
        : wasStopped || rows.All(row => row.Verdict != BatchVerdict.Failed) ? ExitCode.NotConverged
        : rows.Any(row => row.IsFault) ? ExitCode.Fault
        : ExitCode.BadInput;
}
