using HepBayes.Reporting;
using HepBayes.Reporting.Charts;

namespace HepBayes.Workbench;

/// <summary>What a view found, for a page: its blocks, and its figures as data addresses by their stems.</summary>
internal sealed record ShownFindings(string Title, SectionBlock[] Blocks, Dictionary<string, string> Pictures)
{
    public static ShownFindings Of(Findings findings, CancellationToken cancellation = default)
    {
        var section = findings.Section;
        List<SectionBlock> blocks = [.. section.Blocks.Select(Reworded)];
        var pictures = new Dictionary<string, string>();
        if (findings.HasFigures && Figure.Unavailable is { } reason)
        {
            blocks.Add(new WarningBlock($"No figures were drawn. {reason}"));
        }
        else
        {
            foreach (var (name, figure) in findings.Figures())
            {
                cancellation.ThrowIfCancellationRequested();
                pictures[FileStem.Of(name)] = SvgAddress(figure.Render(FontSet.Installed).Svg);
            }
        }

        return new(section.Title, [.. blocks], pictures);
    }

    /// <summary>For an img element, inside which an SVG can run no script and fetch nothing.</summary>
    public static string SvgAddress(byte[] svg) => "data:image/svg+xml;base64," + Convert.ToBase64String(svg);

    private static SectionBlock Reworded(SectionBlock block) =>
        block switch
        {
            ParagraphBlock paragraph => new ParagraphBlock(Labels.In(paragraph.Text)),
            WarningBlock warning => new WarningBlock(Labels.In(warning.Text)),
            _ => block,
        };
}
