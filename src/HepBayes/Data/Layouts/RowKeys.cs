using HepBayes.Data.Formats;

namespace HepBayes.Data.Layouts;

/// <summary>The columns of labels that tell apart the rows of one time, such as a group's levels.</summary>
internal sealed class RowKeys
{
    private readonly int[] columns;

    /// <param name="rows">A label that stands only in the first row of its block is filled down in these.</param>
    public RowKeys(Table table, List<SheetRow> rows, Reading reading)
    {
        Names = [.. reading.Request.Keys, .. reading.Request.OptionalKeys.Where(table.Header.Has)];
        columns = [.. Names.Select(name => table.KeyColumn(name, reading))];
        foreach (var (column, name) in columns.Zip(Names))
        {
            RowFilter.FillGroupsDown(rows, column, name, reading);
        }
    }

    public IReadOnlyList<Word> Names { get; }

    public string[] Of(SheetRow row) => Array.ConvertAll(columns, column => row[column].Text);

    /// <summary>Equal for rows with the same labels.</summary>
    public string Identity(SheetRow row) => string.Join('\t', Of(row));
}
