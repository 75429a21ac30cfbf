using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Runs;
using HepBayes.Statistics;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Runs;

/// <summary>The last few runs that were read. One whose files have changed is read again.</summary>
internal sealed class OpenRuns
{
    private readonly RecentValues<(string, DateTime, DateTime), FinishedRun> recent = new(capacity: 6);

    /// <summary>Has the code compiled that opening a run needs, while the browser starts.</summary>
    public static void WarmUp()
    {
        ManifestJson.WarmUp();
        StudyLoader.Load(SourceFile.Open(SourceFile.BuiltInStudies.First()));
        Summary.Of("", [.. Enumerable.Range(0, 256).Select(i => Math.Sin(i))], chains: 2);
    }

    public FinishedRun Open(string path)
    {
        var folder = new RunFolder(FolderPaths.Relative(path));
        FileBoundary.RequireTree(folder.Path);
        var key = (
            folder.Path,
            File.GetLastWriteTimeUtc(folder.ManifestFile),
            File.GetLastWriteTimeUtc(folder.DrawsFile)
        );
        return recent.Get(key, () => FinishedRun.Open(folder.Path));
    }
}
