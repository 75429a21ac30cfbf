using System.Globalization;
using HepBayes.Data;
using HepBayes.Data.Layouts;
using HepBayes.Errors;

namespace HepBayes.Language;

/// <summary>A way of dividing a population: into named levels, or into bands whose last is open.</summary>
internal sealed class Group
{
    private const string FromPrefix = "from ";
    private const int MaxListed = 12;

    private readonly Dictionary<string, int> byName = [];
    private readonly Dictionary<string, int> bySpelling = [];
    private readonly double[]? edges;

    /// <param name="rank">Groups stand in the names of cells by rising rank.</param>
    /// <param name="edges">The lower edges of bands, rising, or null for named levels.</param>
    public Group(string name, int rank, IReadOnlyList<string> levels, double[]? edges, Place place)
        : this(name, rank, levels, edges, place, null) =>
        From = new(FromPrefix + name, rank + ModelLimits.Statements, levels, edges, place, this);

    private Group(string name, int rank, IReadOnlyList<string> levels, double[]? edges, Place place, Group? origin)
    {
        (Name, Rank, Levels, Place, Origin) = (name, rank, levels, place, origin);
        this.edges = edges;
        for (var level = 0; level < levels.Count; level++)
        {
            byName[levels[level]] = level;
            bySpelling.TryAdd(Spellings.Key(levels[level]), level);
        }
    }

    public string Name { get; }

    public int Rank { get; }

    /// <summary>As results name them. A band is named by its lower edge.</summary>
    public IReadOnlyList<string> Levels { get; }

    public IReadOnlyList<double>? Edges => edges;

    public Place Place { get; }

    /// <summary>The second side of a matrix, <c>from age</c>. Null on that side itself.</summary>
    public Group? From { get; }

    /// <summary>For <c>from age</c>, the group <c>age</c>. Otherwise null.</summary>
    public Group? Origin { get; }

    public int Count => Levels.Count;

    public static string FromName(string group) => FromPrefix + group;

    public static string EdgeName(double edge) => edge.ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>Lets the last band, which is open, also answer to a closed name that its declaration gave it.</summary>
    public Group WithLastNamed(string label)
    {
        byName[label] = From!.byName[label] = Count - 1;
        return this;
    }

    /// <summary>Where a band ends: at the next edge, or never.</summary>
    public double EndOf(int level) => level + 1 < Count ? edges![level + 1] : double.PositiveInfinity;

    /// <summary>The level that a text names, in any case or spacing, or as a band such as <c>5-14</c>.</summary>
    public int? Find(string text)
    {
        if (byName.TryGetValue(text, out var level))
        {
            return level;
        }

        if (edges is null)
        {
            return bySpelling.TryGetValue(Spellings.Key(text), out level) ? level : null;
        }

        if (AgeBand.Parse(text) is not { } band || StartOf(band) is not (>= 0 and var first))
        {
            return null;
        }

        var end = EndOf(first);
        var isHalfOpen = band.IsInclusive && band.End - 1 == end && end - band.Lower > 1;
        return band.End is null || band.End == end || isHalfOpen ? first : null;
    }

    /// <summary>The levels that together make up a band such as <c>1-59</c>, or null if it cuts one.</summary>
    public (int First, int Last)? Span(AgeBand band)
    {
        var (first, end) = (StartOf(band), band.End ?? band.Lower + 1);
        var next = double.IsPositiveInfinity(end) ? Count : Array.BinarySearch(edges!, end);
        return first >= 0 && next > first ? (first, next - 1) : null;
    }

    /// <summary>A level as people write it: <c>5-14</c> and <c>50+</c> for bands.</summary>
    public string Label(int level)
    {
        if (edges is null)
        {
            return Levels[level];
        }

        var (lower, end) = (edges[level], EndOf(level));
        return double.IsInfinity(end) ? $"{Levels[level]}+"
            : !double.IsInteger(lower) || !double.IsInteger(end) ? $"{Levels[level]}-<{EdgeName(end)}"
            : end - lower == 1 ? Levels[level]
            : $"{Levels[level]}-{EdgeName(end - 1)}";
    }

    /// <summary>The remedy for a text that names no level.</summary>
    public string Suggest(string text)
    {
        var labels = Enumerable.Range(0, Count).Select(Label).ToList();
        var shown = Count <= MaxListed ? labels : [.. labels.Take(MaxListed - 2), "...", labels[^1]];
        var list = $"The {(edges is null ? "levels" : "bands")} of {Name} are: {string.Join(", ", shown)}.";
        return edges is null ? Spelling.Suggest(text, Levels, list) : list;
    }

    public override string ToString() => Name;

    private int StartOf(AgeBand band) => double.IsInfinity(band.Lower) ? 0 : Array.BinarySearch(edges!, band.Lower);
}
