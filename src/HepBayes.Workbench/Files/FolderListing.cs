using System.Security.Cryptography;
using System.Text;
using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes.Workbench.Files;

internal enum RunStage
{
    Running,

    /// <summary>It has no draws yet, and can be resumed.</summary>
    Stopped,
    NotConverged,
    Converged,
    Unreadable,
}

internal sealed record ListedStudy(string Path, bool HasDraft);

internal sealed record ListedBuiltIn(string Path, string Description);

internal sealed record ListedRun(string Path, RunStage Stage, DateTime Changed)
{
    public string? Study { get; init; }

    public int? Draws { get; init; }

    public int? Ess { get; init; }

    public bool HasReport { get; init; }

    /// <summary>Why it has not converged, or cannot be read.</summary>
    public string? Reason { get; init; }
}

/// <summary>The studies, tables and runs of the served folder, from the top down and within limits.</summary>
internal sealed class FolderListing
{
    private const int MaxDepth = 6;
    private const int MaxEntries = 20_000;

    private static readonly string[] FoldersOfTools = ["node_modules", "bin", "obj", "renv", "venv"];

    private FolderListing() { }

    public string Folder { get; } = Environment.CurrentDirectory;

    /// <summary>The same for every server of this folder.</summary>
    public string Id => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Folder)), 0, 8);

    public long MaxUploadBytes { get; } = Uploads.MaxBytes;

    public List<ListedStudy> Studies { get; } = [];

    public List<string> Tables { get; } = [];

    public List<ListedRun> Runs { get; } = [];

    public ListedBuiltIn[] BuiltInStudies { get; } = [.. SourceFile.BuiltInStudies.Select(Describe)];

    public ListedBuiltIn[] BuiltInModels { get; } = [.. SourceFile.BuiltInModels.Select(Describe)];

    /// <summary>Whether the folder is too large or too deep for all of it to be listed.</summary>
    public bool IsPartial { get; private set; }

    /// <param name="running">The run that this server is fitting, if any.</param>
    public static FolderListing Read(string? running)
    {
        var listing = new FolderListing();
        var drafts = Drafts.All.Select(draft => draft.Path).Where(FileBoundary.Allows).ToHashSet();
        var studies = listing.Walk(running).Union(drafts).Order(StringComparer.OrdinalIgnoreCase);
        listing.Studies.AddRange(studies.Select(path => new ListedStudy(path, drafts.Contains(path))));
        listing.Tables.Sort(StringComparer.OrdinalIgnoreCase);
        listing.Runs.Sort((first, second) => second.Changed.CompareTo(first.Changed));
        return listing;
    }

    private static ListedBuiltIn Describe(string name) =>
        new(name, SourceFile.Open(name).Text.Split('\n')[0].TrimStart('#').Trim());

    private static ListedRun DescribeRun(string path, bool isRunning)
    {
        var folder = new RunFolder(path);
        var run = new ListedRun(
            path,
            isRunning ? RunStage.Running : RunStage.Unreadable,
            Directory.GetLastWriteTimeUtc(path)
        );
        try
        {
            var manifest = folder.ReadManifest();
            var stage = manifest.Outcome switch
            {
                _ when isRunning => RunStage.Running,
                null => RunStage.Stopped,
                { Converged: true } => RunStage.Converged,
                _ => RunStage.NotConverged,
            };
            return run with
            {
                Stage = stage,
                Study = Path.GetFileNameWithoutExtension(manifest.Study),
                Draws = manifest.Outcome?.Draws,
                Ess = manifest.Settings.Ess,
                HasReport = !isRunning && File.Exists(Path.Combine(path, RunFolder.ReportName)),
                Reason = manifest.Outcome?.Reason,
            };
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return isRunning ? run : run with { Reason = ShownProblem.AllOf(error)[0].Message };
        }
    }

    /// <summary>Other programs write a run.json too, but no inputs beside it.</summary>
    private static bool HoldsRun(string path)
    {
        var folder = new RunFolder(path);
        string[] parts = [folder.ManifestFile, folder.Inputs];
        return parts.All(part => !FileBoundary.Allows(part) || Path.Exists(part));
    }

    /// <summary>Adds the tables and runs, and returns the studies. It enters no link to a folder.</summary>
    private List<string> Walk(string? running)
    {
        var studies = new List<string>();
        var folders = new Queue<string>([""]);
        var seen = 0;
        if (HoldsRun("."))
        {
            Runs.Add(DescribeRun(".", running == "."));
        }

        while (folders.TryDequeue(out var folder))
        {
            foreach (var entry in Entries(folder))
            {
                var path = folder + entry.Name;
                if (++seen > MaxEntries)
                {
                    IsPartial = true;
                    return studies;
                }

                if (entry.Name.StartsWith('.') || (entry.LinkTarget is not null && !FileBoundary.Allows(path)))
                {
                    continue;
                }

                if (entry is FileInfo)
                {
                    (
                        FolderPaths.IsStudy(path) ? studies
                        : FolderPaths.IsTable(path) ? Tables
                        : null
                    )?.Add(path);
                }
                else if (HoldsRun(path))
                {
                    Runs.Add(DescribeRun(path, path == running));
                }
                else if (path.Count(c => c == '/') == MaxDepth)
                {
                    IsPartial = true;
                }
                else if (entry.LinkTarget is null && !FoldersOfTools.Contains(entry.Name))
                {
                    folders.Enqueue(path + "/");
                }
            }
        }

        return studies;
    }

    private static List<FileSystemInfo> Entries(string folder)
    {
        try
        {
            return [.. new DirectoryInfo("./" + folder).EnumerateFileSystemInfos().Take(MaxEntries + 1)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
