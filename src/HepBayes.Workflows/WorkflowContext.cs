using HepBayes.Errors;
using HepBayes.Runs;
using HepBayes.Sampling;

namespace HepBayes.Workflows;

/// <summary>How a front end follows a workflow and stops it. Its callbacks may be called from any thread.</summary>
internal sealed record WorkflowContext
{
    public IProgress<ProgressUpdate>? Progress { get; init; }

    /// <summary>Is told of a new run's folder, once that exists.</summary>
    public Action<RunFolder>? RunCreated { get; init; }

    /// <summary>Watches the chains of a fit, as <see cref="Fits.LiveChains"/> does.</summary>
    public Action<ChainsView>? Observer { get; init; }

    /// <summary>Asks the workflow to stop, once it has saved what a later call can go on from.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Is told what the user should know at once, such as that work has to be done again.</summary>
    public Action<string> Notify { get; init; } = _ => { };

    /// <summary>The front end's names for settings, for the messages that a workflow saves in its results.</summary>
    public Func<Setting, string> NameOf { get; init; } = setting => setting.ToString();

    public bool IsCancelled => Cancellation.IsCancellationRequested;
}
