using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Inference;
using HepBayes.Statistics;

namespace HepBayes.Runs;

/// <summary>
/// The sole right to write a run folder. The system releases it when the process ends, however it ends. Every change is
/// ordered so that a process killed at any point leaves a folder that can be resumed, and whose run.json has a verdict
/// only while its results are whole.
/// </summary>
internal sealed class RunWriter : IDisposable
{
    private readonly FolderLock held;
    private readonly RunFolder home;
    private bool wasVacant;

    private RunWriter(RunFolder folder)
    {
        held = new(folder.Path);
        home = folder;
        Folder = folder;
    }

    /// <summary>
    /// Where the run is written. For one that replaces another, that is aside until <see cref="Conclude"/>.
    /// </summary>
    public RunFolder Folder { get; private set; }

    public static RunWriter Open(RunFolder folder)
    {
        folder.ReadManifest();
        return Locked(folder, _ => { });
    }

    /// <summary>For going on with the folder's <see cref="RunFolder.Latest"/> run.</summary>
    public static RunWriter Resume(RunFolder folder)
    {
        folder.Latest.ReadManifest();
        return Locked(folder, writer => writer.Folder = folder.Latest);
    }

    /// <summary>
    /// For saving what was made from a run's draws. It is refused if they have been replaced since they were read.
    /// </summary>
    public static RunWriter Open(FinishedRun run) => Locked(run.Folder, _ => run.RequireCurrent());

    /// <summary>
    /// Starts a run in a vacant folder, or with permission as the successor of an earlier run, which stays as it is for
    /// now.
    /// </summary>
    public static RunWriter Create(RunFolder folder, RunInputs inputs, RunManifest manifest, bool replace = false)
    {
        if (string.IsNullOrWhiteSpace(folder.Path))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                Setting.Folder.Place,
                "The folder's name is empty.",
                "Name one, such as runs/first."
            );
        }

        FileBoundary.RequireTree(folder.Path);
        RequireRoom(folder, replace);
        Directory.CreateDirectory(folder.Path);
        return Locked(folder, writer =>
        {
            RequireRoom(folder, replace);
            writer.wasVacant = !folder.Exists;
            RunReplacement.RequirePlaces(folder, inputs);
            var copies = inputs.Fingerprints;
            new OutputFolder(folder.Path, inputs.Originals).DisownInputs(name => !copies.ContainsKey(name));
            new OutputFolder(folder.Successor.Path, inputs.Originals).DisownInputs(_ => true);
            RunReplacement.Discard(folder.Successor);

            var place = writer.wasVacant ? folder.Next : folder.Successor;
            inputs.Write(place);
            Write(place, manifest);
            RunReplacement.Settle(folder);
            writer.Folder = folder.Latest;
        });
    }

    /// <summary>Marks the run as unfinished, and moves aside all that was made from its present draws.</summary>
    public void Reopen(RunManifest manifest)
    {
        Folder.Files.RequireFree(RunFolder.SummaryName);
        Write(manifest with { Outcome = null });
        Folder.Files.Remove(RunFolder.IsReport);
        Folder.Files.Supersede(RunFolder.IsDerived);
        Folder.RemoveEmptyParts();
    }

    public void Write(RunManifest manifest) => Write(Folder, manifest);

    /// <summary>
    /// The old summary goes first, so that no summary ever lies beside draws that it does not describe.
    /// </summary>
    public void Write(Draws draws, IEnumerable<QuantitySummary> summaries, int threads)
    {
        Folder.Files.Remove(name => name == RunFolder.SummaryName);
        Write(Folder, RunFolder.DrawsName, writer => DrawsFile.Write(writer, draws, threads));
        Write(Folder, RunFolder.SummaryName, writer => DrawsFile.WriteSummary(writer, summaries));
    }

    /// <summary>
    /// Lets a successor take the earlier run's place if it is whole, and returns the run where it now is. One that was
    /// stopped is not whole, and one that has not converged never displaces one that has.
    /// </summary>
    public FinishedRun? Conclude(FinishedRun? run, CancellationToken cancellation)
    {
        if (
            run is null
            || Folder == home
            || cancellation.IsCancellationRequested
            || (!run.Outcome.Converged && HasConverged(home))
        )
        {
            return run;
        }

        RunReplacement.Commit(home);
        Folder = home;
        return run.In(home);
    }

    /// <summary>
    /// Takes back a new run that has no draws, as when it was refused. A run that it was to replace stays.
    /// </summary>
    public void Abandon()
    {
        if (File.Exists(Folder.DrawsFile) || (Folder == home && !wasVacant))
        {
            return;
        }

        RunReplacement.Discard(Folder);
        if (wasVacant)
        {
            held.Remove();
        }
    }

    /// <summary>Gives up replacing the folder's run.</summary>
    public void DiscardSuccessor() => RunReplacement.Discard(home.Successor);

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
                    $"Choose another with {Setting.Folder}, replace it with {Setting.Replace}, "
                        + "or go on with hepbayes resume."
                )
                : new InputException(
                    ErrorCode.FolderExists,
                    new(folder.Path),
                    "Something that is not a run is already here.",
                    $"Give {Setting.Folder} a new or empty folder."
                );
        }

        try
        {
            folder.ReadManifest();
        }
        catch (InputException error) when (error.Code == ErrorCode.DamagedRun && File.Exists(folder.LockFile))
        {
            // The lock file shows that this is a damaged run, and not the folder of another program that has a
            // run.json.
        }
    }

    private static RunWriter Locked(RunFolder folder, Action<RunWriter> begin)
    {
        var writer = new RunWriter(folder);
        try
        {
            AtomicFile.RemoveLeftovers(folder.Path);
            RunReplacement.Settle(folder);
            begin(writer);
            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    private static bool HasConverged(RunFolder folder)
    {
        try
        {
            return folder.ReadManifest().Outcome is { Converged: true };
        }
        catch (InputException error) when (error.Code == ErrorCode.DamagedRun)
        {
            return false;
        }
    }

    private static void Write(RunFolder folder, RunManifest manifest) =>
        Write(folder, RunFolder.ManifestName, writer => writer.Write(JsonText.Write(manifest.ToJson())));

    private static void Write(RunFolder folder, string name, Action<TextWriter> write) =>
        folder.Files.Add(OnClash.SetAside, staging => AtomicFile.WriteText(Path.Combine(staging, name), write));
}
