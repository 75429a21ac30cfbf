using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Exports;
using HepBayes.Formats;
using HepBayes.Runs;

namespace HepBayes.Cli.Commands;

internal static class ExportCommand
{
    private static readonly OrderedDictionary<string, ExportFormat> Formats = new()
    {
        ["netcdf"] = ExportFormat.NetCdf,
        ["stan-csv"] = ExportFormat.StanCsv,
        ["latex"] = ExportFormat.Latex,
    };

    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("run") { Description = "A run folder" };
        var format = Options.Choice(
            "--format",
            "NetCDF for ArviZ, a Stan CSV file for each chain, or a LaTeX table",
            [.. Formats.Keys]
        );
        var target = new Option<string>("--out")
        {
            Description = "The file, or a folder [default: the run's exports/]",
            HelpName = "path",
        };
        var thin = Options.Number("--thin", "Export one draw in so many", 1, 1, 1_000_000);
        var json = Options.Json();
        var threads = Options.Threads();
        var command = new Command("export", "Write a run for R, Python or a paper")
        {
            folder,
            format,
            target,
            thin,
            threads,
            json,
        };
        command.SetAction(parsed =>
        {
            var run = FinishedRun.Open(parsed.GetRequiredValue(folder));
            terminal.Warn(
                run.Outcome.Converged
                    ? []
                    : [$"{run.Folder.Path} has not converged, so its draws may not describe the posterior."]
            );
            terminal.Warn(run.Doubts);
            using var writer = parsed.GetValue(target) is null ? RunWriter.Open(run) : null;
            var export = new ExportJob(
                run,
                Formats[parsed.GetRequiredValue(format)],
                parsed.GetValue(thin),
                parsed.GetValue(threads)
            );
            var placed = parsed.GetValue(target) is { } path ? export.WriteTo(path) : export.WriteInRun();
            terminal.Warn(placed.Select(file => file.Warning).OfType<string>());
            var files = placed.Select(file => file.Path);
            terminal.Output.Write(
                parsed.GetValue(json)
                    ? JsonText.Write(new JsonObject { ["files"] = JsonText.Array(files) })
                    : string.Concat(files.Select(file => PlainText.OneLine(file) + "\n"))
            );
            return ExitCode.Done;
        });
        return command;
    }
}
