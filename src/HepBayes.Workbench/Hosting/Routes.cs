using HepBayes.Runs;
using HepBayes.Workbench.Files;
using HepBayes.Workbench.Previews;
using HepBayes.Workbench.Runs;
using HepBayes.Workflows;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace HepBayes.Workbench.Hosting;

/// <summary>Every address that the workbench answers.</summary>
/// <param name="explanations">A second worker, so that giving up a slow explanation costs the sliders nothing.</param>
internal sealed class Routes(AccessGuard guard, PreviewProcess previews, PreviewProcess explanations, FitSession fits)
{
    /// <summary>A report is a file that anyone may have written, so it runs no script and reaches no address.</summary>
    private const string ReportPolicy = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    private readonly StudyFiles studies = new();
    private readonly OpenRuns runs = new();

    public void AddTo(WebApplication app)
    {
        void Get(string route, Func<HttpContext, object> answer) =>
            app.MapGet(route, context => context.Send(Reply.Ok(answer(context))));
        void GetArrays(string route, Func<HttpContext, Arrays> answer) =>
            app.MapGet(route, context => context.Send(answer(context)));
        void Post<T>(string route, Func<T, CancellationToken, object> answer) =>
            app.MapPost(route, async context =>
                await context.Send(Reply.Ok(answer(Wire.Read<T>(await context.BodyText()), context.RequestAborted)))
            );

        app.MapGet("/", context => WebFiles.SendPage(context.Response, guard.Token));
        app.MapGet("/web/{**name}", context =>
            WebFiles.Send(context.Response, $"{context.Request.RouteValues["name"]}")
        );

        // Pages give the cookies of unsent edits this path, so that they go to no other address.
        Get("/hepbayes-edits", context => context.Request.Cookies.ToDictionary());

        Get("/api/folder", _ => FolderListing.Read(fits.RunningIn));
        Get("/api/language", _ => Vocabulary.Describe());
        Get("/api/study", context =>
        {
            previews.WarmUp();
            return studies.Open(context.Query("path"));
        });
        Post<Edit>("/api/study/draft", (edit, _) => studies.KeepDraft(edit));
        Post<Edit>("/api/study/save", (edit, _) => studies.Save(edit));
        Post<Edit>("/api/study/keep-mine", (edit, _) => studies.KeepMine(edit));
        Post<Edit>("/api/study/keep-theirs", (edit, _) => studies.KeepTheirs(edit));
        Post<NewStudy>("/api/study/new", (study, _) => new { Path = StudyFiles.Create(study.Path, study.Text) });
        Post<StudyCopy>("/api/study/copy", (copy, _) =>
            new { Path = FolderPaths.Relative(CopyWorkflow.Run(copy.Study, copy.Folder, [])[0]) }
        );
        app.MapPost("/api/upload", async context =>
            await context.Send(Reply.Ok(await Uploads.Receive(context.Query("path"), context.Request.Body)))
        );
        app.MapPost("/api/preview/{kind}", async context =>
        {
            var kind = $"{context.Request.RouteValues["kind"]}";
            var worker = kind == "explain" ? explanations : previews;
            await context.Send(await worker.Ask(kind, await context.BodyText(), context.RequestAborted));
        });

        Get("/api/fit", _ => fits.Status);
        GetArrays("/api/fit/chains", context => fits.Chains(context.Request.Query["name"]));
        Post<FitOrder>("/api/fit/start", (order, _) => fits.Start(order));
        Post<ResumeOrder>("/api/fit/resume", (order, _) => fits.Resume(order));
        Post<object>("/api/fit/stop", (_, _) => fits.Stop());

        Get("/api/run", context => RunContents.Outline(runs.Open(context.Query("path"))));
        Get("/api/run/estimates", context => RunContents.Estimates(runs.Open(context.Query("path"))));
        GetArrays("/api/run/draws", context =>
            RunContents.Draws(runs.Open(context.Query("path")), context.Query("name"))
        );
        Get("/api/run/prior", context =>
            RunContents.DrawnPrior(runs.Open(context.Query("path")), context.Query("name"))
        );
        app.MapGet("/api/run/report", SendReport);
        Post<ComparisonOrder>("/api/compare", (order, stop) =>
            Analyses.Compare([.. order.Runs.Select(runs.Open)], stop)
        );
        Post<ForecastOrder>("/api/forecast", (order, stop) => Analyses.Forecast(order, runs, stop));
    }

    private static async Task SendReport(HttpContext context)
    {
        var folder = new RunFolder(context.Query("path"));
        folder.ReadManifest();
        var report = await File.ReadAllBytesAsync(folder.ReportFile);
        context.Response.Headers.ContentSecurityPolicy = ReportPolicy;
        context.Response.ContentType = "text/html; charset=utf-8";
        await context.Response.Body.WriteAsync(report);
    }

    private sealed record NewStudy(string Path, string Text);

    private sealed record StudyCopy(string Study, string Folder);
}
