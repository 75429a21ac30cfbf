using System.CommandLine;
using HepBayes.Language;
using HepBayes.Reporting;
using HepBayes.Runs;

namespace HepBayes.Cli;

/// <summary>The argument and options that analyses share, and where their findings go.</summary>
/// <param name="needsRun">
/// Whether the argument must be a run folder. Otherwise it may also be a file or a built-in name.
/// </param>
internal sealed class AnalysisOptions(Terminal terminal, string name = "file", bool needsRun = false)
{
    private readonly Argument<string> target = new(name)
    {
        Description = needsRun ? "A run folder" : "A .hb file, a built-in model or study, or a run folder",
    };
    private readonly Option<string[]> set = Options.Set();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> folder = Options.Out(
        "A folder for the figures and tables; a run's own folder if a run is named"
    );

    /// <summary>Whether any folder that is named is meant as a run, and is refused as one if it is not.</summary>
    public bool FoldersAreRuns { get; init; }

    public Command AddTo(Command command)
    {
        command.Add(target);
        Array.ForEach<Option>([set, json, folder], command.Add);
        return command;
    }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    /// <summary>Whether a folder was named for the figures and tables.</summary>
    public bool NamesFolder(ParseResult parsed) => parsed.GetValue(folder) is not null;

    public string[] Settings(ParseResult parsed) => parsed.GetValue(set) ?? [];

    public string? Folder(ParseResult parsed) => parsed.GetValue(folder);

    /// <summary>All the <c>--set</c> values that the input's study was loaded with.</summary>
    public string[] Settings(ParseResult parsed, AnalysisInput input) =>
        [.. input.Run?.Manifest.Set ?? [], .. parsed.GetValue(set) ?? []];

    public AnalysisInput Open(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(target);
        var settings = parsed.GetValue(set);
        if (!needsRun && !new RunFolder(path).Exists && !(FoldersAreRuns && Directory.Exists(path)))
        {
            return new(StudyLoader.Load(path, settings), null);
        }

        var run = OpenRun(path, settings);
        return new(run.Study, run);
    }

    public FinishedRun OpenRun(string path, string[]? settings = null)
    {
        var run = FinishedRun.Open(path, settings);
        terminal.Warn(
            run.Outcome.Converged ? [] : [$"{path} has not converged, so what follows from its draws may be wrong."]
        );
        terminal.Warn(run.Doubts);
        return run;
    }

    /// <summary>
    /// Prints the findings and saves them. Results under --set are not the run's own, so they stay out of its report.
    /// </summary>
    /// <param name="others">Any further studies that the command has read.</param>
    public int Deliver(
        ParseResult parsed,
        AnalysisInput input,
        Findings findings,
        params IEnumerable<StudyDefinition> others
    )
    {
        terminal.Print(findings, WantsJson(parsed));
        Save(parsed, input, findings, others);
        return ExitCode.Done;
    }

    public void Save(
        ParseResult parsed,
        AnalysisInput input,
        Findings findings,
        params IEnumerable<StudyDefinition> others
    )
    {
        if (parsed.GetValue(folder) is { } path)
        {
            var inputs = others.Append(input.Study).SelectMany(study => RunInputs.PathsOf(study.Sources));
            terminal.Warn(findings.Save(new(path, inputs)));
            terminal.Tell($"Saved in {path}");
        }
        else if (input.Run is { } run && parsed.GetValue(set) is null or [])
        {
            using var writer = RunWriter.Open(run);
            terminal.Warn(findings.SaveIn(run.Folder));
            terminal.Tell($"Saved in {run.Folder.Path}. hepbayes report adds it to report.html.");
        }
        else if (findings.HasFigures && !WantsJson(parsed))
        {
            terminal.Tell("Add --out DIR to save the figures and tables.");
        }
    }
}
