using Fluid;
using HepBayes.Runs;

namespace HepBayes.Reporting.Html;

/// <summary>Writes report.html: one page that needs no other file and no network, and is always under 5 MB.</summary>
internal static class ReportWriter
{
    public const string FileName = "report.html";
    public const string PlotsFolder = "plots";

    private static readonly Lazy<IFluidTemplate> Template = new(() => new FluidParser().Parse(Resource("report.liquid")));

    /// <summary>Parses the template. Run it on a spare thread while other work goes on.</summary>
    public static void WarmUp() => _ = Template.Value;

    /// <summary>Replaces the page in a run folder, taking figures from its plots folder, and returns the page's path.</summary>
    public static string Write(ReportPage page, string runFolder)
    {
        var path = Path.Combine(runFolder, FileName);
        AtomicFile.WriteText(path, Render(page, Path.Combine(runFolder, PlotsFolder)));
        return path;
    }

    public static string Render(ReportPage page, string plotsFolder)
    {
        var context = new TemplateContext { MaxSteps = 0 };
        context.SetValue("page", new PageContent(plotsFolder).Of(page));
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
