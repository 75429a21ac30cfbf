using HepBayes.Diagnostics;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>A run that has draws, whether or not it converged.</summary>
internal sealed class FinishedRun(RunFolder folder, RunManifest manifest, StudyDefinition study, Draws draws, IReadOnlyList<QuantitySummary>? summaries = null)
{
    private readonly Lazy<IReadOnlyList<QuantitySummary>> summarised = new(() => summaries ?? [.. draws.Names.Select(name => Summary.Of(name, draws[name], draws.Chains))]);

    public RunFolder Folder => folder;

    public RunManifest Manifest => manifest;

    public RunOutcome Outcome => manifest.Outcome!;

    public StudyDefinition Study => study;

    public Draws Draws => draws;

    public IReadOnlyList<QuantitySummary> Summaries => summarised.Value;

    /// <summary>Warnings about this machine, such as a missing font. They are not stored with the run.</summary>
    public IReadOnlyList<string> Notices { get; set; } = [];

    /// <param name="moreSettings">Parameters to fix for an analysis. The stored draws stay as they were made.</param>
    public static FinishedRun Open(string path, IEnumerable<string>? moreSettings = null)
    {
        var folder = new RunFolder(path);
        var manifest = folder.ReadManifest();
        if (manifest.Outcome is null || !File.Exists(folder.DrawsFile))
        {
            throw new InputException(ErrorCode.NotARun, new(path), "This run was stopped before it wrote its draws.", "Finish it with hepbayes resume.");
        }

        var (study, draws) = (folder.LoadStudy(manifest, moreSettings), DrawsFile.Read(folder.DrawsFile));
        return study.Priors.FirstOrDefault(prior => !draws.Has(prior.Name)) is not { } absent ? new(folder, manifest, study, draws) : throw new InputException(
            ErrorCode.DamagedRun, new(folder.DrawsFile), $"There are no draws of {absent.Name}, which the study in inputs/ estimates.", "Undo any edit in inputs/, or fit the edited study.");
    }

    public QuantitySummary? SummaryOf(string name) => Summaries.FirstOrDefault(summary => summary.Name == name);
}
