using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>A point on a table's time axis: a plain number in the model's unit, or the midnight that begins a date.</summary>
internal readonly record struct Moment(double Number, DateOnly? Date = null);

/// <summary>One row and the period it covers. States are read <paramref name="At"/> the label. A missing value is NaN.</summary>
internal sealed record DatedRow(string Label, Moment At, Moment Begin, Moment End, double[] Values, Place Place);

/// <summary>A table as it was understood, in time order.</summary>
/// <param name="Rows">The rows from <c>from</c> to <c>to</c>.</param>
/// <param name="LaterRows">The rows after <c>to</c>, which forecasts are scored on.</param>
/// <param name="Notes">Sentences for <c>check</c>: the format, encoding and layout found, and the rows skipped.</param>
internal sealed record DatedTable(IReadOnlyList<DatedRow> Rows, IReadOnlyList<DatedRow> LaterRows, IReadOnlyList<string> Notes);
