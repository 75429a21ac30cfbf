using ScottPlot;

namespace HepBayes.Reporting.Charts;

/// <summary>How a line is drawn. <paramref name="Dashes"/> alternates drawn and blank lengths.</summary>
internal sealed record Pen(Color Colour, float Width = 1.6f, float[]? Dashes = null);

/// <summary>
/// The look that all figures share. Sizes are in CSS pixels; colours are Okabe and Ito's colour-blind-safe set.
/// </summary>
internal static class Style
{
    public const float Margin = 10;
    public const float TitleSize = 14;
    public const float LabelSize = 13;
    public const float SmallSize = 11.5f;

    /// <summary>One device pixel in the PNG. Skia draws such lines many times faster than wider ones.</summary>
    public const float Hairline = 1 / PngWriter.Magnification;

    public static readonly Color Ink = new(34, 34, 34);
    public static readonly Color Grey = new(110, 110, 110);
    public static readonly Color Rule = new(232, 232, 232);
    public static readonly Color Paper = new(255, 255, 255);
    public static readonly Color Blue = new(0, 114, 178);
    public static readonly Color Vermilion = new(213, 94, 0);
    public static readonly Color Green = new(0, 158, 115);
    public static readonly Color Purple = new(204, 121, 167);
    public static readonly Color Orange = new(230, 159, 0);
    public static readonly Color Sky = new(86, 180, 233);

    private static readonly Color[] Colours = [Blue, Vermilion, Green, Purple, Orange, Sky, Ink];
    private static readonly float[]?[] Patterns = [null, [6, 3], [2, 2], [8, 3, 2, 3]];

    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleUp,
    ];

    public static Color Colour(int index) => Colours[index % Colours.Length];

    public static float[]? Dashes(int index) => Patterns[index % Patterns.Length];

    public static MarkerShape Shape(int index) => Shapes[index % Shapes.Length];

    /// <summary>The pen of one series among many: colours first, then the colours again with dashes.</summary>
    public static Pen Series(int index) => new(Colour(index), 1.8f, Dashes(index / Colours.Length));

    /// <summary>The pen of a threshold or other line that is not data.</summary>
    public static Pen Reference(int index = 0) => new(Ink, 1, Dashes(1 + (index % (Patterns.Length - 1))));

    /// <summary>An opaque mix of a colour with the paper.</summary>
    public static Color Tint(Color colour, double strength) => Paper.MixedWith(colour, strength);
}
