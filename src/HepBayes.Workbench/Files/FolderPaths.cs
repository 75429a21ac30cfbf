using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes.Workbench.Files;

/// <summary>The names by which pages know the files of the served folder, which is the current one.</summary>
internal static class FolderPaths
{
    private static readonly string[] TableExtensions =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".xls",
        ".ods",
        ".fods",
        ".xml",
    ];

    public static string TableKinds => string.Join(", ", TableExtensions);

    public static bool IsStudy(string path) => path.EndsWith(".hb", StringComparison.OrdinalIgnoreCase);

    public static bool IsTable(string path) =>
        TableExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    public static bool IsBuiltIn(string name) =>
        SourceFile.BuiltInStudies.Concat(SourceFile.BuiltInModels).Contains(name);

    /// <summary>From the folder, with forward slashes. A path that leads outside is refused.</summary>
    public static string Relative(string path)
    {
        FileBoundary.Require(path);
        return Path.GetRelativePath(".", path).Replace(Path.DirectorySeparatorChar, '/');
    }

    public static string OfStudy(string path) =>
        Relative(path) is var relative && IsStudy(relative)
            ? relative
            : throw new InputException(
                ErrorCode.CannotServe,
                new(path),
                "Only a file whose name ends in .hb can be edited here.",
                "Choose a study, or copy a built-in one."
            );

    /// <summary>A study as it is saved: a built-in one, or a file.</summary>
    public static SourceFile OpenStudy(string path) => SourceFile.Open(IsBuiltIn(path) ? path : OfStudy(path));

    /// <summary>A path that a command will not take for an option.</summary>
    public static string AsArgument(string path) => path.StartsWith('-') ? "./" + path : path;

    /// <summary>
    /// Writes a new file, as <c>name-2.csv</c> and so on if other content has the name. Returns where the content is.
    /// </summary>
    public static string WriteWithoutReplacing(string path, byte[] content)
    {
        var partial = AtomicFile.PartialIn(Path.GetDirectoryName(Relative(path))!);
        AtomicFile.Write(partial, stream => stream.Write(content));
        try
        {
            for (var copy = 1; ; copy++)
            {
                var name = copy == 1 ? path : $"{Path.ChangeExtension(path, null)}-{copy}{Path.GetExtension(path)}";
                var file = new FileInfo(name);
                if (file.LinkTarget is null && !Path.Exists(name))
                {
                    File.Move(partial, name, overwrite: false);
                    return name;
                }

                if (file is { Exists: true, LinkTarget: null } && file.Length == content.Length && Holds(name, content))
                {
                    return name;
                }
            }
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private static bool Holds(string path, byte[] content) => File.ReadAllBytes(path).AsSpan().SequenceEqual(content);
}
