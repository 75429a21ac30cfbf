namespace HepBayes.Runs;

/// <summary>
/// Puts one run in the place of another. The new run is made in <see cref="RunFolder.Successor"/>, while the old one
/// stays whole and readable. Renaming that to <see cref="RunFolder.Next"/> decides the matter, and what follows can be
/// repeated from any point. The caller holds the folder's lock.
/// </summary>
internal static class RunReplacement
{
    /// <summary>In the new run's folder, it says that the old run's files are gone.</summary>
    private const string ClearedMarker = ".cleared";

    private static readonly string[] ResultNames = [RunFolder.ManifestName, RunFolder.SummaryName, RunFolder.DrawsName];

    /// <summary>
    /// Refuses, before any work is done, a run that would need the place of an input or of a file of the user's.
    /// </summary>
    public static void RequirePlaces(RunFolder folder, RunInputs inputs)
    {
        var files = new OutputFolder(folder.Path, inputs.Originals);
        files.RequireFree(RunFolder.DrawsName);
        files.RequireFree(RunFolder.SummaryName);
        foreach (var (name, content) in inputs.Fingerprints)
        {
            files.RequireFree(name, content);
        }
    }

    public static void Commit(RunFolder folder)
    {
        Patience.Retry(() => Directory.Move(folder.Successor.Path, folder.Next.Path));
        Settle(folder);
    }

    /// <summary>Completes a replacement that was decided, and drops a run that was only partly laid out.</summary>
    public static void Settle(RunFolder folder)
    {
        var next = folder.Next;
        if (File.Exists(next.ManifestFile))
        {
            var marker = Path.Combine(next.Path, ClearedMarker);
            if (!File.Exists(marker))
            {
                Clear(folder, keep: name => RunFolder.IsInput(name) && File.Exists(Path.Combine(next.Path, name)));
                File.WriteAllBytes(marker, []);
            }

            MoveIn(next, folder);
        }

        if (Directory.Exists(next.Path))
        {
            Patience.Retry(() => Directory.Delete(next.Path, recursive: true));
        }
    }

    /// <summary>
    /// Deletes a run that has not been taken up, and its folder unless the user has put something there.
    /// </summary>
    public static void Discard(RunFolder run)
    {
        if (Directory.Exists(run.Path))
        {
            Clear(run, keep: _ => false);
            AtomicFile.RemoveLeftovers(run.Path);
            Patience.Delete(Path.Combine(run.Path, Ledger.FileName));
            FileTree.RemoveIfEmpty(run.Inputs);
            FileTree.RemoveIfEmpty(run.Path);
        }
    }

    /// <summary>run.json goes first, so that no script finds a verdict without its results.</summary>
    private static void Clear(RunFolder run, Func<string, bool> keep)
    {
        foreach (var result in ResultNames)
        {
            run.Files.Remove(name => name == result);
            run.Files.SetAside(result);
        }

        Patience.Delete(run.CheckpointFile);
        run.Files.Remove(name => RunFolder.IsPart(name) && !keep(name));
        run.RemoveEmptyParts();
    }

    /// <summary>run.json comes last.</summary>
    private static void MoveIn(RunFolder next, RunFolder folder)
    {
        if (File.Exists(next.CheckpointFile))
        {
            Patience.Move(next.CheckpointFile, folder.CheckpointFile);
        }

        var ledger = Ledger.Read(next.Path);
        var names = FileTree
            .Names(next.Path)
            .Except([Ledger.FileName, FolderLock.FileName, ClearedMarker, RunFolder.ManifestName]);
        var hasFixedName = names.ToLookup(name => RunFolder.IsInput(name) || ResultNames.Contains(name));
        folder.Files.Take(next.Path, [.. hasFixedName[false]], OnClash.WriteBeside, ledger.OwnerOf);
        folder.Files.Take(next.Path, [.. hasFixedName[true], RunFolder.ManifestName], OnClash.SetAside, ledger.OwnerOf);
    }
}
