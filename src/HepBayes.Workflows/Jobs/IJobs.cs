using System.Text.Json;

namespace HepBayes.Workflows.Jobs;

/// <summary>Numbered jobs whose results do not depend on where, or in what order, they are done.</summary>
internal interface IJobs<TResult>
{
    /// <summary>Tells a <see cref="SlurmTask"/> how to read a packed job.</summary>
    string Kind { get; }

    /// <summary>What a progress bar calls the work.</summary>
    string Stage { get; }

    int Count { get; }

    /// <summary>
    /// Whether a packed job holds all that its result depends on, so that an earlier result can stand.
    /// </summary>
    bool IsSelfContained { get; }

    /// <summary>Whether <see cref="Run"/> has only to read the result.</summary>
    bool IsDone(int job);

    /// <summary>Does a job in this process. It returns or throws at once if the workflow has been cancelled.</summary>
    TResult Run(int job, int threads);

    /// <summary>What another process needs to do these jobs. Files that they need go in the shared folder.</summary>
    JsonElement[] Pack(IReadOnlyList<int> jobs, string sharedFolder);

    /// <summary>Reads the result that another process wrote to a file.</summary>
    TResult Unpack(string json, string file);

    /// <summary>The result of a job whose process ended without one.</summary>
    TResult Lost(int job, string reason);
}

/// <summary>A place to have jobs done.</summary>
internal interface IJobRunner
{
    /// <summary>The results, in the order of the jobs.</summary>
    TResult[] Run<TResult>(IJobs<TResult> jobs, WorkflowContext context);
}
