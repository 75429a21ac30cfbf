using System.Globalization;
using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// Recognises dates that are written as numbers: years, Excel's day serials, 20110131, 201101 and 2011.01.
/// </summary>
internal static class NumericDates
{
    /// <summary>The column as calendar labels, or null if its numbers are plain times.</summary>
    public static List<string>? Rewrite(List<Entry> entries, double[] numbers, TimeNames names, Reading reading)
    {
        var (stated, unit) = (reading.Options.Dates, reading.Request.Unit);
        var named = reading.Options.Part ?? names.Part;
        List<string> Digits(string format) =>
            [.. numbers.Select(n => double.IsInteger(n) ? n.ToString(format, CultureInfo.InvariantCulture) : "?")];
        if (stated == "numbers")
        {
            return null;
        }

        if (Eras.OfNumbers(entries, numbers, names, reading) is { } ofEra)
        {
            return ofEra;
        }

        if (
            stated == "years"
            || (reading.Options.YearStart is not null && Array.TrueForAll(numbers, TimeLabel.IsYear))
            || (
                named == Grain.Year
                && unit is not (null or TimeUnit.Years)
                && Array.TrueForAll(numbers, TimeLabel.IsYear)
            )
        )
        {
            return Digits("0");
        }

        // 20181 is also Excel's number for a day of 1955, but days do not leap from 20184 to 20191.
        var leaps = numbers.Max() - numbers.Min() > 4 && numbers.Distinct().Count() > 4;
        if (
            !reading.IsLegacy
            && (named == Grain.Quarter || (stated is null && leaps))
            && Array.TrueForAll(numbers, n => TimeLabel.IsYear(Math.Floor(n / 10)) && n % 10 is 1 or 2 or 3 or 4)
        )
        {
            return Digits("0000-0");
        }

        if (stated == "excel" || Array.TrueForAll(numbers, IsLikelySerial))
        {
            return stated == "excel" || unit is not null
                ? [.. numbers.Select(serial => FromSerial(serial, reading))]
                : throw reading.Fail(
                    ErrorCode.AmbiguousDate,
                    entries[0].Row,
                    $"{entries[0].Time[0].Text} could be a plain time, "
                        + $"or Excel's number for {FromSerial(numbers[0], reading)}.",
                    "Add `dates excel` or `dates numbers` to the data line."
                );
        }

        if (Array.TrueForAll(numbers, n => TimeLabel.IsYear(Math.Floor(n / 1e4)) && double.IsInteger(n)))
        {
            return Digits("0000-00-00");
        }

        if (
            Array.TrueForAll(numbers, n =>
                TimeLabel.IsYear(Math.Floor(n / 100)) && double.IsInteger(n) && n % 100 is >= 1 and <= 53
            )
        )
        {
            return Digits(
                named is not (Grain.Month or Grain.Quarter) && numbers.Any(n => n % 100 > 12) ? "0000-W00" : "0000-00"
            );
        }

        if (reading.Options.Year is not null && !Array.TrueForAll(numbers, TimeLabel.IsYear))
        {
            return Digits("0");
        }

        return Dotted(entries, numbers, named, reading);
    }

    /// <summary>A cell in a column of dates. One that lost its format shows as a serial.</summary>
    public static string AmongDates(Cell cell, Reading reading) =>
        Numbers.Parse(cell, '.') is { } number && IsLikelySerial(number) ? FromSerial(number, reading) : cell.Text;

    /// <summary>Whether a cell could be 2011.01, 201101 or 20110131.</summary>
    public static bool IsPacked(string text) =>
        text is ['1', '9', _, _, _, _, ..] or ['2', '0', _, _, _, _, ..]
        && (
            text[4] == '.' ? text[5..]
            : text.Length is 6 or 8 ? text[4..6]
            : ""
        )
            is { Length: 1 or 2 } part
        && int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number is >= 1 and <= 53;

    /// <summary>From 1954 to 2064.</summary>
    private static bool IsLikelySerial(double number) => number is >= 20_000 and <= 60_000;

    private static string FromSerial(double serial, Reading reading)
    {
        reading.Note("Times were read as Excel's day numbers; `dates numbers` keeps them plain.");

        // Excel counts a 29 February 1900, so serials before 61 are not on this line.
        return serial is >= 61 and < 400_000 ? TimeText.Text(reading.DayZero.AddDays((int)serial)) : "?";
    }

    /// <summary>
    /// A year, a point and a month, quarter or week. Decimal years would not stop at .12, or at .4 in every year.
    /// </summary>
    private static List<string>? Dotted(List<Entry> entries, double[] numbers, Grain named, Reading reading)
    {
        // Only the text keeps the zero of 2011.10.
        var texts = entries
            .Select(
                (entry, i) =>
                    entry.Time[0].Text.Replace(',', '.') is var text && IsPacked(text) ? text : Cell.Of(numbers[i]).Text
            )
            .ToList();
        if (!texts.TrueForAll(text => IsPacked(text) && text[4] == '.'))
        {
            return null;
        }

        var padded = texts.Exists(text => text is [.., '.', '0', _]);
        if (reading.IsLegacy)
        {
            var areMonths =
                entries.TrueForAll(entry => entry.Time[0].Text is [_, _, _, _, '.', _] or [_, _, _, _, '.', _, _])
                && texts.TrueForAll(text => int.Parse(text.AsSpan(5), CultureInfo.InvariantCulture) <= 12)
                && (padded || texts.Exists(text => text is [.., '1', '1' or '2']));
            return areMonths ? texts.ConvertAll(text => padded ? text.PadRight(7, '0') : text) : null;
        }

        texts = named == Grain.Quarter ? texts : WithLostZeros(texts, padded);
        var parts = texts.ConvertAll(text => int.Parse(text.AsSpan(5), CultureInfo.InvariantCulture));
        var isNamed = named is Grain.Week or Grain.Month or Grain.Quarter;
        if (isNamed || (parts.Max() <= 12 && (padded || parts.Max() > 10)))
        {
            var part = (isNamed ? named : Grain.Month).ToString().ToLowerInvariant();
            reading.Note(
                $"Times such as {texts[0]} were read as a year and a {part}; `dates numbers` keeps them plain."
            );
            return texts;
        }

        var distinct = parts.Distinct().Order().ToList();
        var followOn =
            2 * distinct.Zip(distinct.Skip(1)).Count(pair => pair.Second == pair.First + 1) >= distinct.Count;
        return followOn && (texts.Exists(text => text[..4] != texts[0][..4]) || distinct is [1, 2, 3, 4])
            ? throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[0].Row,
                $"{texts[0]} could be a decimal year, or a year and the number of a quarter, month or week.",
                "Add `dates quarters`, `dates months`, `dates weeks` or `dates numbers` to the data line."
            )
            : null;
    }

    /// <summary>
    /// A spreadsheet shortens 2011.10 to 2011.1. Leading zeros elsewhere show that, and so do its neighbours.
    /// </summary>
    private static List<string> WithLostZeros(List<string> texts, bool padded)
    {
        bool IsBeside(int i, int other) =>
            texts.ElementAtOrDefault(other) is { } near
            && near[..5] == texts[i][..5]
            && Math.Abs(int.Parse(near.AsSpan(5), CultureInfo.InvariantCulture) - (10 * (texts[i][5] - '0'))) == 1;
        return
        [
            .. texts.Select(
                (text, i) =>
                    text.Length == 6 && (padded || IsBeside(i, i - 1) || IsBeside(i, i + 1)) ? text + "0" : text
            ),
        ];
    }
}
