using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data;

/// <summary>A table's distinct times in order, before their periods are settled and their numbers are judged.</summary>
/// <param name="Rows">A row for each time, for messages.</param>
/// <param name="ValuesAt">
/// The rows for the time at an index: one, unless labels or <c>repeats keep</c> set them apart.
/// </param>
/// <param name="Finish">Tells what was met in the numbers that were asked for.</param>
internal sealed record TimeSeries(
    TimeLabel[] Times,
    SheetRow[] Rows,
    TimeNames Names,
    Window Window,
    Func<int, IEnumerable<RowValues>> ValuesAt,
    Action Finish
)
{
    public IReadOnlyList<Word> KeyColumns { get; init; } = [];
}

/// <summary>The numbers of one period and one set of labels, and the first row that they come from.</summary>
internal sealed record RowValues(double[] Values, SheetRow Row)
{
    public string[] Keys { get; init; } = [];

    public Censoring[] Censoring { get; init; } = [];
}
