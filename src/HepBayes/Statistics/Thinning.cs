namespace HepBayes.Statistics;

internal static class Thinning
{
    /// <summary>At most <paramref name="max"/> indices below the count, evenly spaced from the first.</summary>
    public static int[] Evenly(int count, int max)
    {
        var kept = Math.Min(count, max);
        return [.. Enumerable.Range(0, kept).Select(i => (int)((long)i * count / kept))];
    }

    public static double[] Evenly(double[] values, int max) =>
        Array.ConvertAll(Evenly(values.Length, max), index => values[index]);
}
