using System.Text;
using System.Text.Unicode;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// Turns a saved file into text: by its mark if it has one, else as UTF-16, UTF-8, GB18030 or a Windows code page.
/// </summary>
internal static class TextDecoder
{
    private const int Gb18030 = 54936;
    private const int Windows1251 = 1251;
    private const int Windows1252 = 1252;
    private static readonly string[] CodePagePrefixes = ["CODEPAGE", "CP", "WINDOWS", "WIN", "MS", "IBM", "DOS", "OEM"];

    public static string Decode(byte[] content, string fileName) => Decode(content, fileName, null, out _);

    /// <param name="stated">Used unless the file has a mark.</param>
    /// <param name="name">The encoding that was used.</param>
    public static string Decode(byte[] content, string fileName, Encoding? stated, out string name)
    {
        var (encoding, markLength) = Detect(content, stated);
        name = encoding == Encoding.UTF8 ? "UTF-8" : encoding.WebName.ToUpperInvariant();

        // Old DOS programs end a file with Ctrl-Z, and some pad it with zeros.
        var text = encoding.GetString(content.AsSpan(markLength)).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        return !text.Contains('\0')
            ? text
            : throw new InputException(
                ErrorCode.UnreadableFile,
                new Place(fileName),
                "The file holds a zero byte, so it is damaged or is not text.",
                "Save it again as plain text in UTF-8."
            );
    }

    /// <summary>A file's encoding, and the length of the mark that it begins with.</summary>
    public static (Encoding Encoding, int MarkLength) Detect(byte[] content, Encoding? stated = null) =>
        content switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Utf8.IsValid(content) ? Encoding.UTF8 : stated ?? Legacy(content.AsSpan(3)), 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => (stated ?? UnmarkedUtf16(content) ?? (Utf8.IsValid(content) ? Encoding.UTF8 : Legacy(content)), 0),
        };

    /// <summary>
    /// Null if no encoding has this name. Punctuation does not matter, and a code page's number is enough.
    /// </summary>
    public static Encoding? Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var key = Squeezed(name);
        var prefix = Array.Find(CodePagePrefixes, start => key.StartsWith(start, StringComparison.Ordinal)) ?? "";
        int? page = key switch
        {
            "UTF8" or "UTF8SIG" or "UTF8BOM" => 65001,
            "UTF16LE" or "UCS2" or "UCS2LE" => 1200,
            "SJIS" or "WINDOWS31J" => 932,
            "UHC" or "EUCKR" => 949,
            "MACROMAN" => 10000,
            "MACCYRILLIC" => 10007,
            "BIG5HKSCS" => 950,
            "TIS620" => 874,
            "LATIN9" => 28605,
            _ when ushort.TryParse(key.AsSpan(prefix.Length), out var number) && number > 0 => number,
            _ => null,
        };
        return Existing(() => page is { } known ? Encoding.GetEncoding(known) : Encoding.GetEncoding(name))
            ?? Existing(() => Encoding.GetEncoding(key))
            ?? Array.Find(Encoding.GetEncodings(), info => Squeezed(info.Name) == key)?.GetEncoding();
    }

    private static string Squeezed(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static Encoding? Existing(Func<Encoding> get)
    {
        try
        {
            return get();
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>In UTF-16 every digit, delimiter and line break has a zero byte, always on the same side.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> content)
    {
        var sample = content[..Math.Min(content.Length, 4096)];
        var (first, second) = (0, 0);
        for (var i = sample.Contains((byte)0) ? 0 : sample.Length; i + 1 < sample.Length; i += 2)
        {
            first += sample[i] == 0 && sample[i + 1] != 0 ? 1 : 0;
            second += sample[i] != 0 && sample[i + 1] == 0 ? 1 : 0;
        }

        return Math.Max(first, second) <= Math.Max(sample.Length / 32, 3 * Math.Min(first, second))
            || content.Length % 2 != 0
                ? null
            : second > first ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }

    /// <summary>
    /// Chinese comes as pairs of high bytes; Western accents come singly, or inside a word. Statistical detectors need
    /// more text than the two or three words of a table's header.
    /// </summary>
    private static Encoding Legacy(ReadOnlySpan<byte> content)
    {
        if (IsCyrillic(content))
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(Windows1251)!;
        }

        var chinese = 0;
        for (var i = 0; i < content.Length; i++)
        {
            if (content[i] < 0x80)
            {
                continue;
            }

            if (content[i..] is [> 0x80, >= (byte)'0' and <= (byte)'9', > 0x80, >= (byte)'0' and <= (byte)'9', ..])
            {
                chinese++;
                i += 3;
            }
            else if (content[i..] is [> 0x80, >= 0x80, .. var after])
            {
                var inWord =
                    i > 0
                    && char.IsAsciiLetter((char)content[i - 1])
                    && after is [var next, ..]
                    && char.IsAsciiLetter((char)next);
                chinese += inWord && content[i] >= 0xC0 ? -1 : 2;
                i++;
            }
            else
            {
                chinese--;
            }
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(chinese > 0 ? Gb18030 : Windows1252)!;
    }

    /// <summary>
    /// Cyrillic words are runs of bytes from 0xE0, after a capital. In Chinese those bytes make only rare characters.
    /// </summary>
    private static bool IsCyrillic(ReadOnlySpan<byte> content)
    {
        const int MinBytes = 5;
        var (high, inWords) = (0, 0);
        for (var i = 0; i < content.Length; i++)
        {
            high += content[i] >= 0x80 ? 1 : 0;
            inWords +=
                content[i..] is [>= 0xC0, >= 0xE0, ..] || (content[i] >= 0xE0 && i > 0 && content[i - 1] >= 0xE0)
                    ? 1
                    : 0;
        }

        return high >= MinBytes && inWords > 0.8 * high;
    }
}
