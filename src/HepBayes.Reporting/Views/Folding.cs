using HepBayes.Language;

namespace HepBayes.Reporting.Views;

/// <summary>Keeps tables and sentences short, by speaking once for all the cells of an array.</summary>
internal static class Folding
{
    /// <summary>An array with more cells than this is shown as a whole.</summary>
    public const int MaxCells = 6;

    /// <summary>A table with no more rows than this is shown in full.</summary>
    public const int MaxRows = 40;

    /// <summary>The cells of each array, in order. A name without a cell stands alone.</summary>
    public static List<List<T>> ByArray<T>(IEnumerable<T> items, Func<T, string> name) =>
        [
            .. items
                .GroupBy(item => CellName.Of(name(item)) is { Label.Length: > 0 } cell ? cell.Array + "[" : name(item))
                .Select(cells => cells.ToList()),
        ];

    /// <summary>A row for each item, except that in a long table each large array has one row.</summary>
    public static List<string[]> Rows<T>(
        IReadOnlyList<T> items,
        Func<T, string> name,
        Func<T, string[]> one,
        Func<List<T>, string[]> many
    ) =>
        items.Count <= MaxRows
            ? [.. items.Select(one)]
            : [.. ByArray(items, name).SelectMany(cells => cells.Count > MaxCells ? [many(cells)] : cells.Select(one))];

    /// <summary>The names, with "25 cells of beta2" in the place of many cells of one array.</summary>
    public static IEnumerable<string> Names(IEnumerable<string> names) =>
        ByArray(names, name => name)
            .SelectMany(cells =>
                cells.Count > MaxCells ? [$"{cells.Count} cells of {CellName.Of(cells[0]).Array}"] : cells
            );

    public static string Heading(string first, int cells) => $"{CellName.Of(first).Array}, {cells} cells";

    /// <summary>The least and the greatest of some figures, or one if they agree.</summary>
    public static string Range(IEnumerable<double> values, Func<double, string>? format = null)
    {
        format ??= value => Numerals.Of(value);
        var known = values.Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).ToList();
        var (low, high) = (format(known.Min()), format(known.Max()));
        return low == high ? low : $"{low} to {high}";
    }

    /// <summary>
    /// Items in pages of about equal size, each with the suffix that tells its figure from the others.
    /// </summary>
    public static IEnumerable<(T[] Items, string Suffix)> Pages<T>(IReadOnlyList<T> items, int most)
    {
        var pages = (items.Count + most - 1) / most;
        return pages == 0
            ? []
            : items.Chunk((items.Count + pages - 1) / pages).Select((page, i) => (page, pages == 1 ? "" : $"-{i + 1}"));
    }
}
