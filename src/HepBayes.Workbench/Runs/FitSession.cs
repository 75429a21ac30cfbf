using HepBayes.Errors;
using HepBayes.Reporting;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Workbench.Files;
using HepBayes.Workflows;
using HepBayes.Workflows.Fits;

namespace HepBayes.Workbench.Runs;

internal enum FitStage
{
    None,
    Running,
    Stopping,

    /// <summary>Stopped, out of time or not converged. It can be resumed.</summary>
    Unfinished,
    Complete,
    Failed,
}

/// <summary>The latest fit, as a page shows it.</summary>
/// <param name="Number">Counts this server's starts and resumptions.</param>
internal sealed record ShownFit(int Number, FitStage Stage)
{
    public string? Run { get; init; }

    public string? Command { get; init; }

    public int? Ess { get; init; }

    public ProgressUpdate? Progress { get; init; }

    public IReadOnlyList<string> Notices { get; init; } = [];

    public IReadOnlyList<ShownProblem> Problems { get; init; } = [];

    public ShownFindings? Findings { get; init; }
}

/// <summary>Runs one fit at a time, on a thread of its own. It goes on when its page is closed.</summary>
internal sealed class FitSession : IProgress<ProgressUpdate>
{
    private const int MaxTraces = 8;

    /// <summary>A fit saves within a second or so, unless it is still being compiled and has nothing to save.</summary>
    private static readonly TimeSpan TimeToSave = TimeSpan.FromSeconds(60);

    private readonly Lock changing = new();
    private Action stop = () => { };
    private Task work = Task.CompletedTask;
    private LiveChains live = new(0);
    private bool isClosed;

    public ShownFit Status { get; private set; } = new(0, FitStage.None);

    public string? RunningIn => IsRunning ? Status.Run : null;

    private bool IsRunning => Status.Stage is FitStage.Running or FitStage.Stopping;

    public ShownFit Start(FitOrder order)
    {
        var request = order.ToRequest();
        return Begin(new(0, FitStage.Running), new(request.Sampler.Chains), context =>
            FitWorkflow.Run(request, context)
        );
    }

    /// <summary>The traces go on from where they stopped, if this server saw that.</summary>
    public ShownFit Resume(ResumeOrder order)
    {
        var request = order.ToRequest();
        var manifest = request.Folder.ReadManifest();
        var first = Describing(
            new(0, FitStage.Running),
            request.Folder,
            manifest.WithEss(request.Ess ?? manifest.Settings.Ess)
        );
        var isSame = first.Command?.Split('\n')[0] == Status.Command?.Split('\n')[0];
        return Begin(first, isSame ? live : new(manifest.Settings.Chains), context =>
            ResumeWorkflow.Run(request, context)
        );
    }

    public ShownFit Stop()
    {
        lock (changing)
        {
            if (IsRunning)
            {
                Status = Status with { Stage = FitStage.Stopping };
                stop();
            }

            return Status;
        }
    }

    /// <summary>Stops a running fit and waits until it has saved. Returns its folder, if there is more to do.</summary>
    public async Task<string?> Shutdown()
    {
        isClosed = true;
        var wasRunning = Stop().Stage == FitStage.Stopping;
        await Task.WhenAny(work, Task.Delay(TimeToSave));
        return wasRunning && Status.Stage != FitStage.Complete ? Status.Run : null;
    }

    /// <summary>The snapshots' numbers, then the log density and each quantity asked for, chain after chain.</summary>
    public Arrays Chains(IEnumerable<string?> wanted)
    {
        var history = live.History;
        var names = history.Names.ToList();
        var shown = wanted.OfType<string>().Where(names.Contains).Take(MaxTraces).ToList();
        var head = new
        {
            names,
            shown,
            history.Chains,
            history.Diagnostics,
            Phases = history.Snapshots.Select(snapshot => snapshot.Phase),
            Summaries = history.Summaries.Select(s => new
            {
                s.Name,
                Rhat = Numerals.Fixed(s.Rhat, 3),
                Ess = Numerals.Fixed(s.Ess, 0),
            }),
        };
        double[] numbers = [.. history.Snapshots.Select(snapshot => (double)snapshot.Number)];
        return new(
            head,
            [numbers, history.LogDensities(), .. shown.Select(name => history.Trace(names.IndexOf(name)))]
        );
    }

    void IProgress<ProgressUpdate>.Report(ProgressUpdate value) => Change(fit => fit with { Progress = value });

    private static ShownFit Describing(ShownFit fit, RunFolder folder, RunManifest manifest) =>
        fit with
        {
            Run = FolderPaths.Relative(folder.Path),
            Command = RunContents.Command(folder, manifest),
            Ess = manifest.Settings.Ess,
        };

    private ShownFit Begin(ShownFit first, LiveChains chains, Func<WorkflowContext, FitStatus> workflow)
    {
        lock (changing)
        {
            if (IsRunning || isClosed)
            {
                throw new InputException(ErrorCode.RunInUse, null, "A fit is running.", "Stop it, or wait for it.");
            }

            var cancellation = new CancellationTokenSource();
            (stop, live) = (cancellation.Cancel, chains);
            Status = first with { Number = Status.Number + 1 };
            var context = new WorkflowContext
            {
                Cancellation = cancellation.Token,
                Progress = this,
                Observer = chains.Observe,
                Notify = notice => Change(fit => fit with { Notices = [.. fit.Notices, Labels.In(notice)] }),
                RunCreated = folder => Change(fit => Describing(fit, folder, folder.ReadManifest())),
            };
            work = Task.Factory.StartNew(
                () => Work(workflow, context),
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return Status;
        }
    }

    private void Work(Func<WorkflowContext, FitStatus> workflow, WorkflowContext context)
    {
        try
        {
            var status = workflow(context);
            if (status.Run is { Outcome.Converged: true } run)
            {
                live.Conclude(run.Summaries);
            }

            var findings = status.Run is null ? null : ShownFindings.Of(FitView.Of(status.Run));
            Change(fit =>
                fit with
                {
                    Stage = status.IsComplete ? FitStage.Complete : FitStage.Unfinished,
                    Findings = findings,
                    Notices = [.. fit.Notices, .. status.Run?.Notices.Select(Labels.In) ?? []],
                }
            );
        }
        catch (OperationCanceledException)
        {
            Change(fit => fit with { Stage = FitStage.Unfinished });
        }
        catch (Exception error)
        {
            Change(fit => fit with { Stage = FitStage.Failed, Problems = ShownProblem.AllOf(error) });
        }
    }

    private void Change(Func<ShownFit, ShownFit> change)
    {
        lock (changing)
        {
            Status = change(Status);
        }
    }
}
