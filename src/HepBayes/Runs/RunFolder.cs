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

    public string LockFile => In(FolderLock.FileName);

    public string Inputs => In("inputs");

    public string Plots => In("plots");

    /// <summary>What later commands found: for each, its results as JSON and CSV, and its section of the report.</summary>
    public string Analyses => In("analyses");

    public string Exports => In("exports");

    /// <summary>The folders whose content is made from the draws.</summary>
    public string[] Derived => [Analyses, Plots, Exports];

    /// <summary>Where those folders go when the draws are replaced.</summary>
    public string Superseded => In("superseded");

    /// <summary>Where a new run is laid out. From the moment that has its run.json, it is this folder's run.</summary>
    public RunFolder Next => new(In(".next"));

    public bool Exists => File.Exists(Next.ManifestFile) || File.Exists(ManifestFile);

    /// <summary>Whether nothing is here, or only what a fit left that was stopped before it had begun.</summary>
    public bool IsVacant =>
        !System.IO.Path.Exists(Path)
        || (
            Directory.Exists(Path)
            && !Exists
            && Directory.EnumerateFileSystemEntries(Path).All(entry => entry == LockFile || entry == Next.Path)
        );

    public RunManifest ReadManifest() =>
        TryRead(Next.ManifestFile)
        ?? TryRead(ManifestFile)
        ?? throw (
            File.Exists(LockFile) && IsVacant
                ? new InputException(
                    ErrorCode.NotARun,
                    new(Path),
                    "This run was stopped before it had begun.",
                    "Give the same hepbayes fit command again."
                )
                : new InputException(
                    ErrorCode.NotARun,
                    new(Path),
                    Directory.Exists(Path) ? "This folder has no run.json." : "There is no such run folder.",
                    "Name a folder that hepbayes fit wrote, such as runs/china-hbv."
                )
        );

    public StudyDefinition LoadStudy(RunManifest manifest, IEnumerable<string>? moreSettings = null) =>
        StudyLoader.Load(System.IO.Path.Combine(Inputs, manifest.Study), [.. manifest.Set, .. moreSettings ?? []]);

    private static RunManifest? TryRead(string file)
    {
        try
        {
            return File.Exists(file) ? RunManifest.Parse(File.ReadAllText(file), file) : null;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
