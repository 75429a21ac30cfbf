using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// Running sums of slopes, one for each slot that holds a value computed outside a loop. The loop adds to the sums, and
/// they are passed on to whatever the values were computed from once it has ended.
/// </summary>
/// <param name="isHeld">Whether a slot holds such a value.</param>
internal sealed class SlopeSums(LaneLayout layout, Func<Expr, bool> isHeld)
{
    private readonly OrderedDictionary<Expr, Slots> sums = [];

    /// <summary>The slots of this kind that some expressions read.</summary>
    public Expr[] UsedBy(IEnumerable<Expr> roots) => [.. roots.Find(Op.Slot).Where(isHeld)];

    public IEnumerable<Assignment> Add(IEnumerable<Expr> slots, IEnumerable<Expr> slopes)
    {
        foreach (var (slot, slope) in slots.Zip(slopes).Where(pair => pair.Second != Expr.Zero))
        {
            var sum = sums.TryGetValue(slot, out var known) ? known : sums[slot] = layout.Take();
            yield return sum.Set(sum + slope);
        }
    }

    /// <summary>Zero for a slot to which nothing is added.</summary>
    public Expr Of(Expr slot) => sums.TryGetValue(slot, out var sum) ? sum : Expr.Zero;

    /// <summary>It covers the sums that exist so far, so it is called after every <see cref="Add"/>.</summary>
    public IEnumerable<Assignment> Clear() => sums.Values.Select(sum => sum.Set(Expr.Zero));
}
