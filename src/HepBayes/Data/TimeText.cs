using System.Globalization;
using HepBayes.Data.Times;

namespace HepBayes.Data;

/// <summary>
/// Reads the times written in a study: <c>2002</c>, <c>-1.5</c>, <c>2015-01-01</c>, <c>2015-01</c>, <c>2012-W05</c>.
/// </summary>
internal static class TimeText
{
    /// <summary>A number, or the beginning of a calendar label; null if the text is neither.</summary>
    public static Moment? Parse(string text) => Read(text, sundayWeeks: false)?.Begin;

    /// <summary>A number, or the midnight that ends a calendar label; null if the text is neither.</summary>
    public static Moment? ParseEnd(string text) => Read(text, sundayWeeks: false)?.End;

    public static string Text(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    public static TimeLabel? Read(string text, bool sundayWeeks) =>
        Read(text, sundayWeeks ? WeekKind.Mmwr : WeekKind.Iso);

    public static TimeLabel? Read(string text, WeekKind weeks)
    {
        text = CellText.Clean(text);
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return double.IsFinite(number) ? TimeLabel.Of(number) : null;
        }

        return DateText.Split(text).ToLabel(new DateStyle(Weeks: weeks));
    }
}
