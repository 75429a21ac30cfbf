using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// Fonts in the folders that Skia does not search. On Linux it knows only /usr/share/fonts, where only root can add
/// one.
/// </summary>
internal sealed class UserFonts(IEnumerable<string> folders)
{
    private readonly ILookup<string, SKTypeface> faces = folders
        .SelectMany(FilesIn)
        .SelectMany(FacesIn)
        .ToLookup(face => face.FamilyName);

    public IEnumerable<string> Families => faces.Select(family => family.Key);

    /// <summary>The folders that fontconfig would search, and that of an active conda environment.</summary>
    public static IEnumerable<string> DefaultFolders()
    {
        if (!OperatingSystem.IsLinux())
        {
            return [];
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string?[] parents =
        [
            Environment.GetEnvironmentVariable("XDG_DATA_HOME"),
            Path.Combine(home, ".local", "share"),
            "/usr/local/share",
            .. Environment.GetEnvironmentVariable("XDG_DATA_DIRS")?.Split(':') ?? [],
            Environment.GetEnvironmentVariable("CONDA_PREFIX"),
        ];
        return parents
            .Where(parent => !string.IsNullOrEmpty(parent))
            .Select(parent => Path.Combine(parent!, "fonts"))
            .Append(Path.Combine(home, ".fonts"))
            .Except(["/usr/share/fonts"]);
    }

    /// <summary>The family's upright face that is nearest to the style; null if it has none here.</summary>
    public SKTypeface? Match(string family, SKFontStyle style) =>
        faces[family]
            .OrderBy(face => face.IsItalic)
            .ThenBy(face => Math.Abs(face.FontWidth - style.Width))
            .ThenBy(face => Math.Abs(face.FontWeight - style.Weight))
            .FirstOrDefault();

    private static IEnumerable<string> FilesIn(string folder) =>
        Directory.Exists(folder)
            ? Directory
                .EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true })
                .Where(file => Path.GetExtension(file).ToUpperInvariant() is ".TTF" or ".OTF" or ".TTC" or ".OTC")
                .Order(StringComparer.Ordinal)
            : [];

    /// <summary>A collection has several faces, and a damaged file has none.</summary>
    private static IEnumerable<SKTypeface> FacesIn(string file)
    {
        for (var index = 0; SKTypeface.FromFile(file, index) is { } face; index++)
        {
            yield return face;
        }
    }
}
