namespace HepBayes.Analysis.Decisions;

internal enum Dominance
{
    /// <summary>On the frontier: the best choice at some willingness to pay.</summary>
    None,

    /// <summary>Another costs no more and gains no less.</summary>
    Strong,

    /// <summary>A mixture of two others costs less for the same gain.</summary>
    Extended,
}

/// <param name="Against">
/// On the frontier, the position of the next cheaper choice there, if any. Under strong dominance, of a better one.
/// </param>
/// <param name="Icer">The extra cost for each extra unit of effect, against that one. NaN off the frontier.</param>
internal sealed record FrontierPlace(Dominance Dominance, int? Against = null, double Icer = double.NaN);

/// <summary>The efficiency frontier of some choices: the lower convex hull of their costs over their effects.</summary>
internal static class Frontier
{
    /// <summary>Of choices that are exactly alike, the first dominates the rest.</summary>
    public static FrontierPlace[] Of(IReadOnlyList<(double Cost, double Effect)> choices)
    {
        double Icer(int from, int to) =>
            (choices[to].Cost - choices[from].Cost) / (choices[to].Effect - choices[from].Effect);
        var places = new FrontierPlace[choices.Count];
        var cheapestFirst = Enumerable
            .Range(0, choices.Count)
            .OrderBy(i => choices[i].Cost)
            .ThenByDescending(i => choices[i].Effect);
        List<int> hull = [];
        foreach (var next in cheapestFirst)
        {
            if (hull is [.., var best] && choices[next].Effect <= choices[best].Effect)
            {
                places[next] = new(Dominance.Strong, best);
                continue;
            }

            while (hull is [.., var before, var last] && Icer(before, last) > Icer(last, next))
            {
                places[last] = new(Dominance.Extended);
                hull.RemoveAt(hull.Count - 1);
            }

            places[next] = hull is [.., var cheaper]
                ? new(Dominance.None, cheaper, Icer(cheaper, next))
                : new(Dominance.None);
            hull.Add(next);
        }

        return places;
    }
}
