using HepBayes.Errors;
using HepBayes.Reporting;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Runs.Batching;
using HepBayes.Sampling;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows.Batches;

/// <param name="Studies">Paths, or names of built-in studies.</param>
/// <param name="Each">The column whose groups are fitted apart, or null to fit each study whole.</param>
/// <param name="Set">Each <c>name=value</c> fixes a parameter or an initial condition in every run.</param>
internal sealed record BatchRequest(
    IReadOnlyList<string> Studies,
    string? Each,
    string Folder,
    IReadOnlyList<string> Set,
    SamplerSettings Sampler
)
{
    /// <summary>Whether to fit again the runs whose inputs or settings have changed.</summary>
    public bool Replace { get; init; }

    /// <summary>Whether to draw the forest plot.</summary>
    public bool Figures { get; init; } = true;

    /// <summary>Whether each run gets its own figures and report.html.</summary>
    public bool RunReports { get; init; }

    /// <summary>Null to fit the runs on this machine.</summary>
    public SlurmRunner? Cluster { get; init; }
}

/// <param name="IsSaved">False if no run was replaced, so that the earlier table still describes the folder.</param>
/// <param name="Notices">Warnings about the saved files.</param>
internal sealed record BatchResult(
    IReadOnlyList<BatchRow> Rows,
    Findings Findings,
    bool IsSaved,
    IReadOnlyList<string> Notices
);

/// <summary>Fits many studies or groups, each into a run folder, and saves one table of them all.</summary>
internal static class BatchWorkflow
{
    public static string DefaultFolder(string firstStudy, string? each)
    {
        var study = BatchPlan.FolderName(Path.GetFileNameWithoutExtension(firstStudy));
        return Path.Combine("runs", each is null ? "batch" : $"{study}-by-{BatchPlan.FolderName(each)}");
    }

    /// <summary>The same request again does only what is missing.</summary>
    public static BatchResult Run(BatchRequest request, WorkflowContext context)
    {
        var template = new RunManifest("", request.Set, request.Sampler) { Report = request.RunReports };
        var runs = BatchPlan.Of(request.Studies, request.Each, template, request.Folder);
        using var held = BatchFolder.Claim(request.Folder);
        BatchPlan.LayOut(runs, request.Replace);

        var runner = (IJobRunner?)request.Cluster ?? new LocalRunner(request.Sampler.Threads);
        var jobs = new BatchJobs(runs.ConvertAll(run => run.Folder), request.Sampler.MaxTime, context);
        var rows = Array.ConvertAll(runner.Run(jobs, context), row => Reworded(row, context));
        var findings = BatchView.Of(runs, rows, request.Each);
        if (runs.TrueForAll(run => run.Conflict() is not null))
        {
            return new(rows, findings, IsSaved: false, []);
        }

        var files = new OutputFolder(request.Folder, runs.SelectMany(run => run.Inputs.Originals).Distinct());
        var notices = findings.Replace(files, request.Figures && !context.IsCancelled, isEarlier: BatchView.IsPlot);
        return new(rows, findings, IsSaved: true, notices);
    }

    private static BatchRow Reworded(BatchRow row, WorkflowContext context) =>
        row.Reason is null ? row : row with { Reason = Setting.Reword(row.Reason, context.NameOf) };
}
