using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;
using static HepBayes.Reporting.Charts.Markup;

namespace HepBayes.Reporting.Charts;

/// <summary>Replays a canvas as a small SVG file.</summary>
internal static partial class SvgWriter
{
    private static readonly string[] Coordinates = ["d=", "x=", "y=", "cx=", "cy=", "width=", "height="];

    public static byte[] Write(FigureCanvas canvas, SKPicture shapes)
    {
        var (width, height) = (Number(canvas.Size.Width), Number(canvas.Size.Height));
        var svg = new StringBuilder(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
             width="{width}" height="{height}" viewBox="0 0 {width} {height}">
            <rect width="{width}" height="{height}" fill="#fff"/>
            """
        );
        svg.Append(Shapes(canvas, shapes));
        if (canvas.Dots.Count > 0)
        {
            var opacity = Number(FigureCanvas.DotColour.Alpha / 255.0);
            var paint = $"stroke=\"{Style.Blue.ToHex()}\" stroke-opacity=\"{opacity}\"";
            svg.Append($"<path {paint} stroke-width=\"{Number(FigureCanvas.DotSize)}\" stroke-linecap=\"round\" d=\"")
                .AppendJoin("", canvas.Dots.Select(dot => $"M{Number(dot.X)} {Number(dot.Y)}h0"))
                .Append("\"/>\n");
        }

        var families = Escape($"'{canvas.Fonts.Family}', Arial, Helvetica, sans-serif");
        svg.Append($"<g font-family=\"{families}\" fill=\"{Style.Ink.ToHex()}\">\n")
            .AppendJoin("", canvas.Labels.Select(Element));
        return Encoding.UTF8.GetBytes(svg.Append("</g>\n</svg>\n").ToString());
    }

    private static string Element(TextLabel label)
    {
        var anchor = label.Align switch
        {
            SKTextAlign.Left => "",
            SKTextAlign.Center => " text-anchor=\"middle\"",
            _ => " text-anchor=\"end\"",
        };
        var position = label.Upwards
            ? $"transform=\"translate({Number(label.X + label.Drop)} {Number(label.Y)}) rotate(-90)\""
            : $"x=\"{Number(label.X)}\" y=\"{Number(label.Y + label.Drop)}\"";
        var weight = label.Bold ? " font-weight=\"bold\"" : "";
        return $"<text {position} font-size=\"{Number(label.Size)}\"{anchor}{weight}>{Escape(label.Text)}</text>\n";
    }

    private static string Shapes(FigureCanvas canvas, SKPicture shapes)
    {
        using var stream = new MemoryStream();
        using (var image = SKSvgCanvas.Create(SKRect.Create(canvas.Size), stream))
        {
            image.DrawPicture(shapes);
        }

        var whole = Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
        var start = whole.IndexOf('>', whole.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        var end = whole.LastIndexOf("</svg>", StringComparison.Ordinal);
        return end < 0 ? "" : Compact(WithoutRepeatedClips(whole[start..end].Replace("\t", "")));
    }

    /// <summary>ScottPlot clips each shape to its panel anew. Shapes in a row can share one clipped group.</summary>
    private static string WithoutRepeatedClips(string svg)
    {
        var previous = "";
        return ClippedGroup()
            .Replace(svg, group =>
            {
                var repeats = group.Groups["closing"].Success && group.Groups["clip"].Value == previous;
                previous = group.Groups["clip"].Value;
                return repeats ? "" : group.Value;
            });
    }

    [GeneratedRegex(@"(?<closing></g>\n)?<clipPath [^>]*>\n(?<clip><[^>]*>)\n</clipPath>\n<g clip-path=[^>]*>\n")]
    private static partial Regex ClippedGroup();

    /// <summary>
    /// Cuts coordinates to a tenth of a pixel and drops what changes nothing. Skia numbers clip paths across the whole
    /// process, so they are numbered afresh, which makes a file the same from one run to the next.
    /// </summary>
    private static string Compact(string svg)
    {
        var compact = new StringBuilder(svg.Length);
        var clips = new Dictionary<string, int>();
        var parts = svg.Replace(" stroke-miterlimit=\"4\"", "").Split('"');
        for (var index = 0; index + 1 < parts.Length; index += 2)
        {
            var value = parts[index + 1];
            compact.Append(parts[index]).Append('"');
            if (value.StartsWith("cl_", StringComparison.Ordinal))
            {
                clips.TryAdd(value, clips.Count);
                compact.Append('c').Append(clips[value]);
            }
            else if (value.StartsWith("url(#cl_", StringComparison.Ordinal))
            {
                compact.Append("url(#c").Append(clips[value[5..^1]]).Append(')');
            }
            else if (Coordinates.Contains(parts[index][(parts[index].LastIndexOf(' ') + 1)..]))
            {
                AppendShortened(compact, value);
            }
            else
            {
                compact.Append(value);
            }

            compact.Append('"');
        }

        return compact.Append(parts[^1]).ToString();
    }

    private static void AppendShortened(StringBuilder compact, ReadOnlySpan<char> numbers)
    {
        for (var point = numbers.IndexOf('.'); point >= 0; point = numbers.IndexOf('.'))
        {
            compact.Append(numbers[..(point + 2)]);
            numbers = numbers[(point + 2)..];
            var next = numbers.IndexOfAnyExceptInRange('0', '9');
            numbers = next < 0 ? [] : numbers[next..];
        }

        compact.Append(numbers);
    }
}
