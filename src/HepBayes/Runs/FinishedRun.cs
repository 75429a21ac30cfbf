using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Runs;

/// <summary>A run that has draws, whether or not it converged.</summary>
internal sealed class FinishedRun(
    RunFolder folder,
    RunManifest manifest,
    StudyDefinition study,
    Draws draws,
    IReadOnlyList<QuantitySummary>? summaries = null
)
{
    private readonly Lazy<IReadOnlyList<QuantitySummary>> summarised = new(() =>
        summaries ?? [.. draws.Names.Select(name => Summary.Of(name, draws[name], draws.Chains))]
    );

    public RunFolder Folder => folder;

    public RunManifest Manifest => manifest;

    /// <summary>As the manifest records it, and with the <see cref="Doubts"/> among its warnings.</summary>
    public RunOutcome Outcome => manifest.Outcome! with { Warnings = [.. manifest.Outcome.Warnings.Union(Doubts)] };

    /// <summary>A warning if the run was fitted to other rows than <see cref="Study"/> has; else null.</summary>
    public string? Mismatch { get; private init; }

    /// <summary>
    /// Warnings about tables that were read otherwise, when the run was made, than they would be today.
    /// </summary>
    public IEnumerable<string> Doubts =>
        study
            .Tables.Select(table => table.Log.Doubt is { } doubt ? $"{table.Name}: {doubt}" : null)
            .Append(Mismatch)
            .OfType<string>()
            .Distinct();

    public StudyDefinition Study => study;

    public Draws Draws => draws;

    public IReadOnlyList<QuantitySummary> Summaries => summarised.Value;

    /// <summary>Null if the model has no R0.</summary>
    public ReproductionNumbers? Reproduction => field ??= ReproductionNumbers.Of(study.Model, draws);

    /// <summary>The worst R-hat among the quantities that vary; NaN if none does.</summary>
    public double MaxRhat => Varying.Select(summary => summary.Rhat).DefaultIfEmpty(double.NaN).Max();

    public double MinEss => Varying.Select(summary => summary.Ess).DefaultIfEmpty(double.NaN).Min();

    public IEnumerable<QuantitySummary> Varying => Summaries.Where(summary => summary.Varies);

    /// <summary>Warnings about this machine, such as a missing font. They are not stored with the run.</summary>
    public IReadOnlyList<string> Notices { get; set; } = [];

    /// <param name="moreSettings">Parameters to fix for an analysis. The stored draws stay as they were made.</param>
    public static FinishedRun Open(string path, IEnumerable<string>? moreSettings = null)
    {
        var folder = new RunFolder(path);
        var manifest = folder.ReadManifest();
        if (manifest.Outcome is null || !File.Exists(folder.DrawsFile) || folder.Next.Exists)
        {
            throw new InputException(
                ErrorCode.NotARun,
                new(path),
                "This run has not finished writing its draws.",
                $"If it was stopped, finish it with: {Shell.Line("hepbayes", "resume", path)}"
            );
        }

        var reading = Task.Run(() => DrawsFile.Read(folder.DrawsFile));
        var study = folder.LoadStudy(manifest, moreSettings);
        var run = new FinishedRun(folder, manifest, study, reading.GetAwaiter().GetResult())
        {
            Mismatch = RecordedRows.Mismatch(folder, manifest, study),
        };
        run.RequireCurrent();
        if (manifest.Outcome.Draws is { } count && count != run.Draws.Count)
        {
            throw new InputException(
                ErrorCode.DamagedRun,
                new(folder.DrawsFile),
                $"The run made {count} draws, but this file has {run.Draws.Count}.",
                "Write it again from the checkpoint with hepbayes resume."
            );
        }

        return run.Study.Priors.FirstOrDefault(prior => !run.Draws.Has(prior.Name)) is not { } absent
            ? run
            : throw new InputException(
                ErrorCode.DamagedRun,
                new(folder.DrawsFile),
                $"There are no draws of {absent.Name}, which the study in inputs/ estimates.",
                "Undo any edit in inputs/, or fit the edited study."
            );
    }

    /// <summary>Refuses to go on if another process has extended or replaced the run since it was read.</summary>
    public void RequireCurrent()
    {
        if (JsonText.Write(folder.ReadManifest().ToJson()) != JsonText.Write(manifest.ToJson()))
        {
            throw new InputException(
                ErrorCode.RunReplaced,
                new(folder.Path),
                "Another hepbayes changed this run while its draws were in use.",
                "Give the command again once the run has finished."
            );
        }
    }

    /// <summary>The same run, once its files have been moved. Its notices then name the new place.</summary>
    public FinishedRun In(RunFolder other) =>
        new(other, manifest, study, draws, Summaries)
        {
            Notices = [.. Notices.Select(notice => notice.Replace(folder.Path, other.Path))],
        };

    public QuantitySummary? SummaryOf(string name) => Summaries.FirstOrDefault(summary => summary.Name == name);
}
