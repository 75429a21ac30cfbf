using System.Text;
using HepBayes.Errors;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// A sans-serif font, and the others to fall back on character by character. ScottPlot sets a whole label in one font
/// and Skia finds no fallback on Linux, so labels that mix Latin, Greek and Chinese are set here.
/// </summary>
internal sealed class FontSet
{
    private static readonly string[] Preferred =
    [
        "Arial",
        "Helvetica",
        "Liberation Sans",
        "Noto Sans",
        "DejaVu Sans",
        "Segoe UI",
        "Noto Sans CJK SC",
        "Source Han Sans SC",
        "Microsoft YaHei",
        "PingFang SC",
        "WenQuanYi Micro Hei",
    ];

    private static readonly Lazy<FontSet> OnThisMachine = new(() =>
        new(SKFontManager.Default.GetFontFamilies(), new(UserFonts.DefaultFolders()))
    );

    private readonly string[] families;
    private readonly UserFonts? userFonts;
    private readonly Dictionary<(string Family, bool Bold), SKFont?> fonts = [];
    private readonly Dictionary<(Rune Character, bool Bold), Glyph> glyphs = [];
    private readonly Lock gate = new();

    /// <param name="installed">The system's font families that may be used.</param>
    public FontSet(IReadOnlyCollection<string> installed, UserFonts? userFonts = null)
    {
        this.userFonts = userFonts;
        var families = installed.Union(userFonts?.Families ?? []).ToList();
        var others = families.Except(Preferred).OrderBy(name => !name.Contains("Sans", StringComparison.Ordinal));
        this.families = [.. Preferred.Intersect(families), .. others.ThenBy(name => name, StringComparer.Ordinal)];
        Family = this.families.FirstOrDefault(name => Open(name, bold: false)?.ContainsGlyphs("Rag019.") == true);
    }

    public static FontSet Installed => OnThisMachine.Value;

    /// <summary>The main font's family; null if no font can write plain text.</summary>
    public string? Family { get; }

    public Problem? Problem =>
        Family is not null
            ? null
            : new(
                ErrorCode.NoFonts,
                null,
                "No font is installed, so figures cannot be labelled.",
                "Install one (on Debian or Ubuntu: "
                    + "apt-get install fonts-dejavu-core), or put a .ttf file in ~/.local/share/fonts. "
                    + "Then draw the figures again."
            );

    public float Width(string text, float size, bool bold = false) =>
        size * Glyphs(text, bold).Sum(glyph => glyph.Advance);

    /// <summary>The characters that no font has, each once.</summary>
    public string Missing(IEnumerable<string> texts) =>
        string.Concat(
            texts
                .SelectMany(text => Glyphs(text, bold: false))
                .Where(glyph => glyph.Id == 0)
                .Select(glyph => glyph.Character)
                .Distinct()
        );

    /// <summary>Draws text with its baseline starting at the canvas's origin.</summary>
    public void Draw(SKCanvas canvas, string text, float size, bool bold, SKPaint paint)
    {
        using var builder = new SKTextBlobBuilder();
        var placed = new List<(Glyph Glyph, float X)>();
        var x = 0f;
        foreach (var glyph in Glyphs(text, bold))
        {
            placed.Add((glyph, x));
            x += size * glyph.Advance;
        }

        foreach (var run in placed.GroupBy(item => item.Glyph.Face))
        {
            using var font = new SKFont(run.Key, size) { Subpixel = true, Hinting = SKFontHinting.None };
            builder.AddHorizontalRun([.. run.Select(item => item.Glyph.Id)], font, [.. run.Select(item => item.X)], 0);
        }

        using var blob = builder.Build();
        canvas.DrawText(blob, 0, 0, paint);
    }

    private List<Glyph> Glyphs(string text, bool bold)
    {
        var found = new List<Glyph>(text.Length);
        lock (gate)
        {
            foreach (var character in text.EnumerateRunes())
            {
                if (!glyphs.TryGetValue((character, bold), out var glyph))
                {
                    glyphs[(character, bold)] = glyph = Find(character, bold);
                }

                found.Add(glyph);
            }
        }

        return found;
    }

    private Glyph Find(Rune character, bool bold)
    {
        var font = families
            .Prepend(Family!)
            .Select(name => Open(name, bold))
            .FirstOrDefault(font => font?.ContainsGlyph(character.Value) == true)
            ?? Open(Family!, bold: false)!;
        var id = font.GetGlyph(character.Value);
        return new(character, font.Typeface, id, font.MeasureText([id]) / font.Size);
    }

    private SKFont? Open(string family, bool bold)
    {
        if (!fonts.TryGetValue((family, bold), out var font))
        {
            var style = bold ? SKFontStyle.Bold : SKFontStyle.Normal;
            var face = SKFontManager.Default.MatchFamily(family, style) ?? userFonts?.Match(family, style);
            fonts[(family, bold)] = font = face is null
                ? null
                : new(face, 100) { LinearMetrics = true, Hinting = SKFontHinting.None };
        }

        return font;
    }

    private sealed record Glyph(Rune Character, SKTypeface Face, ushort Id, float Advance);
}
