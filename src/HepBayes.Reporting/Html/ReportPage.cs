namespace HepBayes.Reporting.Html;

internal enum VerdictLevel
{
    Good,
    Caution,
    Bad,
}

/// <summary>How far the run can be trusted: a few words, then the reasons and warnings in sentences.</summary>
internal sealed record ReportVerdict(VerdictLevel Level, string Summary, IReadOnlyList<string> Notes);

/// <summary>A formatted number for the top of the page, such as ("R0", "1.29", "95% interval 1.24 to 1.33").</summary>
internal sealed record Headline(string Label, string Value, string Detail = "");

/// <summary>
/// One quantity's figures, by stem. <paramref name="Kind"/>, such as "Parameter", is what the reader can filter by.
/// </summary>
internal sealed record GalleryItem(
    string Name,
    string Kind,
    string? TraceStem,
    string? HistogramStem,
    string Description = ""
);

/// <summary>Everything in report.html, in the order shown. All text is plain; parts left empty are left out.</summary>
internal sealed record ReportPage(string Title, string Description, ReportVerdict Verdict)
{
    /// <summary>The main results, R0 first.</summary>
    public IReadOnlyList<Headline> Headlines { get; init; } = [];

    public IReadOnlyList<Section> Sections { get; init; } = [];

    public FlowDiagram? Diagram { get; init; }

    /// <summary>The most important first: when the page is full, the last lose their place.</summary>
    public IReadOnlyList<GalleryItem> Gallery { get; init; } = [];

    public IReadOnlyList<Section> FurtherSections { get; init; } = [];

    public string Methods { get; init; } = "";

    /// <summary>The command that repeats the run, shown under the methods.</summary>
    public string Command { get; init; } = "";
}
