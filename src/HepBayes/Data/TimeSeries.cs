using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data;

/// <summary>A table's distinct times in order, before their periods are settled and their numbers are judged.</summary>
/// <param name="Rows">A row for each time, for messages.</param>
/// <param name="ValuesAt">The numbers for the time at an index, and the row that they come from.</param>
/// <param name="Finish">Tells what was met in the numbers that were asked for.</param>
internal sealed record TimeSeries(
    TimeLabel[] Times,
    SheetRow[] Rows,
    TimeNames Names,
    Window Window,
    Func<int, (double[] Values, SheetRow Row)> ValuesAt,
    Action Finish
);
