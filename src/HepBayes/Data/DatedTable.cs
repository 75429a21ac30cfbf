using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// A point on a table's time axis: a plain number in the model's unit, or the midnight that begins a date.
/// </summary>
internal readonly record struct Moment(double Number, DateOnly? Date = null)
{
    public static Moment Of(DateOnly date) => new(0, date);
}

/// <summary>
/// One row and the period it covers. States are read <paramref name="At"/> the label. A missing value is NaN.
/// </summary>
internal sealed record DatedRow(string Label, Moment At, Moment Begin, Moment End, double[] Values, Place Place)
{
    /// <summary>Its labels in <see cref="DatedTable.KeyColumns"/>.</summary>
    public string[] Keys { get; init; } = [];

    /// <summary>For each value, whether it is only a bound. Empty if none is.</summary>
    public Censoring[] Censoring { get; init; } = [];
}

/// <summary>A table as it was understood, in time order.</summary>
/// <param name="Rows">The rows from <c>from</c> to <c>to</c>.</param>
/// <param name="LaterRows">The rows after <c>to</c>, which forecasts are scored on.</param>
internal sealed record DatedTable(IReadOnlyList<DatedRow> Rows, IReadOnlyList<DatedRow> LaterRows, ReadingLog Log)
{
    /// <summary>The request's keys, and those of its optional keys that the table has.</summary>
    public IReadOnlyList<Word> KeyColumns { get; init; } = [];

    public IReadOnlyList<string> Notes => Log.All;
}

/// <summary>What a reading has to tell, in sentences.</summary>
/// <param name="Description">What the file plainly is: its format, header and periods.</param>
/// <param name="Remarks">What was skipped, reordered or assumed.</param>
/// <param name="Warnings">Choices that change the numbers, and that the user should confirm.</param>
internal sealed record ReadingLog(
    IReadOnlyList<string> Description,
    IReadOnlyList<string> Remarks,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Why a <see cref="LegacyReading"/> is in doubt, if it is. It is among the warnings too.</summary>
    public string? Doubt { get; init; }

    /// <summary>All but the warnings, which go with the study's.</summary>
    public IReadOnlyList<string> All => [.. Description, .. Remarks];
}
