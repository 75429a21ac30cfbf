namespace HepBayes.Statistics;

/// <summary>Parts of a whole.</summary>
internal static class Softmax
{
    /// <summary>Overwrites the logs of the parts with shares that sum to 1, and returns the log of the whole.</summary>
    public static double FromLogs(Span<double> parts)
    {
        var whole = Moments.LogSumExp(parts);
        foreach (ref var part in parts)
        {
            part = Math.Exp(part - whole);
        }

        return whole;
    }

    /// <summary>The index at this quantile of shares that sum to 1.</summary>
    public static int Pick(ReadOnlySpan<double> shares, double uniform)
    {
        var index = 0;
        while (index < shares.Length - 1 && (uniform -= shares[index]) > 0)
        {
            index++;
        }

        return index;
    }
}
