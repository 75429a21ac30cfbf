using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>Finds, by their numbers, the groups of one column that are sums of other groups, whatever they are called.</summary>
internal sealed class GroupTotals
{
    /// <summary>A match counts as proof if chance would give it less than once in this many tables.</summary>
    private const double ProofOdds = 100;

    /// <summary>A total may exceed its listed parts by this share, through rounding or cases of unknown group.</summary>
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
        foreach (var (period, entries) in periods.Index())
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

    /// <summary>The names of the totals. Subtotals are found first, since the grand total equals only what they leave.</summary>
    public List<string> Find()
    {
        var totals = new List<string>();
        for (var found = true; found && groups.Count > 2;)
        {
            found = false;
            foreach (var group in groups.Count <= MaxGroupsForSubtotals ? groups.OrderBy(g => g.Sum).ToList() : [Largest])
            {
                if (IsProvenTotal(group))
                {
                    totals.Add(group.Name);
                    found = groups.Remove(group);
                }
            }
        }

        if (groups.Count > 2)
        {
            JudgeUnproven(Largest);
        }

        return totals;
    }

    private Group Largest => groups.MaxBy(group => group.Sum)!;

    /// <summary>Two Poisson counts with a mean of n are equal about once in the square root of 4 pi n times.</summary>
    private static double Odds(Group total) =>
        total.Counts.Values.Distinct().Aggregate(1.0, (odds, count) => odds * Math.Sqrt(1 + (4 * Math.PI * Math.Abs(count))));

    /// <summary>Whether in each period the total exceeds the parts by at most a share, and two parts are ever above 0.</summary>
    private static bool Matches(Group total, List<Group> parts, double share = 0) =>
        total.Counts.All(cell =>
            (cell.Value - parts.Sum(part => part.Counts.GetValueOrDefault(cell.Key))) is var excess
            && excess >= -Slack(cell.Value) - (share * cell.Value / 10)
            && excess <= Slack(cell.Value) + (share * cell.Value)
        )
        && total.Counts.Keys.Any(period => parts.Count(part => part.Counts.GetValueOrDefault(period) > 0) > 1);

    private static double Slack(double value) => 1e-9 * Math.Abs(value);

    private List<Group> Others(Group group) => groups.FindAll(other => other != group);

    private bool IsProvenTotal(Group total)
    {
        var (others, odds) = (Others(total), Odds(total));
        if (odds >= ProofOdds && Matches(total, others))
        {
            return true;
        }

        // A subtotal sums groups that stand together. Every run of every group is one more chance of a false match.
        var sum = 0.0;
        for (int first = 0, end = 0; odds >= ProofOdds * Math.Pow(groups.Count, 3) && first < others.Count; first++)
        {
            while (end < others.Count && (end <= first || sum < total.Sum - Slack(total.Sum)))
            {
                sum += others[end++].Sum;
            }

            if (Math.Abs(sum - total.Sum) <= Slack(total.Sum) && Matches(total, others[first..end]))
            {
                return true;
            }

            sum -= others[first].Sum;
        }

        return false;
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

        if (Matches(largest, others, UnlistedShare) && others.Max(other => other.Sum) < (1 - (2 * UnlistedShare)) * largest.Sum)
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
