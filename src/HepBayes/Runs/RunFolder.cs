using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>Where each file of a run lives, and how to read the ones that say what was run.</summary>
internal sealed record RunFolder(string Path)
{
    public const string ManifestName = "run.json";
    public const string DrawsName = "draws.csv";
    public const string SummaryName = "summary.csv";
    public const string ReportName = "report.html";

    private static readonly string[] DerivedParts = ["analyses", "plots", "exports"];

    /// <summary>Everything but the checkpoint and the lock is written and deleted through this.</summary>
    public OutputFolder Files => new(Path);

    public string ManifestFile => In(ManifestName);

    public string DrawsFile => In(DrawsName);

    public string SummaryFile => In(SummaryName);

    public string CheckpointFile => In("checkpoint.bin");

    /// <summary>report.html, or report.new.html if the user has edited that.</summary>
    public string ReportFile => Files.PlaceOf(ReportName);

    public string LockFile => In(FolderLock.FileName);

    public string Inputs => In("inputs");

    public string Plots => In("plots");

    /// <summary>
    /// What later commands found: for each, its results as JSON and CSV, and its section of the report.
    /// </summary>
    public string Analyses => In("analyses");

    public string Exports => In("exports");

    /// <summary>Where a run that is to replace this one is made. Until it is whole, it changes nothing here.</summary>
    public RunFolder Successor => new(In(".successor"));

    /// <summary>The run that is being worked on: the successor if there is one.</summary>
    public RunFolder Latest => Successor.Exists ? Successor : this;

    /// <summary>Where a new run is laid out. From the moment that has its run.json, it is this folder's run.</summary>
    public RunFolder Next => new(In(".next"));

    public bool Exists => File.Exists(Next.ManifestFile) || File.Exists(ManifestFile);

    /// <summary>Whether nothing is here, or only what a fit left that was stopped before it had begun.</summary>
    public bool IsVacant =>
        !System.IO.Path.Exists(Path)
        || (Directory.Exists(Path) && !Exists && Directory.EnumerateFileSystemEntries(Path).All(IsRemnant));

    /// <summary>Whether a name in the folder is that of a copy of the study or its data.</summary>
    public static bool IsInput(string name) => IsIn("inputs", name);

    public static bool IsReport(string name) => OutputFolder.WantedName(name) == ReportName;

    /// <summary>Whether a name is in one of the folders whose content is made from the draws.</summary>
    public static bool IsDerived(string name) => DerivedParts.Any(part => IsIn(part, name));

    /// <summary>
    /// Whether a name belongs to the run, unlike what a command wrote when told to save in this folder.
    /// </summary>
    public static bool IsPart(string name) =>
        IsInput(name) || IsReport(name) || IsDerived(name) || IsIn(OutputFolder.Superseded, name);

    public void RemoveEmptyParts()
    {
        foreach (var part in DerivedParts)
        {
            FileTree.RemoveIfEmpty(In(part));
            FileTree.RemoveIfEmpty(System.IO.Path.Combine(Path, OutputFolder.Superseded, part));
        }

        FileTree.RemoveIfEmpty(In(OutputFolder.Superseded));
    }

    /// <summary>Whatever uses a run reads this first, so here the folder is held to the process's boundary.</summary>
    public RunManifest ReadManifest()
    {
        FileBoundary.RequireTree(Path);
        return TryRead(Next.ManifestFile) ?? TryRead(ManifestFile) ?? throw NotARun();
    }

    public StudyDefinition LoadStudy(RunManifest manifest, IEnumerable<string>? moreSettings = null) =>
        StudyLoader.Load(
            System.IO.Path.Combine(Inputs, manifest.Study),
            [.. manifest.Set, .. moreSettings ?? []],
            request => request with { IsLegacy = manifest.HasLegacyTables }
        );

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

    private static bool IsIn(string part, string name) => name.StartsWith(part + "/", StringComparison.Ordinal);

    private InputException NotARun() =>
        File.Exists(LockFile) && IsVacant
            ? new(
                ErrorCode.NotARun,
                new(Path),
                "This run was stopped before it had begun.",
                "Give the same hepbayes fit command again."
            )
            : new(
                ErrorCode.NotARun,
                new(Path),
                Directory.Exists(Path) ? "This folder has no run.json." : "There is no such run folder.",
                "Name a folder that hepbayes fit wrote, such as runs/china-hbv."
            );

    private bool IsRemnant(string entry) =>
        entry == LockFile
        || entry == Next.Path
        || entry == In(Ledger.FileName)
        || AtomicFile.IsPartial(entry)
        || FileTree.IsSystemLitter(entry);

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
