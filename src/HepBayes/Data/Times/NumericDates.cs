using System.Globalization;
using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>Recognises dates that are written as numbers: years, Excel's day serials, 20110131, 201101 and 2011.01.</summary>
internal static class NumericDates
{
    /// <summary>The column as calendar labels, or null if its numbers are plain times.</summary>
    /// <param name="named">What the column's name says that it counts.</param>
    public static List<string>? Rewrite(List<Entry> entries, double[] numbers, Grain named, Reading reading)
    {
        var (stated, unit) = (reading.Options.Dates, reading.Request.Unit);
        List<string> Digits(string format) =>
            [.. numbers.Select(n => double.IsInteger(n) ? n.ToString(format, CultureInfo.InvariantCulture) : "?")];
        if (stated == "numbers")
        {
            return null;
        }

        if (
            stated == "years"
            || (named == Grain.Year && unit is not (null or TimeUnit.Years) && Array.TrueForAll(numbers, TimeLabel.IsYear))
        )
        {
            return Digits("0");
        }

        if (stated == "excel" || Array.TrueForAll(numbers, IsLikelySerial))
        {
            return stated == "excel" || unit is not null
                ? [.. numbers.Select(serial => FromSerial(serial, reading))]
                : throw reading.Fail(
                    ErrorCode.AmbiguousDate,
                    entries[0].Row,
                    $"{entries[0].Time[0].Text} could be a plain time, or Excel's number for {FromSerial(numbers[0], reading)}.",
                    "Add `dates excel` or `dates numbers` to the data line."
                );
        }

        if (Array.TrueForAll(numbers, n => TimeLabel.IsYear(Math.Floor(n / 1e4)) && double.IsInteger(n)))
        {
            return Digits("0000-00-00");
        }

        if (Array.TrueForAll(numbers, n => TimeLabel.IsYear(Math.Floor(n / 100)) && double.IsInteger(n) && n % 100 is >= 1 and <= 53))
        {
            return Digits(named != Grain.Month && numbers.Any(n => n % 100 > 12) ? "0000-W00" : "0000-00");
        }

        if (reading.Options.Year is not null && !Array.TrueForAll(numbers, TimeLabel.IsYear))
        {
            return Digits("0");
        }

        return DottedMonths(entries, reading);
    }

    /// <summary>A cell in a column of dates. One that lost its format shows as a serial.</summary>
    public static string AmongDates(Cell cell, Reading reading) =>
        Numbers.Parse(cell, '.') is { } number && IsLikelySerial(number) ? FromSerial(number, reading) : cell.Text;

    /// <summary>From 1954 to 2064.</summary>
    private static bool IsLikelySerial(double number) => number is >= 20_000 and <= 60_000;

    private static string FromSerial(double serial, Reading reading)
    {
        reading.Note("Times were read as Excel's day numbers; `dates numbers` keeps them plain.");

        // Excel counts a 29 February 1900, so serials before 61 are not on this line.
        return serial is >= 61 and < 400_000 ? Moments.Text(new DateOnly(1899, 12, 30).AddDays((int)serial)) : "?";
    }

    /// <summary>
    /// 2011.01 to 2011.12 are months: decimal years would not stop at .12. Where months have a leading zero, 2011.1 is an
    /// October that a spreadsheet has shortened.
    /// </summary>
    private static List<string>? DottedMonths(List<Entry> entries, Reading reading)
    {
        var texts = entries.ConvertAll(entry => entry.Time[0].Text);
        if (
            !texts.TrueForAll(text =>
                text.Length is 6 or 7 && text[4] == '.' && DateText.Split(text).ToLabel(new(Part: Grain.Month)) is not null
            )
        )
        {
            return null;
        }

        var padded = texts.Exists(text => text is [.., '.', '0', _]);
        if (!padded && !texts.Exists(text => text is [.., '1', '1' or '2']))
        {
            return null;
        }

        reading.Note($"Times such as {texts[0]} were read as a year and a month; `dates numbers` keeps them plain.");
        return texts.ConvertAll(text => padded && text.Length == 6 ? text + "0" : text);
    }
}
