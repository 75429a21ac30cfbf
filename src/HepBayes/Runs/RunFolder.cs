using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>Where each file of a run lives, and how to read the ones that say what was run.</summary>
internal sealed record RunFolder(string Path)
{
    public string ManifestFile => In("run.json");

    public string DrawsFile => In("draws.csv");

    public string SummaryFile => In("summary.csv");

    public string CheckpointFile => In("checkpoint.bin");

    public string ReportFile => In("report.html");

    public string LockFile => In(".lock");

    public string Inputs => In("inputs");

    public string Plots => In("plots");

    /// <summary>What later commands found: for each, its results as JSON and CSV, and its section of the report.</summary>
    public string Analyses => In("analyses");

    public bool Exists => File.Exists(ManifestFile);

    public RunManifest ReadManifest() => Exists ? RunManifest.Parse(File.ReadAllText(ManifestFile), ManifestFile) : throw new InputException(
        ErrorCode.NotARun, new(Path), Directory.Exists(Path) ? "This folder has no run.json." : "There is no such run folder.", "Name a folder that hepbayes fit wrote, such as runs/china-hbv.");

    public StudyDefinition LoadStudy(RunManifest manifest, IEnumerable<string>? moreSettings = null) =>
        StudyLoader.Load(System.IO.Path.Combine(Inputs, manifest.Study), [.. manifest.Set, .. moreSettings ?? []]);

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
