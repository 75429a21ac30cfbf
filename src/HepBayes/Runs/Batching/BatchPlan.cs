using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Runs.Batching;

/// <summary>
/// Turns studies into run folders that each stand alone. From there on, a job is only a folder to resume.
/// </summary>
internal static class BatchPlan
{
    public const int MaxRuns = 5000;

    private const int MaxNameLength = 30;

    /// <param name="template">The settings that every run shares.</param>
    public static List<PlannedRun> Of(IEnumerable<string> studies, string? each, RunManifest template, string folder)
    {
        var runs = new List<PlannedRun>();
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var file in studies.Select(SourceFile.Open).DistinctBy(file => file.Key))
        {
            var study = Path.GetFileNameWithoutExtension(file.Name);
            var splitter = new StudySplitter(file);
            List<StudyGroup?> groups = each is null ? [null] : [.. splitter.Split(each).Take(MaxRuns + 1)];
            if (runs.Count + groups.Count > MaxRuns)
            {
                throw new InputException(
                    ErrorCode.NoGroups,
                    new(file.Name),
                    $"The batch has more than the limit of {MaxRuns} runs.",
                    $"Check that {Setting.Each} names the column of groups, or divide the table."
                );
            }

            RequireOneThatLoads(file, groups, template);
            foreach (var group in groups)
            {
                var wanted = FolderName(study) + (group is null ? "" : "-" + FolderName(group.Name));
                var name = Enumerable
                    .Range(1, MaxRuns)
                    .Select(copy => copy == 1 ? wanted : $"{wanted}-{copy}")
                    .First(taken.Add);
                var inputs = new RunInputs(splitter.Sources, splitter.Sources.Flatten(name + ".hb", group?.Edits));
                runs.Add(
                    new(
                        study,
                        group?.Name,
                        new(Path.Combine(folder, name)),
                        inputs,
                        template with
                        {
                            Study = name + ".hb",
                            Inputs = inputs.Checksums,
                        }
                    )
                );
            }
        }

        return runs;
    }

    /// <summary>Letters, digits and hyphens stay, and the rest become underscores.</summary>
    public static string FolderName(string text) =>
        string.Concat(
            text.Take(MaxNameLength).Select((c, i) => char.IsLetterOrDigit(c) || (c == '-' && i > 0) ? c : '_')
        );

    /// <summary>
    /// Makes the folders that are missing. If any holds another run, nothing is changed unless it may be replaced.
    /// </summary>
    public static void LayOut(IReadOnlyList<PlannedRun> runs, bool replace)
    {
        var conflicts = runs.Where(run => !run.IsUnderWay())
            .Select(run => (Run: run, Why: run.Conflict()))
            .Where(found => found.Why is not null)
            .ToList();
        if (conflicts is [var (first, why), ..] && !replace)
        {
            throw new InputException(
                ErrorCode.InputsChanged,
                new(first.Folder.Path),
                $"This run was made with {why}. In all, "
                    + $"{conflicts.Count} of the {runs.Count} runs differ from what is now asked.",
                $"Ask for the same as before, choose another folder with {Setting.Folder}, "
                    + $"or fit those runs again with {Setting.Replace}."
            );
        }

        conflicts.ForEach(found => RunReplacement.RequirePlaces(found.Run.Folder, found.Run.Inputs));
        foreach (var run in runs.Where(run => !run.Folder.Exists).Concat(conflicts.Select(found => found.Run)).ToList())
        {
            RunWriter.Create(run.Folder, run.Inputs, run.Manifest, replace).Dispose();
        }

        // What is asked for is again the run that is there, not the one that had begun to replace it.
        foreach (var run in runs.Where(run => run.Folder.Successor.Exists && !run.IsUnderWay()))
        {
            using var writer = RunWriter.Open(run.Folder);
            writer.DiscardSuccessor();
        }

        foreach (var run in runs.Where(run => run.Manifest.Report && !run.Folder.Latest.ReadManifest().Report))
        {
            using var writer = RunWriter.Resume(run.Folder);
            writer.Write(writer.Folder.ReadManifest() with { Report = true });
        }
    }

    /// <summary>A mistake in the study itself is reported once, at its own file, before anything is written.</summary>
    private static void RequireOneThatLoads(SourceFile file, List<StudyGroup?> groups, RunManifest template)
    {
        InputException? first = null;
        foreach (var group in groups)
        {
            try
            {
                Fitting.RequirePriors(StudyLoader.Load(file, template.Set, group?.Adjust, group?.Omit));
                return;
            }
            catch (InputException error)
            {
                first ??= error;
            }
        }

        if (first!.Problems.Any(problem => !IsAboutRows(problem.Code)))
        {
            throw first;
        }
    }

    /// <summary>
    /// What is wrong with one study's or group's rows is that run's failure, and does not stop the others.
    /// </summary>
    private static bool IsAboutRows(ErrorCode code) =>
        code == ErrorCode.ImpossibleObservation
        || code == ErrorCode.BeforeStart
        || code == ErrorCode.NothingObserved
        || code == ErrorCode.CellNotNumber
        || code == ErrorCode.RepeatedPeriod
        || code == ErrorCode.NoRows
        || code == ErrorCode.MoreTableProblems;
}
