using Fluid;
using HepBayes.Runs;

namespace HepBayes.Reporting.Html;

/// <summary>Writes report.html: one page that needs no other file and no network, and is always under 5 MB.</summary>
internal static class ReportWriter
{
    public const string PlotsFolder = "plots";

    private static readonly Lazy<IFluidTemplate> Template = new(() =>
        new FluidParser().Parse(Resource("report.liquid"))
    );

    /// <summary>Parses the template. Run it on a spare thread while other work goes on.</summary>
    public static void WarmUp() => _ = Template.Value;

    /// <summary>
    /// Replaces the page in a run folder, taking figures from its plots folder. One that the user has edited is passed
    /// over.
    /// </summary>
    public static PlacedFile Write(ReportPage page, RunFolder run)
    {
        var html = Render(page, run.Plots, run.Files.RenamedIn(PlotsFolder));
        return run.Files.Add(OnClash.WriteBeside, staging =>
            AtomicFile.WriteText(Path.Combine(staging, RunFolder.ReportName), html)
        )[0];
    }

    /// <param name="renamed">
    /// The figures' files that are under another name, by the name that they would have had.
    /// </param>
    public static string Render(
        ReportPage page,
        string plotsFolder,
        IReadOnlyDictionary<string, string>? renamed = null
    )
    {
        var context = new TemplateContext { MaxSteps = 0 };
        context.SetValue(
            "page",
            new PageContent(name => Path.Combine(plotsFolder, renamed?.GetValueOrDefault(name) ?? name)).Of(page)
        );
        context.SetValue("style", Resource("report.css"));
        context.SetValue("script", Resource("report.js"));
        return Template.Value.Render(context, PageBudget.Encoder);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportWriter).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
