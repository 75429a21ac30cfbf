using System.Text;
using HepBayes.Reporting.Charts;
using Fields = System.Collections.Generic.Dictionary<string, object?>;

namespace HepBayes.Reporting.Html;

/// <summary>
/// Turns a page into the template's values, within its size limit. Text and pictures have separate budgets, spent in
/// order of importance; whatever does not fit is counted, and the page says where to find it.
/// </summary>
/// <param name="pathOf">Where the figure's file of a given name is.</param>
internal sealed class PageContent(Func<string, string> pathOf)
{
    // The two budgets leave 400 kB of the 5 MB for the template and for the top of the page, whose text is capped piece
    // by piece.
    private const int TextBytes = 1_000_000;
    private const int PictureBytes = 3_600_000;
    private const int TagBytes = 400;
    private const int CellTagBytes = 40;
    private const int MaxRows = 400;
    private const int MaxLineLength = 200;
    private const int MaxParagraphLength = 5000;
    private const int MaxBlockLength = 50_000;

    private readonly PageBudget text = new(TextBytes);
    private readonly PageBudget pictures = new(PictureBytes);
    private readonly HashSet<string> anchors = ["flow", "gallery", "methods"];
    private int partsLeftOut;

    public Fields Of(ReportPage page)
    {
        var fields = new Fields
        {
            ["title"] = Cut(page.Title, MaxLineLength),
            ["description"] = Cut(page.Description, MaxParagraphLength),
            ["level"] = page.Verdict.Level.ToString().ToLowerInvariant(),
            ["verdict"] = Cut(page.Verdict.Summary, 5 * MaxLineLength),
            ["methods"] = Cut(page.Methods, 2 * MaxParagraphLength),
            ["command"] = Cut(page.Command, MaxParagraphLength),
            ["notes"] = page
                .Verdict.Notes.Select(note => Cut(note, MaxParagraphLength))
                .Where(note => Fits(note))
                .ToList(),
            ["headlines"] = page
                .Headlines.Where(item => Fits(item.Label, item.Value, item.Detail))
                .Select(item => new Fields
                {
                    ["label"] = item.Label,
                    ["value"] = item.Value,
                    ["detail"] = item.Detail,
                })
                .ToList(),
        };
        var flow = page.Diagram?.ToSvg();
        fields["flow"] = flow is not null && Kept(pictures.TrySpend(Encoding.UTF8.GetByteCount(flow))) ? flow : null;
        fields["groups"] = new[] { Sections(page.Sections), Sections(page.FurtherSections) };
        AddGallery(fields, page.Gallery);
        fields["left_out"] = partsLeftOut;
        return fields;
    }

    private static string Cut(string value, int length) =>
        value.Length <= length ? value : $"{value[..length]}… ({value.Length - length:N0} more characters left out)";

    private static long SizeOfCells(IEnumerable<string> cells) =>
        cells.Sum(cell => CellTagBytes + PageBudget.SizeOf(cell));

    private bool Kept(bool fits)
    {
        partsLeftOut += fits ? 0 : 1;
        return fits;
    }

    private bool Fits(params string[] texts) => Kept(text.TrySpend(TagBytes + SizeOfCells(texts)));

    /// <summary>A section's title stands in the list of contents too.</summary>
    private List<Fields> Sections(IReadOnlyList<Section> sections) =>
        [
            .. sections
                .Where(section => Fits(section.Title, section.Title))
                .Select(section => new Fields
                {
                    ["anchor"] = Anchor(section.Id),
                    ["title"] = section.Title,
                    ["blocks"] = section.Blocks.Select(BlockFields).OfType<Fields>().ToList(),
                }),
        ];

