using System.Globalization;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// The checked <c>key value</c> pairs of a <c>data</c> line. Each settles something that a file can leave open.
/// </summary>
internal sealed class TableOptions
{
    private readonly Dictionary<string, Word> given = [];

    public TableOptions(IReadOnlyList<(Word Key, Word Value)> pairs)
    {
        var problems = new List<Problem>();
        foreach (var (key, value) in pairs)
        {
            var name = key.Text.ToLowerInvariant();
            if (!Keys.Contains(name))
            {
                problems.Add(
                    new(
                        ErrorCode.BadTableOption,
                        key.Place,
                        $"A data line has no option {CellText.Quote(key.Text)}.",
                        Spelling.Suggest(
                            name,
                            [.. Keys, "ending", "where", "from", "to"],
                            $"The options are {string.Join(", ", Keys)}."
                        )
                    )
                );
            }
            else if (!given.TryAdd(name, value))
            {
                problems.Add(
                    new(ErrorCode.BadTableOption, key.Place, $"The option {name} is given twice.", "Keep one of them.")
                );
            }
            else if (RemedyFor(name) is { } remedy)
            {
                problems.Add(
                    new(
                        ErrorCode.BadTableOption,
                        value.Place,
                        $"{CellText.Quote(value.Text)} is not a value of {name}.",
                        remedy
                    )
                );
            }
        }

        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    public static IReadOnlyList<string> Keys { get; } =
    [
        "sheet",
        "table",
        "encoding",
        "delimiter",
        "decimal",
        "dates",
        "swapped",
        "calendar",
        "weeks",
        "year",
        "yearstart",
        "yearlabel",
        "period",
        "repeats",
        "totals",
        "blank",
        "missing",
        "flags",
    ];

    public Word? Sheet => given.GetValueOrDefault("sheet");

    public Word? Table => given.GetValueOrDefault("table");

    public string? Encoding => Value("encoding");

    public char? Delimiter =>
        Value("delimiter") switch
        {
            "comma" => ',',
            "semicolon" => ';',
            "tab" => '\t',
            "space" => ' ',
            [var mark] => mark,
            _ => null,
        };

    public char? Decimal =>
        Value("decimal") switch
        {
            "point" or "." => '.',
            "comma" or "," => ',',
            _ => null,
        };

    public string? Dates => Value("dates");

    /// <summary>What <c>dates</c> says that the number after a year counts.</summary>
    public Grain? Part =>
        Dates switch
        {
            "quarters" => Grain.Quarter,
            "months" => Grain.Month,
            "weeks" => Grain.Week,
            _ => null,
        };

    public bool? Swapped => Value("swapped") is { } answer ? answer == "yes" : null;

    public string? Calendar => Value("calendar");

    public WeekKind? Weeks => Enum.TryParse<WeekKind>(Value("weeks"), ignoreCase: true, out var kind) ? kind : null;

    /// <summary>The month or week in which a fiscal year or a season begins, as a label of a sample year.</summary>
    public TimeLabel? YearStart =>
        DateText.Split(Value("yearstart") ?? "") is { Shape: "n" or "M" or "W" } part
            ? part.InSampleYear(new(Order: null))
            : null;

    public string? YearLabel => Value("yearlabel");

    /// <summary>
    /// The names of the rows that sum up others. Empty for <c>totals none</c>, and null if they are to be found.
    /// </summary>
    public string[]? Totals =>
        Value("totals") is null ? null
        : Value("totals") == "none" ? []
        : Listed("totals");

    public string[] Missing => Listed("missing");

    public string[] Flags => Listed("flags");

    public int? Year =>
        int.TryParse(Value("year"), CultureInfo.InvariantCulture, out var year) && year is >= 1000 and <= 2999
            ? year
            : null;

    public string? Period => Value("period");

    public string? Repeats => Value("repeats");

    public bool BlankIsZero => Value("blank") == "zero";

    private string? Value(string key) => given.GetValueOrDefault(key)?.Text.ToLowerInvariant();

    private string[] Listed(string key) =>
        [
            .. (given.GetValueOrDefault(key)?.Text ?? "")
                .Split(',')
                .Select(CellText.Clean)
                .Where(item => item.Length > 0),
        ];

    private string? RemedyFor(string key) =>
        key switch
        {
            "encoding" when TextDecoder.Named(Encoding!) is null =>
                "Name one such as \"utf-8\", \"utf-16\", \"gb18030\", \"shift-jis\" or \"cp1252\".",
            "delimiter" when Delimiter is null or '"' or '\r' or '\n' =>
                "Write comma, semicolon, tab, space, or one character in quotes.",
            "decimal" when Decimal is null => "Write `decimal point` or `decimal comma`.",
            "year" when Year is null => "Write a year in full, such as `year 2012`.",
            "dates" => UnlessOneOf(
                key,
                "dmy",
                "mdy",
                "ymd",
                "excel",
                "years",
                "quarters",
                "months",
                "weeks",
                "numbers"
            ),
            "swapped" => UnlessOneOf(key, "yes", "no"),
            "calendar" => UnlessOneOf(key, "gregorian", "roc", "buddhist"),
            "yearstart" when YearStart is null =>
                "Write a month or a week, as in `yearstart april` or `yearstart W40`.",
            "yearlabel" => UnlessOneOf(key, "start", "end", "calendar"),
            "totals" or "missing" or "flags" when Listed(key) is [] =>
                "List the texts in quotes, with commas between them.",
            "weeks" => UnlessOneOf(key, "iso", "mmwr", "jan1"),
            "period" => UnlessOneOf(key, "day", "week", "month", "quarter", "year", "between"),
            "repeats" => UnlessOneOf(key, "sum", "first", "last", "count", "keep"),
            "blank" => UnlessOneOf(key, "zero", "missing"),
            _ => null,
        };

    private string? UnlessOneOf(string key, params string[] values) =>
        values.Contains(Value(key))
            ? null
            : Spelling.Suggest(Value(key)!, values, $"Write one of: {string.Join(", ", values)}.");
}
