using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Errors;
using HepBayes.Runs;
using HepBayes.Runs.Exports;

namespace HepBayes.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("run") { Description = "A run folder" };
        var format = Options.Choice(
            "--format",
            "NetCDF for ArviZ, a Stan CSV file for each chain, or a LaTeX table",
            "netcdf",
            "stan-csv",
            "latex"
        );
        var target = new Option<string>("--out") { Description = "The file, or a folder [default: the run's exports/]", HelpName = "path" };
        var thin = Options.Number("--thin", "Export one draw in so many", 1, 1, 1_000_000);
        var (json, threads) = (Options.Json(), Options.Threads());
        var command = new Command("export", "Write a run for R, Python or a paper") { folder, format, target, thin, threads, json };
        command.SetAction(parsed =>
        {
            var run = FinishedRun.Open(parsed.GetRequiredValue(folder));
            terminal.Warn(
                run.Outcome.Converged ? [] : [$"{run.Folder.Path} has not converged, so its draws may not describe the posterior."]
            );
            using var writer = parsed.GetValue(target) is null ? RunWriter.Open(run) : null;
            var path = parsed.GetValue(target) ?? run.Folder.Exports + Path.DirectorySeparatorChar;
            var files = Write(
                run,
                parsed.GetValue(format)!,
                path,
                () => RunExport.Of(run, parsed.GetValue(thin), parsed.GetValue(threads))
            );
            terminal.Output.Write(
                parsed.GetValue(json)
                    ? JsonText.Write(new JsonObject { ["files"] = JsonText.Array(files) })
                    : string.Concat(files.Select(file => ExportNames.OneLine(file) + "\n"))
            );
            return ExitCode.Done;
        });
        return command;
    }

    private static IReadOnlyList<string> Write(FinishedRun run, string format, string path, Func<ExportedRun> withDensities)
    {
        if (path.Length == 0 || (format == "stan-csv" && File.Exists(path)))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                new("--out"),
                $"'{path}' is not a folder.",
                "Name a folder for the exported files."
            );
        }

        if (format == "stan-csv")
        {
            return StanCsvExport.Write(withDensities(), path);
        }

        var file = FileAt(path, run.Study.Name, format == "latex" ? ".tex" : ".nc");
        if (format == "latex")
        {
            LatexExport.Write(RunExport.SummaryOf(run), file);
        }
        else
        {
            NetCdfExport.Write(withDensities(), file);
        }

        return [file];
    }

    /// <summary>An earlier export is replaced, but no file of another kind.</summary>
    private static string FileAt(string path, string name, string extension) =>
        Directory.Exists(path) || Path.EndsInDirectorySeparator(path) ? Path.Combine(path, name + extension)
        : !File.Exists(path) || Path.GetExtension(path) == extension ? path
        : throw new InputException(
            ErrorCode.FolderExists,
            new(path),
            "This file exists, and is not of the kind being exported.",
            $"Give --out a name that ends in {extension}."
        );
}
