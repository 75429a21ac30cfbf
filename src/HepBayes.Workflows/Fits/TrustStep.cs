using HepBayes.Analysis.Trust;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Workflows.Fits;

/// <summary>
/// The checks of trust that follow every fit. What needs no draws is prepared while the sampler runs.
/// </summary>
internal sealed class TrustStep(StudyDefinition study, RunManifest manifest)
{
    private readonly Task<TrustCheck> check = Task.Run(() => new TrustCheck(study, manifest.Settings.Seed));

    /// <summary>Warnings about the figures that were drawn.</summary>
    public IReadOnlyList<string> Notices { get; private set; } = [];

    /// <summary>
    /// Saves the evidence, with its figures if the manifest asks for a report, and returns the sentences.
    /// </summary>
    public IReadOnlyList<string> Save(Draws draws, RunFolder folder, CancellationToken cancellation)
    {
        var trust = check
            .GetAwaiter()
            .GetResult()
            .Of(draws, new() { Threads = manifest.Settings.Threads, Cancellation = cancellation });
        Notices =
        [
            .. TrustView.Of(trust).SaveIn(folder, manifest.Report),
            .. trust.Checks.Count == 0 ? [] : PredictiveView.Of(trust).SaveIn(folder, manifest.Report),
        ];
        return TrustSentences.Of(trust);
    }
}
