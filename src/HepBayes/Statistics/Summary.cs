using System.Buffers;
using System.Runtime.CompilerServices;

namespace HepBayes.Statistics;

/// <summary>
/// Summaries of one quantity's draws, given chain after chain, as defined by Vehtari, Gelman, Simpson, Carpenter and
/// Bürkner (2021) and computed by R's posterior package.
/// </summary>
internal static class Summary
{
    private const double RoundOff = 1e-14;

    public static QuantitySummary Of(string name, ReadOnlySpan<double> values, int chains)
    {
        var split = new SplitChains(values.Length, chains);
        var undefined = CountNaN(values);
        if (undefined > 0 || values.IsEmpty)
        {
            const double none = double.NaN;
            return new(name, none, none, none, none, none, none, none, none, none, none, none)
            {
                Undefined = undefined,
            };
        }

        using var sorted = new SortedDraws(values);
        var (low, high) = (sorted.Values[0], sorted.Values[^1]);
        var finite = double.IsFinite(low) && double.IsFinite(high);
        var isFixed = values.Length > 1 && (low == high || (finite && high - low <= RoundOff * Math.Abs(high)));
        var (mean, variance) = isFixed ? (sorted.Median, 0) : Moments.Of(values);
        var summary = new QuantitySummary(
            name,
            mean,
            Math.Sqrt(variance),
            sorted.Quantile(0.025),
            sorted.Quantile(0.25),
            sorted.Quantile(0.5),
            sorted.Quantile(0.75),
            sorted.Quantile(0.975),
            double.NaN,
            double.NaN,
            double.NaN,
            double.NaN
        )
        {
            IsFixed = isFixed,
        };
        return isFixed || split.Length < 2 ? summary : Diagnose(summary, values, sorted, split, finite);
    }

    private static QuantitySummary Diagnose(
        QuantitySummary summary,
        ReadOnlySpan<double> values,
        SortedDraws sorted,
        SplitChains split,
        bool finite
    )
    {
        var rented = ArrayPool<double>.Shared.Rent(split.Total);
        var work = rented.AsSpan(0, split.Total);
        NormalScores.Write(sorted, split, work);
        var rhat = Mixing.Rhat(work, split.Count);
        var bulk = Mixing.Ess(work, split.Count);
        if (double.IsFinite(sorted.Median))
        {
            using var folded = sorted.Fold();
            NormalScores.Write(folded, split, work);
            rhat = double.MaxNumber(rhat, Mixing.Rhat(work, split.Count));
        }

        var (tail, mcse) = (double.NaN, double.NaN);
        if (finite)
        {
            tail = Math.Min(
                EssBelow(values, sorted.Quantile(0.05), split, work),
                EssBelow(values, sorted.Quantile(0.95), split, work)
            );
            split.Copy(values, work);
            mcse = summary.Sd / Math.Sqrt(Mixing.Ess(work, split.Count));
        }

        ArrayPool<double>.Shared.Return(rented);
        return summary with { McseMean = mcse, EssBulk = bulk, EssTail = tail, Rhat = rhat };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double EssBelow(ReadOnlySpan<double> values, double threshold, SplitChains split, Span<double> work)
    {
        split.Copy(values, work);
        foreach (ref var value in work)
        {
            value = value <= threshold ? 1 : 0;
        }

        return Mixing.Ess(work, split.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountNaN(ReadOnlySpan<double> values)
    {
        var count = 0;
        foreach (var value in values)
        {
            count += double.IsNaN(value) ? 1 : 0;
        }

        return count;
    }
}
