using System.Globalization;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// Years that count from another beginning: Taiwan's (ROC), Thailand's Buddhist era, and Japan's reigns.
/// </summary>
internal static class Eras
{
    public const string Taiwan = "民國";
    private const int BuddhistOffset = -543;

    /// <summary>What to add to a year of the era with this name; null for other words.</summary>
    public static int? Offset(string name) =>
        name switch
        {
            Taiwan or "民国" or "中華民國" or "ROC" => 1911,
            "令和" => 2018,
            "平成" => 1988,
            "昭和" => 1925,
            _ => null,
        };

    /// <summary>From 2011 to 2061. No other calendar in use has years of three digits.</summary>
    public static bool IsRecentInTaiwan(double year) => year is >= 100 and <= 150;

    /// <summary>Labels cut into parts, with Gregorian years.</summary>
    public static List<DateText> Split(List<Entry> entries, List<string> texts, TimeNames names, Reading reading)
    {
        var (stated, dates) = (reading.Options.Calendar, texts.ConvertAll(DateText.Split));
        if (stated == "roc" || (stated is null && (NameTaiwan(names) || dates.Exists(date => date.Era == Taiwan))))
        {
            dates = [.. dates.Select((date, i) => date.Shape.Contains('Y') ? date : DateText.Split(Taiwan + texts[i]))];
        }
        else if (stated is null && names.Has("年") && dates.FindIndex(IsEarlyInTaiwan) is >= 0 and var doubtful)
        {
            throw reading.Fail(
                ErrorCode.AmbiguousDate,
                entries[doubtful].Row,
                $"The year {dates[doubtful].Parts[0]} could be {dates[doubtful].Parts[0] + 1900} or a year of "
                    + "Taiwan's calendar.",
                "Add `calendar roc` or `calendar gregorian` to the data line."
            );
        }

        if (dates.Find(date => date is { Era: not null, Shape: ['Y', ..] }) is { } converted)
        {
            reading.Note($"Years of the {converted.Era} era were converted: the first such is {converted.Parts[0]}.");
        }

        var years = dates
            .Where(date => date.Shape.Contains('Y'))
            .Select(date => date.Parts[date.Shape.IndexOf('Y')])
            .ToList();
        if (stated == "buddhist" || (stated is null && years.Count > 0 && years.TrueForAll(year => IsBuddhist(year))))
        {
            reading.Note("Years were read in the Buddhist era, which is 543 years ahead.");
            return dates.ConvertAll(date =>
                date with
                {
                    Parts = [.. date.Parts.Select((part, i) => date.Shape[i] == 'Y' ? part + BuddhistOffset : part)],
                }
            );
        }

        return dates;
    }

    /// <summary>Numbers such as 111, 11112, 111.12 or 1111231 as labels; null if they are not of another era.</summary>
    public static List<string>? OfNumbers(List<Entry> entries, double[] numbers, TimeNames names, Reading reading)
    {
        var stated = reading.Options.Calendar;
        if (stated == "gregorian" || reading.IsLegacy)
        {
            return null;
        }

        var isTaiwan = stated == "roc" || NameTaiwan(names);
        if (
            Unpacked(numbers, isTaiwan ? 1 : 80, 150, names, reading) is var (labels, crossesYear)
            && stated != "buddhist"
        )
        {
            var isPacked = labels[0].Contains('/');
            if (isTaiwan || (isPacked && (crossesYear || names.Has("年", "日期"))))
            {
                Action<string> tell = isTaiwan ? reading.Note : reading.Warn;
                tell(
                    $"Times such as {entries[0].Time[0].Text} were read in Taiwan's calendar; "
                        + "`dates numbers` keeps them plain."
                );
                return labels.ConvertAll(label => Taiwan + label);
            }

            if (names.Has("年", "月", "週") && !names.Has("年龄", "年齡", "年齢"))
            {
                reading.Warn(
                    $"Times such as {entries[0].Time[0].Text} were kept as plain numbers. For Taiwan's years, "
                        + "add `calendar roc`."
                );
            }
        }

        if (Unpacked(numbers, 2500, 2600, names, reading) is var (buddhist, crosses))
        {
            if (stated == "buddhist" || crosses)
            {
                return buddhist;
            }

            if (names.Part == Grain.Year || names.Has("ปี"))
            {
                reading.Warn(
                    $"Years such as {buddhist[0]} were kept as plain numbers. For Thailand's years, "
                        + "add `calendar buddhist`."
                );
            }
        }

        return null;
    }

    private static bool NameTaiwan(TimeNames names) => names.Has(Taiwan, "民国", "ROCYEAR", "MINGUO");

    private static bool IsEarlyInTaiwan(DateText date) =>
        date is { Shape: ['n', 'M' or 'W' or 'Q' or 'n', ..], Parts: [>= 60, ..] };

    private static bool IsBuddhist(int year) => year is >= 2500 and <= 2600;

    /// <summary>
    /// Years in a range, alone or with two or four more digits, and whether those digits start again at New Year.
    /// </summary>
    private static (List<string> Labels, bool CrossesYear)? Unpacked(
        double[] numbers,
        int first,
        int last,
        TimeNames names,
        Reading reading
    )
    {
        var maxPart = (reading.Options.Part ?? names.Part) == Grain.Week ? 53 : 12;
        bool IsYear(double year) => year >= first && year <= last;
        bool IsPart(double n) => IsYear(Math.Floor(n / 100)) && n % 100 >= 1 && n % 100 <= maxPart;
        bool IsDay(double n) => IsPart(Math.Floor(n / 100)) && n % 100 is >= 1 and <= 31;
        var isWhole = Array.TrueForAll(numbers, double.IsInteger);
        var packed = isWhole ? numbers : Array.ConvertAll(numbers, n => Math.Round(100 * n, 6));
        var (format, scale) =
            !Array.TrueForAll(packed, double.IsInteger) ? default
            : isWhole && Array.TrueForAll(packed, IsYear) ? ("0年", 0)
            : Array.TrueForAll(packed, IsPart) ? ("0/00", 100)
            : Array.TrueForAll(packed, IsDay) ? ("0/00/00", 10_000)
            : default;
        if (format is null)
        {
            return null;
        }

        var crosses =
            scale > 0
            && packed.Distinct().Count() > 2
            && Math.Floor(packed.Min() / scale) < Math.Floor(packed.Max() / scale);
        return ([.. packed.Select(n => n.ToString(format, CultureInfo.InvariantCulture))], crosses);
    }
}
