using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using HepBayes.Data;
using HepBayes.Language;

namespace HepBayes.Workbench.Files;

/// <summary>A text file as it lies on disk. Pages see it with line feeds, and a save restores its own form.</summary>
internal sealed partial class SavedText(SourceFile file)
{
    public byte[] Content => file.Content;

    /// <summary>Differs whenever the bytes do.</summary>
    public string Version => Convert.ToHexStringLower(SHA256.HashData(Content));

    public string Text => LineEnd().Replace(file.Text, "\n");

    /// <summary>Null if there is no such file.</summary>
    public static SavedText? Read(string path) => File.Exists(path) ? new(SourceFile.Open(path)) : null;

    /// <summary>
    /// New text with this file's mark, encoding and line ends. Null if that encoding would not give the text back.
    /// </summary>
    public byte[]? Encode(string text)
    {
        var (encoding, markLength) = TextDecoder.Detect(Content);
        text = WithLineEnds(text);
        byte[] bytes = [.. Content.AsSpan(0, markLength), .. encoding.GetBytes(text)];
        return TextDecoder.Decode(bytes, file.Name) == text ? bytes : null;
    }

    /// <summary>A line that the file has keeps its end, and a new line gets the commonest.</summary>
    public string WithLineEnds(string text)
    {
        var original = file.Text;
        var ends = LineEnd().Matches(original).Select(match => match.Value).ToList();
        var commonest = ends.CountBy(end => end).OrderByDescending(count => count.Value).FirstOrDefault().Key ?? "\n";
        var endsOfLine = LineEnd()
            .Split(original)
            .Zip(ends)
            .GroupBy(line => line.First, line => line.Second)
            .ToDictionary(same => same.Key, same => new Queue<string>(same));

        var lines = LineEnd().Split(text);
        var result = new StringBuilder();
        foreach (var line in lines[..^1])
        {
            var isKnown = endsOfLine.TryGetValue(line, out var own) && own.Count > 0;
            result.Append(line).Append(isKnown ? own!.Dequeue() : commonest);
        }

        return result.Append(lines[^1]).ToString();
    }

    [GeneratedRegex("\r\n|\r|\n")]
    private static partial Regex LineEnd();
}
