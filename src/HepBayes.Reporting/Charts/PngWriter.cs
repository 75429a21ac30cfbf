using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>Replays a sheet as a PNG file.</summary>
internal static class PngWriter
{
    public const float Magnification = 2;

    private const float MostPixels = 16e6f;

    public static byte[] Write(Sheet sheet, SKPicture shapes)
    {
        var scale = Math.Min(Magnification, MathF.Sqrt(MostPixels / (sheet.Size.Width * sheet.Size.Height)));
        using var bitmap = new SKBitmap(
            (int)(sheet.Size.Width * scale),
            (int)(sheet.Size.Height * scale),
            SKColorType.Bgra8888,
            SKAlphaType.Opaque
        );
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        canvas.DrawPicture(shapes);
        using var dot = new SKPaint
        {
            Color = Sheet.DotColour,
            IsAntialias = true,
            StrokeWidth = Sheet.DotSize,
            StrokeCap = SKStrokeCap.Round,
        };
        canvas.DrawPoints(SKPointMode.Points, [.. sheet.Dots], dot);
        using var ink = new SKPaint { Color = Style.Ink.ToSKColor(), IsAntialias = true };
        foreach (var label in sheet.Labels)
        {
            var share = label.Align switch
            {
                SKTextAlign.Left => 0,
                SKTextAlign.Center => 0.5f,
                _ => 1,
            };
            canvas.Save();
            canvas.Translate(label.X, label.Y);
            canvas.RotateDegrees(label.Upwards ? -90 : 0);
            canvas.Translate(-share * sheet.Fonts.Width(label.Text, label.Size, label.Bold), label.Drop);
            sheet.Fonts.Draw(canvas, label.Text, label.Size, label.Bold, ink);
            canvas.Restore();
        }

        using var pixels = bitmap.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, 1))!;
        return data.ToArray();
    }
}
