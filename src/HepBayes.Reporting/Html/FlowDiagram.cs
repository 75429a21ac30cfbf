using System.Drawing;
using System.Numerics;
using System.Text;
using static HepBayes.Reporting.Charts.Markup;

namespace HepBayes.Reporting.Html;

internal sealed record FlowState(string Name, string Description = "", bool Infected = false);

/// <summary>
/// A flow between states, by name. Births have no <paramref name="From"/> and deaths no <paramref name="To"/>.
/// </summary>
internal sealed record FlowArrow(string? From, string? To, string Label, bool IsInfection = false);

/// <summary>
/// A compartment model as boxes and arrows. A large model loses its labels to tooltips, and the drawing says so.
/// </summary>
internal sealed record FlowDiagram(IReadOnlyList<FlowState> States, IReadOnlyList<FlowArrow> Arrows)
{
    private const int MaxStatesInDetail = 14;
    private const int MaxLinksInDetail = 70;
    private const int MaxStates = 240;
    private const int MaxLinks = 900;
    private const string Infection = "#d55e00";
    private const string Plain = "#555";

    /// <summary>A complete SVG document that can also stand inside an HTML page.</summary>
    public string ToSvg()
    {
        var (scene, note) = Arrange();
        var bounds = scene.Bounds();
        bounds.Width = Math.Max(bounds.Width, Math.Max(330, FlowText.Width(note) + 24));
        var legendY = bounds.Bottom + 12;
        bounds.Height += note.Length > 0 ? 48 : 28;
        var (width, height) = (Number(bounds.Width), Number(bounds.Height));
        var svg = new StringBuilder(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Flow diagram of the model"
             width="{width}" height="{height}" viewBox="{Number(bounds.X)} {Number(bounds.Y)} {width} {height}"
             font-family="Arial, Helvetica, sans-serif" font-size="{FlowText.FontSize}"
             text-anchor="middle" fill="#222">
            <rect {Attributes(bounds)} fill="#fff"/>

            """
        );
        svg.AppendJoin("", scene.Routes.Select(Arrow));
        svg.AppendJoin("", scene.Boxes.Select((box, index) => Box(States[index], box, scene.Detailed)));
        svg.AppendJoin("", scene.Routes.Select(Label));
        return svg.Append(Legend(bounds.X + 12, legendY, note)).Append("</svg>\n").ToString();
    }

    internal (FlowScene Scene, string Note) Arrange()
    {
        var links = Links();
        if (States.Count <= MaxStatesInDetail && links.Count <= MaxLinksInDetail)
        {
            return (new(FlowPlacement.Search(States.Count, links), links, detailed: true), "");
        }

        var between = links.Where(link => link is { From: >= 0, To: >= 0 }).ToList();
        var drawn = between.Where(link => Math.Max(link.From, link.To) < MaxStates).Take(MaxLinks).ToList();
        var note =
            States.Count > MaxStates || drawn.Count < between.Count
                ? $"Only {Math.Min(MaxStates, States.Count)} of {States.Count} states and {drawn.Count} of "
                    + $"{between.Count} arrows are drawn."
                : "Too large for labels, births and deaths: point at an arrow for its rate.";
        return (
            new(FlowPlacement.ByName([.. States.Take(MaxStates).Select(state => state.Name)]), drawn, detailed: false),
            note
        );
    }

    private static string Attributes(RectangleF box) =>
        $"x=\"{Number(box.X)}\" y=\"{Number(box.Y)}\" width=\"{Number(box.Width)}\" height=\"{Number(box.Height)}\"";

    private static string Point(Vector2 point) => $"{Number(point.X)} {Number(point.Y)}";

    private static string Text(string text, float x, float y, string attributes = "") =>
        $"<text x=\"{Number(x)}\" y=\"{Number(y)}\"{attributes}>{Escape(text)}</text>";

    private static string Tooltip(string text) => $"<title>{Escape(Shorten(text, 160))}</title>";

    private static string BoxPaint(bool infected) =>
        infected
            ? $"fill=\"#fbe6d4\" stroke=\"{Infection}\" stroke-width=\"2\""
            : "fill=\"#e3f0f8\" stroke=\"#0072b2\" stroke-width=\"1\"";

    private static string Arrow(FlowRoute route)
    {
        var (colour, width) = route.Link.IsInfection ? (Infection, "2.4") : (Plain, "1.2");
        var along = Vector2.Normalize(route.End - route.Control);
        var neck = route.End - (9 * along);
        var across = 4 * new Vector2(-along.Y, along.X);
        return $"<g>{Tooltip(string.Join("; ", route.Link.Labels))}"
            + $"<path d=\"M{Point(route.Start)}Q{Point(route.Control)} {Point(neck)}\" "
            + $"fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"
            + $"<path d=\"M{Point(route.End)}L{Point(neck + across)}L{Point(neck - across)}z\" "
            + $"fill=\"{colour}\"/></g>\n";
    }

    private static string Label(FlowRoute route)
    {
        var box = route.LabelBox;
        var lines = route.Link.Lines.Select(
            (line, row) => Text(line, box.X + (box.Width / 2), box.Y + 12 + (row * FlowText.LineHeight))
        );
        return box.IsEmpty
            ? ""
            : $"<g{(route.Link.IsInfection ? " fill=\"#a84300\"" : "")}>{Tooltip(string.Join("; ", route.Link.Labels))}"
                + $"<rect {Attributes(box)} fill=\"#fff\" fill-opacity=\".8\"/>{string.Concat(lines)}</g>\n";
    }

    private static string Box(FlowState state, RectangleF box, bool detailed)
    {
        var lines = detailed ? FlowText.Wrap(state.Description, (box.Width - 8) * FlowText.FontSize / 11, 2) : [];
        var (x, y) = (box.X + (box.Width / 2), box.Y + (box.Height / 2) + 5 - (6.5f * lines.Count));
        var size = detailed && FlowText.Width(state.Name) < 0.55f * box.Width ? 17 : FlowText.FontSize;
        return $"<g>{Tooltip($"{state.Name} {state.Description}".Trim())}"
            + $"<rect {Attributes(box)} rx=\"6\" {BoxPaint(state.Infected)}/>"
            + Text(FlowText.Fit(state.Name, box.Width - 8), x, y, $" font-size=\"{size}\" font-weight=\"bold\"")
            + string.Concat(lines.Select((line, row) => Text(line, x, y + 15 + (12 * row), " font-size=\"11\"")))
            + "</g>\n";
    }

    private string Legend(float x, float y, string note)
    {
        const string Left = " text-anchor=\"start\"";
        var legend = new StringBuilder(note.Length > 0 ? Text(note, x, y + 24, Left) : "");
        if (States.Any(state => state.Infected))
        {
            legend
                .Append($"<rect {Attributes(new(x, y - 6, 22, 12))} rx=\"3\" {BoxPaint(true)}/>")
                .Append(Text("Infected state", x + 29, y + 4, Left));
            x += 135;
        }

        if (Arrows.Any(arrow => arrow.IsInfection))
        {
            legend
                .Append(Arrow(new(new(-1, -1, true, []), new(x, y), new(x + 10, y), new(x + 28, y))))
                .Append(Text("New infections", x + 35, y + 4, Left));
        }

        return legend.ToString();
    }

    /// <summary>The arrows by state number, with those that would lie on each other merged.</summary>
    private List<FlowLink> Links()
    {
        var numbers = States.Index().ToDictionary(state => state.Item.Name, state => state.Index);
        return
        [
            .. Arrows
                .Where(arrow => arrow.From is not null || arrow.To is not null)
                .GroupBy(arrow =>
                    (
                        From: arrow.From is null ? -1 : numbers[arrow.From],
                        To: arrow.To is null ? -1 : numbers[arrow.To],
                        arrow.IsInfection
                    )
                )
                .Select(same => new FlowLink(
                    same.Key.From,
                    same.Key.To,
                    same.Key.IsInfection,
                    [.. same.Select(arrow => arrow.Label).Where(label => label.Length > 0)]
                )),
        ];
    }
}
