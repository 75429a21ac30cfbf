using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// 13/03/2020 shows the order of day and month for a whole column only if the column has one order. A spreadsheet
/// that rewrote the dates it could read leaves two: 3/12/2020 for 12 March, above 13/03/2020.
/// </summary>
internal static class MixedOrders
{
    private enum Padding
    {
        /// <summary>25/12/2020.</summary>
        Unknown,

        /// <summary>13/03/2020.</summary>
        Zeros,

        /// <summary>3/12/2020.</summary>
        None,

        /// <summary>3/04/2020, as Australia writes it.</summary>
        Partial,
    }

    /// <summary>Refuses a column whose rows or spellings contradict the order that was inferred for it.</summary>
    public static void Check(
        List<Entry> entries,
        List<DateText> parts,
        TimeLabel[] labels,
        DateStyle style,
        Reading reading
    )
    {
        var isInferred = reading.Options.Dates != style.Order && style.Order is "dmy" or "mdy";

        // No country writes the month first with dots.
        var hasDots = entries[0].Time[0].Text.Count(c => c == '.') >= 2;
        if (
            !isInferred
            || reading.Options.Swapped is not null
            || !parts.TrueForAll(part => part.Shape is "nnY" or "nnn" or "nn")
            || hasDots
        )
        {
            return;
        }

        var swapped = Array.ConvertAll(labels, SwappedDates.Swap);
        var row = OutOfSequence(labels, swapped) ?? SpeltDifferently(entries, labels, swapped);
        if (row is { } doubtful)
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[doubtful].Row,
                $"{CellText.Quote(entries[doubtful].Time[0].Text)} could be {labels[doubtful]} or {swapped[doubtful]}: "
                    + "the column seems to mix dates that begin with the day and dates that begin with the month.",
                $"Add `dates {style.Order}` to the data line if it is {labels[doubtful]}. "
                    + $"Add `dates {style.Order} swapped yes` if it is {swapped[doubtful]}, and every date that "
                    + "can be read both ways is like it. Otherwise write the dates as 2020-03-12."
            );
        }
    }

    /// <summary>A row of an unsorted column that swapping would sort, or would draw much closer together.</summary>
    private static int? OutOfSequence(TimeLabel[] labels, TimeLabel[] swapped)
    {
        if (Sorted(labels, labels) is not null)
        {
            return null;
        }

        var better = Sorted(labels, swapped) ?? (SwappedDates.IsMuchCloser(swapped, labels) ? swapped : labels);
        var worst = Enumerable.Range(0, labels.Length).MaxBy(row => Math.Abs(better[row].Order - labels[row].Order));
        return better[worst] == labels[worst] ? null : worst;
    }

    /// <summary>One of the two readings for each row, such that time only rises or only falls; null if none.</summary>
    private static TimeLabel[]? Sorted(TimeLabel[] labels, TimeLabel[] swapped) =>
        Sorted(labels, swapped, direction: 1) ?? Sorted(labels, swapped, direction: -1);

    private static TimeLabel[]? Sorted(TimeLabel[] labels, TimeLabel[] swapped, int direction)
    {
        var chosen = new TimeLabel[labels.Length];
        var reached = double.NegativeInfinity;
        for (var row = 0; row < labels.Length; row++)
        {
            TimeLabel[] onward =
            [
                .. new[] { labels[row], swapped[row] }.Where(label => direction * label.Order >= reached),
            ];
            if (onward.Length == 0)
            {
                return null;
            }

            chosen[row] = onward.MinBy(label => direction * label.Order)!;
            reached = direction * chosen[row].Order;
        }

        return chosen;
    }

    /// <summary>
    /// A row that can be read both ways and is padded unlike the dates that cannot, unless its neighbours vouch for it.
    /// </summary>
    private static int? SpeltDifferently(List<Entry> entries, TimeLabel[] labels, TimeLabel[] swapped)
    {
        var paddings = entries.ConvertAll(entry => PaddingOf(entry.Time[0].Text));
        var rows = Enumerable.Range(0, labels.Length);
        var certain = rows.Where(row => labels[row].Start.Day > 12).Select(row => paddings[row]).ToHashSet();
        certain.Remove(Padding.Unknown);
        if (certain.Count == 0 || paddings.Contains(Padding.Partial))
        {
            return null;
        }

        var odd = rows.Where(row => swapped[row] != labels[row])
            .Where(row => paddings[row] != Padding.Unknown && !certain.Contains(paddings[row]))
            .ToList();
        var other = (TimeLabel[])labels.Clone();
        odd.ForEach(row => other[row] = swapped[row]);
        return odd.Count == 0 || SwappedDates.IsMuchCloser(labels, other) ? null : odd[0];
    }

    private static Padding PaddingOf(string date)
    {
        var dayAndMonth = date.Split(['/', '-', '.', ' '], StringSplitOptions.RemoveEmptyEntries).Take(2).ToList();
        return (dayAndMonth.Exists(part => part is ['0', _]), dayAndMonth.Exists(part => part.Length == 1)) switch
        {
            (true, true) => Padding.Partial,
            (true, false) => Padding.Zeros,
            (false, true) => Padding.None,
            (false, false) => Padding.Unknown,
        };
    }
}
