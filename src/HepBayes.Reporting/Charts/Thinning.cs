namespace HepBayes.Reporting.Charts;

/// <summary>Leaves out points that a figure is too small to show.</summary>
internal static class Thinning
{
    private const int MostPointsOnACurve = 900;

    /// <summary>At most so many indices, evenly spread from the first to the last.</summary>
    public static int[] Evenly(int count, int most) =>
        [
            .. Enumerable
                .Range(0, Math.Min(count, most))
                .Select(index => count <= most ? index : (int)((long)index * (count - 1) / (most - 1))),
        ];

    /// <summary>The indices from start up to end; of a long curve, only its ends and each short stretch's lowest and highest.</summary>
    public static IEnumerable<int> KeepingExtremes(IReadOnlyList<double> values, int start, int end)
    {
        var all = Enumerable.Range(start, end - start);
        return end - start <= MostPointsOnACurve
            ? all
            : all.Chunk(1 + (2 * (end - start) / MostPointsOnACurve))
                .SelectMany(stretch =>
                    new[] { stretch.MinBy(index => values[index]), stretch.MaxBy(index => values[index]) }
                )
                .Append(start)
                .Append(end - 1)
                .Distinct()
                .Order();
    }
}
