using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Language;

/// <summary>A file on disk or built into the library, as it was read.</summary>
/// <param name="Name">The path as messages show it.</param>
/// <param name="Key">The same for every way of naming one file.</param>
internal sealed record SourceFile(string Name, string Key, byte[] Content, bool IsBuiltIn)
{
    private const string Extension = ".hb";

    public static IEnumerable<string> BuiltInModels => BuiltIn("models/");

    public static IEnumerable<string> BuiltInStudies => BuiltIn("priors/");

    public string Text => TextDecoder.Decode(Content, Name);

    /// <summary>
    /// A file named on the command line: a path if there is such a file, else a built-in study or model.
    /// </summary>
    public static SourceFile Open(string pathOrName) =>
        (File.Exists(pathOrName) ? null : TryBuiltIn(pathOrName))
        ?? FromDisk(pathOrName, new(pathOrName), ModelLimits.FileBytes, BuiltInHint(pathOrName));

    public static SourceFile FromText(string text, string name) =>
        new(name, Path.GetFullPath(name), System.Text.Encoding.UTF8.GetBytes(text), false);

    public static SourceFile OpenBuiltIn(Word name) =>
        TryBuiltIn(name.Text)
        ?? throw new InputException(
            ErrorCode.MissingFile,
            name.Place,
            $"There is no built-in model '{name.Text}'.",
            $"{BuiltInHint(name.Text)} Put a file's name in double quotes."
        );

    /// <summary>A file that this one names, relative to this one's folder.</summary>
    public SourceFile Beside(Word path, long largest)
    {
        var relative = path.Text.Replace('\\', '/');
        if (IsBuiltIn)
        {
            return Resource(relative.Replace("../", "", StringComparison.Ordinal))!;
        }

        var joined = Path.Combine(Path.GetDirectoryName(Name) ?? "", relative);
        return FromDisk(joined, path.Place, largest, "Check the name. A path is relative to the file that names it.");
    }

    private static IEnumerable<string> BuiltIn(string folder) =>
        typeof(SourceFile)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(folder, StringComparison.Ordinal))
            .Select(name => name[folder.Length..^Extension.Length])
            .Order(StringComparer.Ordinal);

    private static string BuiltInHint(string name) =>
        Spelling.Suggest(
            name,
            BuiltInStudies.Concat(BuiltInModels),
            $"Built-in studies: {string.Join(", ", BuiltInStudies)}. Built-in models: "
                + $"{string.Join(", ", BuiltInModels)}."
        );

    private static SourceFile? TryBuiltIn(string name) =>
        Resource($"priors/{name}{Extension}") ?? Resource($"models/{name}{Extension}");

    private static SourceFile? Resource(string name)
    {
        using var stream = name.Contains('\0') ? null : typeof(SourceFile).Assembly.GetManifestResourceStream(name);
        return stream is null ? null : new(name, "built-in " + name, ReadAtMost(stream, long.MaxValue)!, true);
    }

    private static SourceFile FromDisk(string path, Place place, long largest, string hint)
    {
        FileBoundary.Require(path, place);
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var content = (stream.CanSeek && stream.Length > largest ? null : ReadAtMost(stream, largest))
                ?? throw new InputException(
                    ErrorCode.ModelTooLarge,
                    place,
                    $"'{path}' is larger than the limit of {largest >> 20} MB.",
                    "Check that it is the file you meant, or cut it down."
                );
            return new(path, Path.GetFullPath(path), content, false);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(ErrorCode.MissingFile, place, $"There is no file '{path}'.", hint);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? new InputException(ErrorCode.MissingFile, place, $"'{path}' is a folder.", "Name a file.")
                : new InputException(
                    ErrorCode.MissingFile,
                    place,
                    $"'{path}' cannot be read: {error.Message}",
                    "Check its permissions, and close other programs that use it."
                );
        }
    }

    /// <summary>Null past the limit. Pipes have no length to ask for beforehand.</summary>
    private static byte[]? ReadAtMost(Stream stream, long largest)
    {
        var (content, block) = (new MemoryStream(stream.CanSeek ? (int)stream.Length : 0), new byte[1 << 16]);
        int read;
        while (content.Length <= largest && (read = stream.Read(block)) > 0)
        {
            content.Write(block, 0, read);
        }

        return content.Length > largest ? null
            : content.Length == content.Capacity ? content.GetBuffer()
            : content.ToArray();
    }
}
