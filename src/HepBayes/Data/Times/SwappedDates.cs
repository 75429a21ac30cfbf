using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// A spreadsheet that expects the month first turns 11/03/2020 into 3 November, and leaves 13/03/2020 as text. The
/// dates that it converted then all have a day of at most 12.
/// </summary>
internal static class SwappedDates
{
    /// <summary>Swapping back is right if it makes the path from row to row this many times shorter.</summary>
    private const int MinShortening = 2;

    private const string Mixed = "Date cells are mixed with dates typed as text.";

    public static TimeLabel[] Mend(
        List<Entry> entries,
        List<DateText> parts,
        TimeLabel[] labels,
        TimeNames names,
        Reading reading
    )
    {
        var isMixed = parts.Exists(part => part.Shape == "Ynn") && parts.Exists(part => part.Shape is "nnY" or "nnn");
        var converted = Enumerable.Range(0, labels.Length).Where(i => !isMixed || parts[i].Shape == "Ynn").ToList();
        if (labels[0].Grain != Grain.Day || reading.Options.Swapped == false)
        {
            return labels;
        }

        var swapped = (TimeLabel[])labels.Clone();
        converted.ForEach(i => swapped[i] = Swap(labels[i]));
        var example = converted.FirstOrDefault(i => swapped[i] != labels[i], -1);
        var change = example < 0 ? "" : $"{labels[example]} in row {entries[example].Row.Line} as {swapped[example]}";
        if (reading.Options.Swapped == true && example >= 0)
        {
            reading.Note($"Day and month were swapped back, reading {change}.");
            return swapped;
        }

        if (example < 0 || converted.Exists(i => labels[i].Start.Day > 12))
        {
            if (isMixed && example >= 0)
            {
                reading.Warn($"{Mixed} Check that none had its day and month swapped.");
            }

            return labels;
        }

        if (isMixed && IsMuchCloser(swapped, labels))
        {
            reading.Warn(
                $"{Mixed} A spreadsheet swapped day and month in the cells. That was undone, reading {change}; "
                    + "`swapped no` keeps them."
            );
            return swapped;
        }

        if (isMixed)
        {
            reading.Warn(
                $"{Mixed} If a spreadsheet swapped day and month in the cells, add `swapped yes` to read {change}."
            );
        }
        else if (AreMonthsInJanuary(labels, names))
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[example].Row,
                "All the dates lie from 1 to 12 January, "
                    + "as the first days of months do once a spreadsheet has swapped day and month.",
                $"Add `swapped yes` to the data line to read {change}, or `swapped no` to keep them."
            );
        }

        return labels;
    }

    /// <summary>Whether one reading of a column puts neighbouring rows much closer together than another.</summary>
    public static bool IsMuchCloser(TimeLabel[] one, TimeLabel[] other) => MinShortening * Path(one) < Path(other);

    /// <summary>The day with its day and month exchanged, or the same day if that gives no date.</summary>
    public static TimeLabel Swap(TimeLabel label) =>
        TimeLabel.Of(Grain.Day, label.Start.Year, label.Start.Day, label.Start.Month) ?? label;

    private static double Path(TimeLabel[] labels) =>
        labels.Zip(labels.Skip(1), (a, b) => Math.Abs(a.Order - b.Order)).Sum();

    private static bool AreMonthsInJanuary(TimeLabel[] labels, TimeNames names)
    {
        var years = labels.Select(label => label.Start.Year).Distinct().Count();
        return Array.TrueForAll(labels, label => label.Start.Month == 1)
            && labels.Distinct().Count() > years
            && (years > 1 || (names.Part == Grain.Month && !names.Has("日", "DAY", "DATE")));
    }
}
