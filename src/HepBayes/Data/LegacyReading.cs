namespace HepBayes.Data;

/// <summary>
/// Reads a table for a run that the first release made. That release guessed at some tables which are now refused or
/// read otherwise, and the run's draws belong to its reading. The rules that differ ask <see cref="Reading.IsLegacy"/>.
/// </summary>
internal static class LegacyReading
{
    private const string Opening = "It was read as when this run was made, which";

    /// <summary>Today's reading if the two agree, and otherwise the earlier one with a warning.</summary>
    public static DatedTable Read(byte[] content, TableRequest request)
    {
        DatedTable? today = null;
        string doubt;
        try
        {
            today = TableReader.Read(content, request with { IsLegacy = false });
            doubt = string.Join(
                ' ',
                today.Log.Warnings.Prepend($"{Opening} may be wrong: a new fit reads it otherwise.")
            );
        }
        catch (InputException refusal)
        {
            doubt = $"{Opening} was a guess. {refusal.Problems[0].Message} For a new fit: {refusal.Problems[0].Remedy}";
        }

        try
        {
            var then = TableReader.ReadRows(content, request with { UsesPeriods = false, Counts = [] });
            return today is not null && AreSame(today, then)
                ? today
                : then with
                {
                    Log = then.Log with { Warnings = [doubt], Doubt = doubt },
                };
        }
        catch (InputException) when (today is not null)
        {
            return today;
        }
    }

    private static bool AreSame(DatedTable first, DatedTable second) =>
        AreSame(first.Rows, second.Rows) && AreSame(first.LaterRows, second.LaterRows);

    private static bool AreSame(IReadOnlyList<DatedRow> first, IReadOnlyList<DatedRow> second) =>
        first
            .Select(row => (row.At, row.Begin, row.End))
            .SequenceEqual(second.Select(row => (row.At, row.Begin, row.End)))
        && first.SelectMany(row => row.Values).SequenceEqual(second.SelectMany(row => row.Values));
}
