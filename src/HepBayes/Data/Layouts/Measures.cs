namespace HepBayes.Data.Layouts;

/// <summary>What the name of a row or a column says about the kind of number under it.</summary>
internal static class Measures
{
    public static bool IsRate(string name) =>
        Holds(name, "RATE", "%", "PERCENT", "PER1", "/1", "INCIDENCE", "INZIDENZ", "TASA", "TAXA", "TAUX", "率");

    public static bool IsCount(string name) =>
        CellText.Key(Footnotes.OffName(name)).TrimEnd('.')
            is "N"
                or "NO"
                or "NUMBER"
                or "COUNT"
                or "ANZAHL"
                or "NOMBRE"
                or "NUMERO";

    /// <summary>Whether a column's name says that it tells what each row measures.</summary>
    public static bool IsColumnOfMeasures(string name) =>
        Holds(
            name,
            "MEASURE",
            "INDICA",
            "INDIKATOR",
            "VARIABLE",
            "SERIES",
            "METRIC",
            "STATISTIC",
            "OUTCOME",
            "指标",
            "指標",
            "項目"
        );

    /// <summary>
    /// The names that a wanted name finds: the equal ones, or failing those the ones with a unit or a mark after it.
    /// </summary>
    public static List<T> Named<T>(IEnumerable<T> items, Func<T, IEnumerable<string>> namesOf, string wanted)
    {
        var key = CellText.Key(wanted);
        var found = items.Where(item => namesOf(item).Any(name => Header.IsNamed(CellText.Key(name), key))).ToList();
        return found.FindAll(item => namesOf(item).Any(name => CellText.Key(name) == key)) is { Count: > 0 } exact
            ? exact
            : found;
    }

    public static bool Holds(string name, params string[] words) =>
        CellText.Key(name) is var key && words.Any(word => key.Contains(CellText.Key(word), StringComparison.Ordinal));
}
