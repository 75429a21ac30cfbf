using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>Text from a study, with its place for error messages.</summary>
internal sealed record Word(string Text, Place Place);

/// <summary>What one <c>data</c> line, and the <c>observe</c> lines under it, ask of a table.</summary>
/// <param name="File">The file's name as messages show it, placed at the <c>data</c> line.</param>
/// <param name="TimeColumns">One column, or several such as year and month.</param>
/// <param name="Columns">The numeric columns wanted, in the order of <see cref="DatedRow.Values"/>.</param>
internal sealed record TableRequest(Word File, IReadOnlyList<Word> TimeColumns, IReadOnlyList<Word> Columns)
{
    /// <summary>The model's time unit, which tells calendar years and Excel's day serials from plain numbers.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>The columns that a likelihood takes as whole counts, in which 13,445 can only be thousands.</summary>
    public IReadOnlyList<string> Counts { get; init; } = [];

    /// <summary>
    /// Whether a likelihood adds up over each row's period, so that the period's length must not be a guess.
    /// </summary>
    public bool UsesPeriods { get; init; }

    /// <summary>Whether it is for a <see cref="LegacyReading"/>.</summary>
    public bool IsLegacy { get; init; }

    /// <summary>Whether a <c>table</c> or <c>group</c> line asks, and not a <c>data</c> line.</summary>
    public bool IsInput { get; init; }

    /// <summary>Columns of labels, such as a group's levels. Rows may share a time if they differ in one.</summary>
    public IReadOnlyList<Word> Keys { get; init; } = [];

    /// <summary>Further columns of labels, which count if the table has them.</summary>
    public IReadOnlyList<Word> OptionalKeys { get; init; } = [];

    /// <summary>The columns in which a cell such as <c>&lt;5</c> is a bound on its value.</summary>
    public IReadOnlyList<string> Censorable { get; init; } = [];

    public bool Ending { get; init; }

    public Word? From { get; init; }

    public Word? To { get; init; }

    public IReadOnlyList<(Word Column, Word Value)> Where { get; init; } = [];

    /// <summary>
    /// Every other <c>key value</c> pair of the line, such as <c>sheet "2015"</c>. The reader refuses unknown keys.
    /// </summary>
    public IReadOnlyList<(Word Key, Word Value)> Options { get; init; } = [];

    /// <summary>
    /// The numeric columns that the file must have. With <c>repeats count</c> the series is made, not read.
    /// </summary>
    public IReadOnlyList<Word> ColumnsInFile =>
        Options.Any(pair =>
            $"{pair.Key.Text} {pair.Value.Text}".Equals("repeats count", StringComparison.OrdinalIgnoreCase)
        )
            ? []
            : Columns;

    /// <summary>The names of every column that the table must have beside its times.</summary>
    public List<Word> NamedColumns()
    {
        var names = new List<Word>([.. ColumnsInFile, .. Keys]);
        foreach (var (column, _) in Where)
        {
            names.Add(column);
        }

        return names;
    }
}
