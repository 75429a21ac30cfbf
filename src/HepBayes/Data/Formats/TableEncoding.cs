using System.Text;

namespace HepBayes.Data.Formats;

/// <summary>
/// Settles the code page of a table that does not state one. The names that the study asks for are evidence.
/// </summary>
internal static class TableEncoding
{
    /// <summary>The East Asian, Windows, DOS and Macintosh code pages in which agencies save tables.</summary>
    private static readonly int[] CodePages =
    [
        54936,
        950,
        932,
        949,
        51932,
        1252,
        1250,
        1251,
        1253,
        1254,
        1255,
        1256,
        1257,
        874,
        20866,
        866,
        850,
        10000,
    ];

    public static (string Text, string Encoding) Decode(byte[] content, Reading reading)
    {
        var stated = reading.Options.Encoding is { } given ? TextDecoder.Named(given) : null;
        var text = TextDecoder.Decode(content, reading.File, stated, out var name);
        if (stated is not null && text.Contains('\uFFFD'))
        {
            reading.Warn($"Some characters are not valid in {name}. Check `encoding` on the data line.");
        }

        if (stated is not null || name.StartsWith("UTF", StringComparison.Ordinal))
        {
            return (text, name);
        }

        var request = reading.Request;
        var columns = KeysBeyondAscii(request.TimeColumns.Concat(request.NamedColumns()));
        var values = KeysBeyondAscii(request.Where.Select(condition => condition.Value));
        int Found(string decoded) =>
            columns.Count + values.Count > 0 && CellText.Key(decoded) is var key
                ? columns.Concat(values).Count(key.Contains)
                : 0;
        if (Found(text) is var found && found < columns.Count + values.Count)
        {
            foreach (var encoding in CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!))
            {
                if (encoding.GetString(content) is var other && Found(other) > found)
                {
                    text = TextDecoder.Decode(content, reading.File, encoding, out name);
                    reading.Note($"The encoding was taken for {name}, in which the file has the names asked for.");
                    return (text, name);
                }
            }
        }

        var guess = $"The file does not state its encoding, which was taken for {name}.";
        if (columns.Count == 0 && values.Count > 0 && IsDoubtful(text, name))
        {
            reading.Warn($"{guess} If names look garbled, give it on the data line, as in `encoding \"cp1251\"`.");
        }
        else
        {
            reading.Note(guess);
        }

        return (text, name);
    }

    private static List<string> KeysBeyondAscii(IEnumerable<Word> words) =>
        [.. words.Where(word => !Ascii.IsValid(word.Text)).Select(word => CellText.Key(word.Text))];

    /// <summary>
    /// The names that a batch asks for come from the file, and prove nothing. Only the accents of Western Europe are
    /// safe: Korean and Japanese bytes make passable Chinese, and Greek makes passable Cyrillic.
    /// </summary>
    private static bool IsDoubtful(string text, string encoding) =>
        encoding != "WINDOWS-1252"
        || text.Any(c => c > 127 && !"ÁÄÅÇÉÍÓÖØÚÜßàáâãäåçéêíîñóôõöúûü°ºª–—’“”\u00A0".Contains(c));
}
