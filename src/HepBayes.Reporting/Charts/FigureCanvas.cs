using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>A line of text whose letters are centred on Y, or on X where it reads upwards.</summary>
internal sealed record TextLabel(string Text, float X, float Y, float Size, SKTextAlign Align, bool Bold, bool Upwards)
{
    /// <summary>From the middle of a capital letter down to the baseline.</summary>
    public float Drop => 0.36f * Size;
}

/// <summary>
/// A figure, drawn once and replayed as PNG and SVG. ScottPlot draws the shapes. It draws no text: it sets a label in
/// one font, so "β₂ 病例" comes out as boxes, and it lets a long name push the data out of the panel. Labels and the
/// dots of scatter plots are also kept apart because Skia's SVG spends a position on every letter and an element on
/// every dot.
/// </summary>
internal sealed class FigureCanvas : IDisposable
{
    public const float DotSize = 2;

    public static readonly SKColor DotColour = Style.Blue.WithAlpha(0.6).ToSKColor();

    private readonly SKPictureRecorder recorder = new();

    public FigureCanvas(SKSize size, FontSet fonts)
    {
        Size = new(MathF.Ceiling(size.Width), MathF.Ceiling(size.Height));
        Fonts = fonts;
        Shapes = recorder.BeginRecording(SKRect.Create(Size));
    }

    public SKSize Size { get; }

    public FontSet Fonts { get; }

    public SKCanvas Shapes { get; }

    public List<TextLabel> Labels { get; } = [];

    public List<SKPoint> Dots { get; } = [];

    public void Text(
        string text,
        float x,
        float y,
        float size,
        SKTextAlign align = SKTextAlign.Center,
        bool bold = false,
        bool upwards = false
    )
    {
        if (!string.IsNullOrWhiteSpace(text))
        {
            Labels.Add(new(Markup.XmlSafe(text), x, y, size, align, bold, upwards));
        }
    }

    /// <summary>
    /// The text, shortened in the middle if it is wider than the room: names tend to differ at their ends.
    /// </summary>
    public string Fit(string text, float room, float size, bool bold = false)
    {
        var line = Markup.XmlSafe(text);
        return Markup.Fit(line, Math.Min(line.Length, (int)room / 2), fitted =>
            Fonts.Width(fitted, size, bold) <= room
        );
    }

    /// <summary>Writes a title, if there is one, and returns the room below it.</summary>
    public SKRect Heading(string title, SKRect area, float size = Style.TitleSize)
    {
        Text(
            Fit(title, area.Width, size, bold: true),
            area.Left,
            area.Top + (size / 2),
            size,
            SKTextAlign.Left,
            bold: true
        );
        return title.Length == 0 ? area : area with { Top = area.Top + size + 8 };
    }

    public SKPicture Finish() => recorder.EndRecording();

    public void Dispose() => recorder.Dispose();
}
