using HepBayes.Diagnostics;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>The sole right to write a run folder. The system releases it when the process ends, however it ends.</summary>
internal sealed class RunWriter : IDisposable
{
    private readonly FileStream held;

    private RunWriter(RunFolder folder)
    {
        Folder = folder;
        try
        {
            held = new(folder.LockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(folder.LockFile))
        {
            throw new InputException(ErrorCode.RunInUse, new(folder.Path), "Another hepbayes is writing this run folder.", "Wait for it to finish, or choose another folder with --out.");
        }
    }

    public RunFolder Folder { get; }

    public static RunWriter Open(RunFolder folder)
    {
        folder.ReadManifest();
        var writer = new RunWriter(folder);
        AtomicFile.RemoveLeftovers(folder.Path);
        return writer;
    }

    /// <summary>Starts a run with copies of the study's files. Only a folder that is empty, or with permission an earlier run, is used.</summary>
    public static RunWriter Create(RunFolder folder, StudyDefinition study, RunManifest manifest, bool replace = false)
    {
        RequireRoom(folder, replace);
        Directory.CreateDirectory(folder.Path);
        var writer = new RunWriter(folder);
        try
        {
            RequireRoom(folder, replace);
            writer.Clear();
            foreach (var (name, content) in study.Sources.Flatten(manifest.Study))
            {
                AtomicFile.Write(Path.Combine(folder.Inputs, name), stream => stream.Write(content));
            }

            writer.Write(manifest);
            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    public void Write(RunManifest manifest) => AtomicFile.WriteText(Folder.ManifestFile, JsonText.Write(manifest.ToJson()));

    public void Write(Draws draws, IEnumerable<QuantitySummary> summaries, int threads)
    {
        AtomicFile.WriteText(Folder.DrawsFile, writer => DrawsFile.Write(writer, draws, threads));
        AtomicFile.WriteText(Folder.SummaryFile, writer => DrawsFile.WriteSummary(writer, summaries));
    }

    /// <summary>Takes back a run that was refused before it made any draws.</summary>
    public void Abandon()
    {
        Clear();
        Dispose();
        File.Delete(Folder.LockFile);
        if (!Directory.EnumerateFileSystemEntries(Folder.Path).Any())
        {
            Directory.Delete(Folder.Path);
        }
    }

    public void Dispose() => held.Dispose();

    private static void RequireRoom(RunFolder folder, bool replace)
    {
        var occupied = File.Exists(folder.Path) || (Directory.Exists(folder.Path) && Directory.EnumerateFileSystemEntries(folder.Path).Any(entry => Path.GetFileName(entry) != ".lock"));
        if (occupied && !(replace && folder.Exists))
        {
            throw folder.Exists
                ? new InputException(ErrorCode.FolderExists, new(folder.Path), "This folder already holds a run.", "Choose another with --out, replace it with --force, or go on with hepbayes resume.")
                : new InputException(ErrorCode.FolderExists, new(folder.Path), "Something that is not a run is already here.", "Give --out a new or empty folder.");
        }
    }

    /// <summary>Removes what a run writes. Other files in the folder are the user's, and stay.</summary>
    private void Clear()
    {
        Array.ForEach([Folder.ManifestFile, Folder.CheckpointFile, Folder.DrawsFile, Folder.SummaryFile, Folder.ReportFile], File.Delete);
        foreach (var part in new[] { Folder.Inputs, Folder.Plots, Folder.Analyses }.Where(Directory.Exists))
        {
            Directory.Delete(part, recursive: true);
        }
    }
}
