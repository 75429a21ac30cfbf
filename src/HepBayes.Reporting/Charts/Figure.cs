using HepBayes.Numerics;
using HepBayes.Runs;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>The stem of a figure's two files, and a warning for the user if some characters had no font.</summary>
internal sealed record SavedFigure(string Stem, string? Warning);

/// <summary>A chart as files: a PNG at twice its size in CSS pixels, and an SVG whose labels stay text.</summary>
internal sealed record Figure(Chart Chart)
{
    /// <summary>Why this machine cannot draw figures, and the remedy; null if it can.</summary>
    public static string? Unavailable => FontSet.Installed.Problem?.ToString();

    /// <summary>Loads fonts and compiles the drawing code. Run it on a spare thread while other work goes on.</summary>
    public static void WarmUp()
    {
        if (Unavailable is null)
        {
            new Figure(new HistogramChart("x", [0, 1, 1, 2]) { Marks = [new("x", 1, 0, 2)] }).Render(FontSet.Installed);
        }
    }

    /// <summary>Saves figures on so many threads, or on all cores. The results are in the order given.</summary>
    public static SavedFigure[] SaveAll(
        string folder,
        IReadOnlyList<(string Name, Figure Figure)> figures,
        int threads = 0
    )
    {
        var saved = new SavedFigure[figures.Count];
        int[] largestFirst =
        [
            .. Enumerable.Range(0, figures.Count).OrderByDescending(index => figures[index].Figure.Chart.Size.Height),
        ];
        new WorkerPool(threads).For(figures.Count, job =>
        {
            var (name, figure) = figures[largestFirst[job]];
            saved[largestFirst[job]] = figure.Save(folder, name);
        });
        return saved;
    }

    /// <summary>
    /// Writes STEM.png and STEM.svg, each atomically, where STEM is <see cref="FileStem.Of"/> the name.
    /// </summary>
    /// <exception cref="InputException">The machine has no fonts: see <see cref="Unavailable"/>.</exception>
    public SavedFigure Save(string folder, string name)
    {
        var (png, svg, missing) = Render(FontSet.Installed);
        var stem = FileStem.Of(name);
        AtomicFile.Write(Path.Combine(folder, stem + ".png"), stream => stream.Write(png));
        AtomicFile.Write(Path.Combine(folder, stem + ".svg"), stream => stream.Write(svg));
        return new(
            stem,
            missing.Length == 0
                ? null
                : $"No installed font has the characters {missing}, so PNG figures show boxes for them. "
                    + "Install a font that has them (for Chinese on Debian or Ubuntu: fonts-noto-cjk), "
                    + "or put its file in ~/.local/share/fonts, and draw the figures again."
        );
    }

    internal (byte[] Png, byte[] Svg, string MissingCharacters) Render(FontSet fonts)
    {
        if (fonts.Problem is { } problem)
        {
            throw new InputException([problem]);
        }

        using var canvas = new FigureCanvas(Chart.Size, fonts);
        Chart.Draw(canvas, SKRect.Inflate(SKRect.Create(canvas.Size), -Style.Margin, -Style.Margin));
        using var shapes = canvas.Finish();
        return (
            PngWriter.Write(canvas, shapes),
            SvgWriter.Write(canvas, shapes),
            fonts.Missing(canvas.Labels.Select(label => label.Text))
        );
    }
}
