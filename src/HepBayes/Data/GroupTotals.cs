using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// Finds, by their numbers, the groups of one column that are sums of other groups, whatever they are called.
/// </summary>
internal sealed class GroupTotals
{
    /// <summary>A match counts as proof if chance would give it less than once in this many tables.</summary>
    private const double ProofOdds = 100;

    /// <summary>A weaker match of a subtotal is worth a warning from these odds on.</summary>
    private const double WarningOdds = 2;

    /// <summary>
    /// A total may exceed its listed parts by this share, through rounding or cases of unknown group.
    /// </summary>
    private const double UnlistedShare = 0.05;

    /// <summary>Past this many groups the search for subtotals, whose cost is quadratic, is left out.</summary>
    private const int MaxGroupsForSubtotals = 2000;

    private readonly List<Group> groups = [];
    private readonly Reading reading;

    /// <param name="periods">The rows of each period.</param>
    public GroupTotals(List<List<Entry>> periods, int column, ValueReader values, Reading reading)
    {
        this.reading = reading;
        var byKey = new Dictionary<string, Group>();

        // A suppressed count hides how the parts of its period add up. A blank or a dash is more often a zero.
        bool IsSuppressed(Entry entry) =>
            double.IsNaN(values.Peek(entry, 0)) && entry.Values[0].Text is not ("" or "-");
        foreach (var (period, entries) in periods.Where(period => !period.Exists(IsSuppressed)).Index())
        {
            foreach (var entry in entries)
            {
                var name = entry.Row[column].Text;
                if (!byKey.TryGetValue(Spellings.Key(name), out var group))
                {
                    groups.Add(byKey[Spellings.Key(name)] = group = new(name, entry.Row));
                }

                if (values.Peek(entry, 0) is var value and not double.NaN)
                {
                    group.Counts[period] = group.Counts.GetValueOrDefault(period) + value;
                }
            }
        }
    }

    /// <summary>
    /// The names of the totals. Subtotals are found first, since the grand total equals only what they leave.
    /// </summary>
    public List<string> Find()
    {
        var totals = new List<string>();
        var found = true;
        while (found && groups.Count > 2)
        {
            found = false;
            foreach (var group in Candidates())
            {
                if (OddsOfTotal(group) >= ProofOdds)
                {
                    totals.Add(group.Name);
                    found = groups.Remove(group);
                }
            }
        }

        if (groups.Count > 2)
        {
            JudgeUnproven(Largest);
            var suspects = Candidates().Where(group => OddsOfTotal(group) >= WarningOdds).Select(group => group.Name);
            if (CellText.List(suspects) is [_, ..] list)
            {
                reading.Warn(
                    $"These were added in, but equal the sum of other groups: {list}. If they are subtotals, "
                        + "list them after `totals`."
                );
            }
        }

        return totals;
    }

    private Group Largest => groups.MaxBy(group => group.Sum)!;

    /// <summary>Two Poisson counts with a mean of n are equal about once in the square root of 4 pi n times.</summary>
    private static double Odds(Group total) =>
        total
            .Counts.Values.Distinct()
            .Aggregate(1.0, (odds, count) => odds * Math.Sqrt(1 + (4 * Math.PI * Math.Abs(count))));

    /// <summary>
    /// Whether in each period the total exceeds the parts by at most a share, and two parts are ever above 0.
    /// </summary>
    private static bool Matches(Group total, List<Group> parts, double share = 0) =>
        total.Counts.All(cell =>
            (cell.Value - parts.Sum(part => part.Counts.GetValueOrDefault(cell.Key))) is var excess
            && excess >= -Slack(cell.Value) - (share * cell.Value / 10)
            && excess <= Slack(cell.Value) + (share * cell.Value)
        ) && total.Counts.Keys.Any(period => parts.Count(part => part.Counts.GetValueOrDefault(period) > 0) > 1);

    private static double Slack(double value) => 1e-9 * Math.Abs(value);

    private List<Group> Candidates() =>
        groups.Count <= MaxGroupsForSubtotals ? [.. groups.OrderBy(group => group.Sum)] : [Largest];

    private List<Group> Others(Group group) => groups.FindAll(other => other != group);

    /// <summary>The odds against chance, if a group equals all the others or a run of them; else 0.</summary>
    private double OddsOfTotal(Group total)
    {
        var (others, odds, place) = (Others(total), Odds(total), groups.IndexOf(total));
        if (Matches(total, others))
        {
            return odds;
        }

        // A subtotal sums groups that stand together, most often beside it. Each run tried is a chance of a false
        // match.
        var (sum, best) = (0.0, 0.0);
        for (int first = 0, end = 0; first < others.Count; first++)
        {
            while (end < others.Count && (end <= first || sum < total.Sum - Slack(total.Sum)))
            {
                sum += others[end++].Sum;
            }

            if (sum > 0 && Math.Abs(sum - total.Sum) <= Slack(total.Sum) && Matches(total, others[first..end]))
            {
                best = Math.Max(best, odds / Math.Pow(groups.Count, first == place || end == place ? 1 : 3));
            }

            sum -= others[first].Sum;
        }

        return best;
    }

    private void JudgeUnproven(Group largest)
    {
        var (others, name) = (Others(largest), CellText.Quote(largest.Name));
        if (Matches(largest, others))
        {
            throw reading.Fail(
                ErrorCode.DoubtfulTotal,
                largest.Row,
                $"{name} equals the sum of the other groups, but with so few counts that could be chance.",
                $"Add `totals {name}` to the data line to leave it out of the sums, or `totals none` to add it in."
            );
        }

        if (
            Matches(largest, others, UnlistedShare)
            && others.Max(other => other.Sum) < (1 - (2 * UnlistedShare)) * largest.Sum
        )
        {
            reading.Warn(
                $"{name} is nearly the sum of the other groups, and was added to them. If it is their total, add "
                    + $"`totals {name}` or choose it with `where`; if not, add `totals none`."
            );
        }
    }

    private sealed class Group(string name, SheetRow row)
    {
        private double? sum;

        public string Name => name;

        public SheetRow Row => row;

        /// <summary>The group's number in each period that has one.</summary>
        public Dictionary<int, double> Counts { get; } = [];

        public double Sum => sum ??= Counts.Values.Sum();
    }
}
