using static HepBayes.Symbolic.Expr;

namespace HepBayes.Symbolic;

/// <summary>
/// Functions of time through given points, which hold their first and last values. They are balanced trees of
/// conditions on <c>t</c>, so lags, scenarios and derivatives need no rule for them, solver steps end at their breaks,
/// and functions with the same times share their conditions. Times must ascend, and values may hold parameters.
/// </summary>
internal static class Piecewise
{
    /// <summary>Each value holds from its time on, that instant included.</summary>
    public static Expr Steps(IReadOnlyList<double> times, IReadOnlyList<Expr> values)
    {
        return Between(0, times.Count);

        Expr Between(int first, int end)
        {
            var middle = (first + end) / 2;
            return middle == first
                ? values[first]
                : If(Time < times[middle], Between(first, middle), Between(middle, end));
        }
    }

    /// <summary>
    /// Straight lines between the points. Only the last product changes within a piece, so a solver chooses the piece
    /// once and not at every stage.
    /// </summary>
    public static Expr Linear(IReadOnlyList<double> times, IReadOnlyList<Expr> values)
    {
        double[] begins = [double.NegativeInfinity, .. times];
        var slopes = Enumerable
            .Range(1, times.Count - 1)
            .Select(i => (values[i] - values[i - 1]) / (times[i] - times[i - 1]));
        var since = Time - Steps(begins, [times[0], .. times.Select(Constant)]);
        return Steps(times, values) + (Steps(begins, [Zero, .. slopes, Zero]) * since);
    }
}
