namespace HepBayes.Reporting.Charts;

/// <summary>Leaves out the points of a long curve that a figure is too small to show, and keeps its spikes.</summary>
internal static class CurveOutline
{
    private const int MaxPoints = 900;

    /// <summary>
    /// The indices from start up to end; of a long curve, only its ends and each short stretch's lowest and highest.
    /// </summary>
    public static IEnumerable<int> Indices(IReadOnlyList<double> values, int start, int end)
    {
        int[] Extremes(int[] stretch) => [stretch.MinBy(index => values[index]), stretch.MaxBy(index => values[index])];
        var all = Enumerable.Range(start, end - start);
        return end - start <= MaxPoints
            ? all
            : all.Chunk(1 + (2 * (end - start) / MaxPoints)).SelectMany(Extremes).Union([start, end - 1]).Order();
    }
}