    private string Anchor(string id)
    {
        var stem = string.Concat(id.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        var anchor = stem;
        for (var number = anchors.Count; anchor.Length == 0 || !anchors.Add(anchor); number++)
        {
            anchor = $"{stem}-{number}";
        }

        return anchor;
    }

    private Fields? BlockFields(SectionBlock block) =>
        block switch
        {
            ParagraphBlock paragraph => TextFields("paragraph", paragraph.Text),
            WarningBlock warning => TextFields("warning", warning.Text),
            PreformattedBlock preformatted => TextFields("preformatted", preformatted.Text),
            TableBlock table => Fits([table.Caption, .. table.Header]) ? TableFields(table) : null,
            FigureBlock figure => Fits(figure.Caption, figure.Caption, figure.Stem) ? FigureFields(figure) : null,
            _ => throw new NotSupportedException(block.GetType().Name),
        };

    private Fields? TextFields(string kind, string value)
    {
        var kept = Cut(value, MaxBlockLength);
        return Fits(kept) ? new() { ["kind"] = kind, ["text"] = kept } : null;
    }

    private Fields TableFields(TableBlock table)
    {
        var rows = table
            .Rows.Take(MaxRows)
            .TakeWhile(row => text.TrySpend(CellTagBytes + SizeOfCells(row)))
            .Select(row => row.ToArray())
            .ToList();
        return new()
        {
            ["kind"] = "table",
            ["caption"] = table.Caption,
            ["header"] = table.Header,
            ["numeric"] = table.Numeric.Cast<object>().ToArray(),
            ["rows"] = rows,
            ["total"] = table.Rows.Count,
        };
    }

    private Fields FigureFields(FigureBlock figure)
    {
        var file = PictureFile(figure.Stem);
        return new()
        {
            ["kind"] = "figure",
            ["caption"] = figure.Caption,
            ["stem"] = figure.Stem,
            ["exists"] = file is not null,
            ["picture"] = file is not null && pictures.TrySpend(Cost(file)) ? Picture(file) : null,
        };
    }

    private void AddGallery(Fields fields, IReadOnlyList<GalleryItem> gallery)
    {
        var shown = new List<Fields>();
        var kinds = new List<string>();
        foreach (var item in gallery)
        {
            var (trace, histogram) = (PictureFile(item.TraceStem), PictureFile(item.HistogramStem));
            var words = (2 * TagBytes) + (3 * PageBudget.SizeOf(item.Name + item.Kind + item.Description));
            if (!pictures.TrySpend(words + Cost(trace) + Cost(histogram)))
            {
                break;
            }

            kinds.Add(item.Kind);
            shown.Add(
                new()
                {
                    ["name"] = item.Name,
                    ["kind"] = item.Kind,
                    ["description"] = item.Description,
                    ["trace"] = trace is null ? null : Picture(trace),
                    ["histogram"] = histogram is null ? null : Picture(histogram),
                }
            );
        }

        fields["gallery"] = shown;
        fields["kinds"] = kinds.Distinct().ToList();
        fields["gallery_total"] = gallery.Count;
        fields["gallery_omitted"] = Cut(
            string.Join(", ", gallery.Skip(shown.Count).Select(item => item.Name)),
            MaxParagraphLength
        );
    }

    /// <summary>
    /// A figure's SVG, which prints sharply, unless the PNG is much smaller; null if neither is there.
    /// </summary>
    private FileInfo? PictureFile(string? stem)
    {
        if (stem is null || !FileStem.IsSafe(stem))
        {
            return null;
        }

        var (svg, png) = (new FileInfo(pathOf(stem + ".svg")), new FileInfo(pathOf(stem + ".png")));
        var isPngBetter = png.Exists && (!svg.Exists || svg.Length > 2 * png.Length);
        var file = isPngBetter ? png : svg;
        return file.Exists ? file : null;
    }

    private static long Cost(FileInfo? picture) => picture is null ? 0 : (picture.Length * 4 / 3) + 40;

    /// <summary>A data address for an img element, inside which an SVG can run no script and fetch nothing.</summary>
    private static string Picture(FileInfo file) =>
        $"data:image/{(file.Extension == ".svg" ? "svg+xml" : "png")};base64,"
        + Convert.ToBase64String(File.ReadAllBytes(file.FullName));
}
