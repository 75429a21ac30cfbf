using System.Globalization;
using System.Text.RegularExpressions;
using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;

namespace HepBayes.Data.Times;

/// <summary>Periods of several years, such as 1950-1955, by which demographic inputs are listed.</summary>
internal static partial class YearSpans
{
    /// <summary>
    /// An input needs only each row's beginning. A span of one year is left alone, since it is a fiscal year.
    /// </summary>
    public static List<Entry> ToFirstYears(List<Entry> entries, Reading reading)
    {
        if (
            !reading.Request.IsInput
            || entries.Find(entry => Of(entry) is var (first, last) && last > first + 1) is not { } span
        )
        {
            return entries;
        }

        reading.Describe($"A period such as {span.Time[0].Text} begins at the start of its first year.");
        return entries.ConvertAll(entry =>
            Of(entry) is var (first, _) ? entry with { Time = [Cell.Of(first)] } : entry
        );
    }

    private static (int First, int Last)? Of(Entry entry) =>
        entry.Time is [var cell] && Span().Match(cell.Text) is { Success: true, Groups: var years }
            ? (
                int.Parse(years[1].Value, CultureInfo.InvariantCulture),
                int.Parse(years[2].Value, CultureInfo.InvariantCulture)
            )
            : null;

    [GeneratedRegex(@"^([12][0-9]{3}) ?(?:-|to|~) ?([12][0-9]{3})$")]
    private static partial Regex Span();
}
