namespace HepBayes.Data;

/// <summary>Follows symbolic links as the system does.</summary>
internal static class Links
{
    /// <summary>Linux's own limit, which also ends a loop of links.</summary>
    private const int MaxLinks = 40;

    /// <summary>Where a path leads, whether or not anything is there. Null if its links never end.</summary>
    public static string? Resolve(string path)
    {
        var linksLeft = MaxLinks;
        var resolved = Follow(Path.GetFullPath(path));
        return linksLeft < 0 ? null : resolved;

        // A link's target may hold "..", which means the parent of where the path has really led by then.
        string Follow(string rooted)
        {
            if (Path.GetDirectoryName(rooted) is not { } parent)
            {
                return rooted;
            }

            var folder = Follow(parent);
            var place = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(rooted)));
            return new FileInfo(place).LinkTarget is { } target && linksLeft-- > 0
                ? Follow(Path.Combine(folder, target))
                : place;
        }
    }
}
