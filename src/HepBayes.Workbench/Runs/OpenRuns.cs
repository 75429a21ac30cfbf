using HepBayes.Data;
using HepBayes.Runs;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Runs;

/// <summary>The last few runs that were read. One whose files have changed is read again.</summary>
internal sealed class OpenRuns
{
    private readonly RecentValues<(string, DateTime, DateTime), FinishedRun> recent = new(capacity: 6);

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
