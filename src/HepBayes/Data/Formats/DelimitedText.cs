using CsvHelper;
using HepBayes.Errors;

namespace HepBayes.Data.Formats;

/// <summary>Cuts CSV and its relatives into cells.</summary>
internal static class DelimitedText
{
    /// <summary>In order of preference: a comma is the likeliest to be part of a cell.</summary>
    private const string Delimiters = "\t;|,，； ";
    private const int SampleLines = 100;

    public static void Read(string text, string encoding, SheetBuilder builder, Reading reading)
    {
        text = text.Contains('\r') ? text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n') : text;
        char? declared = null;
        if (text is ['s', 'e', 'p', '=', not ('"' or '\n') and var mark, '\n', ..])
        {
            (declared, text) = (mark, text[5..]);
        }

        var delimiter = reading.Options.Delimiter ?? declared ?? Detect(text, reading.Request);
        reading.Delimiter = delimiter;
        var name = delimiter switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '\t' => "tabs",
            ' ' => "spaces",
            _ => $"\"{delimiter}\"",
        };
        reading.Describe($"Read as {encoding} text, with {name} between cells.");
        builder.Begin(null);
        if (text.Contains('"'))
        {
            ReadQuoted(text, delimiter, builder, reading.File);
        }
        else
        {
            ReadPlain(text, delimiter, builder);
        }
    }

    /// <summary>The delimiter that best shows the names asked for, and after that gives most lines one width.</summary>
    private static char Detect(string text, TableRequest request)
    {
        var names = request
            .TimeColumns.Concat(request.NamedColumns())
            .Select(word => CellText.Key(word.Text))
            .ToHashSet();
        var lines = text[..Math.Min(text.Length, 1 << 16)]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Take(SampleLines)
            .ToList();
        var (best, bestScore) = (',', 0);
        foreach (var delimiter in Delimiters)
        {
            var (named, even, widths) = (0, 0, new Dictionary<int, int>());
            foreach (var line in lines)
            {
                if (line.Contains(delimiter) && RoughSplit(line, delimiter) is { Count: > 1 } cells)
                {
                    named = Math.Max(named, cells.Select(CellText.Key).Distinct().Count(names.Contains));
                    even = Math.Max(even, widths[cells.Count] = widths.GetValueOrDefault(cells.Count) + 1);
                }
            }

            // Titles and names are full of spaces, so spaces win only where nothing else splits half of the lines.
            var score =
                delimiter != ' ' ? (named * SampleLines) + even
                : 2 * bestScore < lines.Count && named > 1 ? int.MaxValue
                : 0;
            (best, bestScore) = score > bestScore ? (delimiter, score) : (best, bestScore);
        }

        return best;
    }

    private static List<string> RoughSplit(string line, char delimiter)
    {
        var (cells, start, quoted) = (new List<string>(), 0, false);
        for (var i = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == delimiter && !quoted))
            {
                cells.Add(line[start..i].Trim('"', ' '));
                start = i + 1;
            }
        }

        return cells;
    }

    /// <summary>Text without quotes needs no parser, which saves loading one at start-up.</summary>
    private static void ReadPlain(string text, char delimiter, SheetBuilder builder)
    {
        var number = 0;
        var splitting = delimiter == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            builder.CheckWidth(text.AsSpan(range).Count(delimiter));
            builder.Add(++number, Array.ConvertAll(text[range].Split(delimiter, splitting), Cell.Of));
        }
    }

    private static void ReadQuoted(string text, char delimiter, SheetBuilder builder, string file)
    {
        const char UnitSeparator = '\u001F';
        const int LongestRecord = 1 << 22;
        var (malformed, line) = (false, 0);
        var options = new CsvReaderOptions
        {
            // The parser takes only ASCII separators.
            Separator = char.IsAscii(delimiter) ? delimiter : UnitSeparator,
            HasHeader = false,
            SkipEmptyLines = false,
            DetectSeparatorHint = false,
            TrackLineNumbers = true,
            TrimWhitespace = delimiter != ' ',
            MaxRecordSize = LongestRecord,
            OnMalformedRecord = _ => malformed = true,
        };
        InputException Unclosed(int at) =>
            new(
                ErrorCode.BrokenRow,
                new Place(file, at),
                "A quotation mark opens a cell here and is not closed, so the rows below would be lost in it.",
                "Close the quotation mark or remove it."
            );
        try
        {
            using var csv = CsvReader.FromText(text.Replace(delimiter, options.Separator.Value), options);
            for (; csv.Read(); malformed = false)
            {
                line = (int)csv.LineNumber;
                builder.CheckWidth(csv.FieldCount);
                var cells = csv.Current.ToArray().Where(cell => delimiter != ' ' || cell.Length > 0);
                builder.Add(
                    line,
                    malformed && csv.RawRecord.TrimEnd((byte)'\n').Contains((byte)'\n')
                        ? throw Unclosed(line)
                        : [.. cells.Select(cell => Cell.Of(cell.Replace(UnitSeparator, delimiter)))]
                );
            }
        }
        catch (CsvFormatException)
        {
            throw Unclosed(line + 1);
        }
    }
}
