using System.Text.RegularExpressions;

namespace HepBayes.Data.Formats;

/// <summary>What the stored values of an Excel workbook mean: a number is a date if its style shows one.</summary>
internal sealed partial class ExcelValues(Reading reading)
{
    /// <summary>The day number of 31 December 9999.</summary>
    private const double MaxSerial = 2_958_465;

    private readonly Dictionary<int, bool> ownFormats = [];
    private readonly List<bool> dateStyles = [];

    /// <summary>The texts that cells refer to by position.</summary>
    public List<Cell> SharedTexts { get; } = [];

    public static Cell Error(byte code) =>
        new(
            code switch
            {
                0x00 => "#NULL!",
                0x07 => "#DIV/0!",
                0x17 => "#REF!",
                0x1D => "#NAME?",
                0x24 => "#NUM!",
                0x2A => "#N/A",
                _ => "#VALUE!",
            }
        );

    public void AddFormat(int id, string code) => ownFormats[id] = DatePart().IsMatch(Literals().Replace(code, ""));

    /// <summary>Styles are numbered in the order of adding. The ranges are ECMA-376's built-in date formats.</summary>
    public void AddStyle(int format) =>
        dateStyles.Add(
            ownFormats.TryGetValue(format, out var isDate)
                ? isDate
                : format is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58)
        );

    public Cell Number(double number, int style) =>
        dateStyles.ElementAtOrDefault(style) && number >= 0 && number < MaxSerial - 1500
            ? Cell.Of(reading.DayZero.AddDays((int)(number + 1e-8)))
            : Cell.Of(number);

    [GeneratedRegex(
        """
            "[^"]*"|\[[^\]]*\]|[\\_*].|General|Standard
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Literals();

    [GeneratedRegex("[ymdhs]", RegexOptions.IgnoreCase)]
    private static partial Regex DatePart();
}
