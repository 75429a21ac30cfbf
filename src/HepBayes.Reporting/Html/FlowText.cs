using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Html;

/// <summary>Fits text in a flow diagram. Widths are estimates, since the reader's browser chooses the font.</summary>
internal static class FlowText
{
    public const int FontSize = 12;
    public const float LineHeight = 14;

    private const int MaxLength = 60;

    public static float Width(string text) => FontSize * text.Sum(Ems);

    public static string Fit(string text, float width) => Markup.Fit(text, MaxLength, fitted => Width(fitted) <= width);

    /// <summary>Text broken at spaces into at most so many lines, the last shortened if need be.</summary>
    public static List<string> Wrap(string text, float width, int maxLines)
    {
        var lines = new List<string>();
        foreach (var word in Markup.Shorten(text, 300).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count == maxLines || (lines.Count > 0 && Width($"{lines[^1]} {word}") <= width))
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines.ConvertAll(line => Fit(line, width));
    }

    private static float Ems(char letter) =>
        letter switch
        {
            >= '\u2E80' => 1, // Chinese, Japanese and Korean begin here.
            ' ' => 0.3f,
            _ when char.IsUpper(letter) || letter is 'm' or 'w' => 0.74f,
            _ => 0.53f,
        };
}
