using HepBayes.Diagnostics;
using HepBayes.Errors;
using HepBayes.Inference;

namespace HepBayes.Runs;

/// <summary>
/// The sole right to write a run folder. The system releases it when the process ends, however it ends. Every change is ordered so that
/// a process killed at any point leaves a folder that can be resumed, and whose run.json has a verdict only while its results are whole.
/// </summary>
internal sealed class RunWriter : IDisposable
{
    private readonly FolderLock held;
    private bool wasVacant;

    private RunWriter(RunFolder folder) => (Folder, held) = (folder, new(folder.Path));

    public RunFolder Folder { get; }

    public static RunWriter Open(RunFolder folder)
    {
        folder.ReadManifest();
        return Locked(folder, _ => { });
    }

    /// <summary>For saving what was made from a run's draws. It is refused if they have been replaced since they were read.</summary>
    public static RunWriter Open(FinishedRun run) => Locked(run.Folder, _ => run.RequireCurrent());

    /// <summary>
    /// Starts a run in a vacant folder, or with permission in place of an earlier run. The new inputs and run.json are laid out aside
    /// first, so the earlier run is whole until the new one is certain.
    /// </summary>
    public static RunWriter Create(RunFolder folder, RunInputs inputs, RunManifest manifest, bool replace = false)
    {
        if (string.IsNullOrWhiteSpace(folder.Path))
        {
            throw new InputException(ErrorCode.BadSetting, new("--out"), "The folder's name is empty.", "Name one, such as runs/first.");
        }

        RequireRoom(folder, replace);
        Directory.CreateDirectory(folder.Path);
        return Locked(
            folder,
            writer =>
            {
                RequireRoom(folder, replace);
                writer.wasVacant = !folder.Exists;
                if (inputs.ComeFrom(folder.Inputs))
                {
                    Transfer(folder.Inputs, folder.Next.Inputs, File.Copy);
                }

                inputs.Write(folder.Next.Inputs);
                Write(folder.Next, manifest);
                writer.Settle();
            }
        );
    }

    /// <summary>Marks the run as unfinished, and moves aside all that was made from its present draws.</summary>
    public void Reopen(RunManifest manifest)
    {
        Write(manifest with { Outcome = null });
        File.Delete(Folder.ReportFile);
        foreach (var part in Folder.Derived.Where(Directory.Exists))
        {
            Transfer(part, Path.Combine(Folder.Superseded, Path.GetFileName(part)), File.Move);
            Remove(part);
        }
    }

    public void Write(RunManifest manifest) => Write(Folder, manifest);

    /// <summary>The old summary goes first, so that no summary ever lies beside draws that it does not describe.</summary>
    public void Write(Draws draws, IEnumerable<QuantitySummary> summaries, int threads)
    {
        File.Delete(Folder.SummaryFile);
        AtomicFile.WriteText(Folder.DrawsFile, writer => DrawsFile.Write(writer, draws, threads));
        AtomicFile.WriteText(Folder.SummaryFile, writer => DrawsFile.WriteSummary(writer, summaries));
    }

    /// <summary>Takes back a run that was refused before it made any draws. One that replaced another keeps its inputs.</summary>
    public void Abandon()
    {
        if (wasVacant)
        {
            Array.ForEach([Folder.ManifestFile, Folder.CheckpointFile, Folder.Inputs], Remove);
            held.Remove();
        }
    }

    public void Dispose() => held.Dispose();

    public static void RequireRoom(RunFolder folder, bool replace)
    {
        if (folder.IsVacant)
        {
            return;
        }

        if (!folder.Exists || !replace)
        {
            throw folder.Exists
                ? new InputException(
                    ErrorCode.FolderExists,
                    new(folder.Path),
                    "This folder already holds a run.",
                    "Choose another with --out, replace it with --force, or go on with hepbayes resume."
                )
                : new InputException(
                    ErrorCode.FolderExists,
                    new(folder.Path),
                    "Something that is not a run is already here.",
                    "Give --out a new or empty folder."
                );
        }

        try
        {
            folder.ReadManifest();
        }
        catch (InputException error) when (error.Problems[0].Code == ErrorCode.DamagedRun && File.Exists(folder.LockFile))
        {
            // The lock file shows that this is a damaged run, and not the folder of another program that has a run.json.
        }
    }

    private static RunWriter Locked(RunFolder folder, Action<RunWriter> begin)
    {
        var writer = new RunWriter(folder);
        try
        {
            writer.Settle();
            AtomicFile.RemoveLeftovers(folder.Path);
            begin(writer);
            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    private static void Write(RunFolder folder, RunManifest manifest) =>
        AtomicFile.WriteText(folder.ManifestFile, JsonText.Write(manifest.ToJson()));

    private static void Transfer(string from, string to, Action<string, string, bool> copyOrMove)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            copyOrMove(file, target, true);
        }
    }

    private static void Remove(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
        else
        {
            File.Delete(path);
        }
    }

    /// <summary>
    /// Puts a run that was laid out in full in the place of the old one, and drops one that was not. It can be repeated from any point.
    /// Files that no run writes are the user's, and stay.
    /// </summary>
    private void Settle()
    {
        var next = Folder.Next;
        if (File.Exists(next.ManifestFile))
        {
            Array.ForEach([Folder.ManifestFile, Folder.ReportFile, Folder.SummaryFile, Folder.DrawsFile, Folder.CheckpointFile], Remove);
            Array.ForEach([.. Folder.Derived, Folder.Superseded], Remove);
            if (Directory.Exists(next.Inputs))
            {
                Remove(Folder.Inputs);
                Directory.Move(next.Inputs, Folder.Inputs);
            }

            File.Move(next.ManifestFile, Folder.ManifestFile);
        }

        Remove(next.Path);
    }
}
