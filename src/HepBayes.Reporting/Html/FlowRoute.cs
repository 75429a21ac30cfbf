using System.Drawing;
using System.Numerics;

namespace HepBayes.Reporting.Html;

/// <summary>All flows of one kind between two states, by number; -1 is the outside.</summary>
internal sealed record FlowLink(int From, int To, bool IsInfection, IReadOnlyList<string> Labels)
{
    private const int MaxLines = 3;
    private const float LabelWidth = 134;

    /// <summary>The label as drawn: a line for each flow, or one long label wrapped.</summary>
    public IReadOnlyList<string> Lines { get; } =
        Labels.Count switch
        {
            1 => FlowText.Wrap(Labels[0], LabelWidth, MaxLines),
            <= MaxLines => [.. Labels.Select(Fit)],
            _ => [.. Labels.Take(MaxLines - 1).Select(Fit), $"and {Labels.Count - MaxLines + 1} more"],
        };

    private static string Fit(string label) => FlowText.Fit(label, LabelWidth);
}

/// <summary>An arrow as a quadratic Bézier curve, with the place of its label.</summary>
internal sealed record FlowRoute(FlowLink Link, Vector2 Start, Vector2 Control, Vector2 End)
{
    private const int Pieces = 24;

    public RectangleF LabelBox { get; init; }

    public Vector2[] Points { get; } =
    [
        .. Enumerable
            .Range(0, Pieces + 1)
            .Select(step => (float)step / Pieces)
            .Select(t => Vector2.Lerp(Vector2.Lerp(Start, Control, t), Vector2.Lerp(Control, End, t), t)),
    ];

    public int PointsIn(RectangleF box) => Points.Count(point => box.Contains(point.X, point.Y));
}
