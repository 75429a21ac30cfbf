using HepBayes.Data;

namespace HepBayes.Language.Passes;

/// <summary>Turns a table as it was read into rows in model time, with further columns for censored cells.</summary>
internal static class TableInModelTime
{
    public static StudyTable Of(SourceFile file, TableRequest request, DatedTable table, Timeline timeline)
    {
        var (censored, remarks) = (new List<(int Source, CensoredColumn Column)>(), table.Log.Remarks.ToList());
        foreach (var (index, name) in request.Columns.Index())
        {
            var rows = table.Rows.Where(row => SignOf(row, index) != Censoring.None).ToList();
            if (rows.Count > 0)
            {
                var position = request.Columns.Count + (2 * censored.Count);
                var signs = rows.Select(row => SignOf(row, index)).ToHashSet();
                censored.Add((index, new(name.Text, position, signs, rows.Max(row => row.Values[index]))));
                remarks.Add(
                    $"In {rows.Count} row(s), {name.Text} is a bound, and the likelihood is the chance of its range. "
                        + "Least squares and figures take half of an upper bound, and a lower bound as it stands."
                );
            }
        }

        Row InModelTime(DatedRow row, double[] columns) =>
            new(
                row.Label,
                timeline.ToTime(row.At, row.Place),
                timeline.ToTime(row.Begin, row.Place),
                timeline.ToTime(row.End, row.Place),
                columns,
                row.Place
            )
            {
                Keys = row.Keys,
            };
        double[] Columns(DatedRow row) =>
            [
                .. row.Values.Select((value, i) => CensoredColumn.StandIn(SignOf(row, i), value)),
                .. censored.SelectMany(one => new[] { (int)SignOf(row, one.Source), row.Values[one.Source] }),
            ];
        return new(
            file,
            request,
            [.. table.Rows.Select(row => InModelTime(row, Columns(row)))],
            [.. table.LaterRows.Select(row => InModelTime(row, Columns(row)))],
            table.Log with
            {
                Remarks = remarks,
            }
        )
        {
            KeyColumns = [.. table.KeyColumns.Select(name => name.Text)],
            Censored = [.. censored.Select(one => one.Column)],
        };
    }

    private static Censoring SignOf(DatedRow row, int column) => row.Censoring.ElementAtOrDefault(column);
}
