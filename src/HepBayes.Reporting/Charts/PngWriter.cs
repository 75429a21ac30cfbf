using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>Replays a canvas as a PNG file.</summary>
internal static class PngWriter
{
    public const float Magnification = 2;

    private const float MaxPixels = 16e6f;

    public static byte[] Write(FigureCanvas canvas, SKPicture shapes)
    {
        var scale = Math.Min(Magnification, MathF.Sqrt(MaxPixels / (canvas.Size.Width * canvas.Size.Height)));
        using var bitmap = new SKBitmap(
            (int)(canvas.Size.Width * scale),
            (int)(canvas.Size.Height * scale),
            SKColorType.Bgra8888,
            SKAlphaType.Opaque
        );
        using var image = new SKCanvas(bitmap);
        image.Clear(SKColors.White);
        image.Scale(scale);
        image.DrawPicture(shapes);
        using var dot = new SKPaint
        {
            Color = FigureCanvas.DotColour,
            IsAntialias = true,
            StrokeWidth = FigureCanvas.DotSize,
            StrokeCap = SKStrokeCap.Round,
        };
        image.DrawPoints(SKPointMode.Points, [.. canvas.Dots], dot);
        using var ink = new SKPaint { Color = Style.Ink.ToSKColor(), IsAntialias = true };
        foreach (var label in canvas.Labels)
        {
            var share = label.Align switch
            {
                SKTextAlign.Left => 0,
                SKTextAlign.Center => 0.5f,
                _ => 1,
            };
            image.Save();
            image.Translate(label.X, label.Y);
            image.RotateDegrees(label.Upwards ? -90 : 0);
            image.Translate(-share * canvas.Fonts.Width(label.Text, label.Size, label.Bold), label.Drop);
            canvas.Fonts.Draw(image, label.Text, label.Size, label.Bold, ink);
            image.Restore();
        }

        using var pixels = bitmap.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, 1))!;
        return data.ToArray();
    }
}
