using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>A switch that does what another did one delay before.</summary>
/// <param name="Delay">A position in <see cref="Equations.Delays"/>.</param>
internal sealed record Echo(int Switch, int Source, int Delay, bool IsOpposite);

/// <summary>
/// The conditions on states in some rates. Each threshold has a guard, which is positive on one side of it, and a
/// weight: 1 on that side, 0 on the other, and in between while the solution slides along it. Conditions on one
/// threshold share these.
/// </summary>
internal sealed class StateSwitches
{
    /// <summary>
    /// Guards whose ratio is the same at this many arbitrary points are taken to be multiples of each other.
    /// </summary>
    private const int Probes = 4;

    private readonly List<Expr> guards = [];
    private readonly List<Expr> conditions = [];
    private readonly Dictionary<Expr, Expr> weightOf = [];

    public StateSwitches(IReadOnlyList<Expr> rates)
    {
        var gaps = new List<Expr>();

        // Only guards of the same states can be multiples of each other, so they are filed by a hash of those.
        var filed = new Dictionary<int, List<int>>();
        foreach (var condition in rates.Nodes().Where(IsSwitch))
        {
            var gap = WithoutDivision(condition);
            var hash = gap.Find(Op.State).Aggregate(0, (all, state) => all ^ HashCode.Combine(state));
            var alike = filed.TryGetValue(hash, out var earlier) ? earlier : filed[hash] = [];
            var known = alike.FirstOrDefault(k => Orientation(gap, gaps[k]) != 0, -1);
            if (known >= 0)
            {
                weightOf[condition] = Orientation(gap, gaps[known]) > 0 ? Weight(known) : !Weight(known);
                continue;
            }

            weightOf[condition] = Weight(guards.Count);
            alike.Add(gaps.Count);
            gaps.Add(gap);
            guards.Add(condition.B - condition.A);
            conditions.Add(condition);
        }
    }

    public int Count => guards.Count;

    public IReadOnlyList<Expr> Guards => guards;

    /// <summary>
    /// For each guard, the condition as written, which also says what holds exactly on the threshold.
    /// </summary>
    public IReadOnlyList<Expr> Conditions => conditions;

    public Expr[] Weights => [.. Enumerable.Range(0, Count).Select(Weight)];

    public static bool IsSwitch(Expr e) => e.Op is Op.Less or Op.LessOrEqual && e.Has(Uses.State);

    /// <summary>The expressions with weights in place of conditions, and linear in each weight.</summary>
    public Expr[] Weighted(IEnumerable<Expr> expressions)
    {
        var blend = new FilippovBlend([.. Weights]);
        return Count == 0 ? [.. expressions] : [.. expressions.Substitute(weightOf).Select(blend.Of)];
    }

    /// <summary>The switches whose guard is another's at an earlier time.</summary>
    public Echo[] Echoes(IReadOnlyList<Expr> delays) =>
        [
            .. (
                from copy in guards.Index()
                where copy.Item.Has(Uses.Lag)
                from source in guards.Index()
                where !source.Item.Has(Uses.Lag)
                from delay in delays.Index()
                let orientation = Orientation(copy.Item, Expr.Lag(source.Item, delay.Item))
                where orientation != 0
                select new Echo(copy.Index, source.Index, delay.Index, IsOpposite: orientation < 0)
            ).DistinctBy(echo => echo.Switch),
        ];

    private static Expr Weight(int index) => Expr.Column(FormattableString.Invariant($"the weight of switch {index}"));

    /// <summary>
    /// The guard of a condition, multiplied through by a total, so that I / N &gt; 0.02 is seen to be I &gt; 0.02 * N.
    /// </summary>
    private static Expr WithoutDivision(Expr condition)
    {
        static bool IsTotal(Expr e) =>
            new[] { e }.Nodes().TrueForAll(node => node.Op is Op.Add or Op.State or Op.Parameter);
        static (Expr Top, Expr Bottom) Split(Expr e) => e.Op == Op.Divide && IsTotal(e.B) ? (e.A, e.B) : (e, Expr.One);
        var (a, b) = (Split(condition.A), Split(condition.B));
        return (b.Top * a.Bottom) - (a.Top * b.Bottom);
    }

    /// <summary>1 or -1 if one guard is a positive or a negative multiple of the other, and otherwise 0.</summary>
    private static int Orientation(Expr a, Expr b)
    {
        if (a == b || (a.Op == Op.Subtract && a.B - a.A == b) || a == -b)
        {
            return a == b ? 1 : -1;
        }

        Expr[] pair = [a, b];
        if (pair.Nodes().Exists(e => e.IsCondition || e.Op is Op.Abs or Op.Min or Op.Max))
        {
            return 0;
        }

        var random = new Random(1);
        var ratios = new double[Probes];
        for (var i = 0; i < Probes; i++)
        {
            var values = pair.Evaluate(_ => Math.Pow(10, (6 * random.NextDouble()) - 1));
            ratios[i] = values[0] / values[1];
        }

        return Array.TrueForAll(ratios, ratio => Math.Abs((ratio / ratios[0]) - 1) < 1e-12) ? Math.Sign(ratios[0]) : 0;
    }
}
