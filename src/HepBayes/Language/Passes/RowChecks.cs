using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Chooses the rows of a series, and refuses those that no parameter values could explain.</summary>
internal sealed class RowChecks(
    Model model,
    IReadOnlyList<Parameter> unknowns,
    Timeline timeline,
    ProblemList problems,
    List<string> warnings
)
{
    private const int RowsNamed = 5;

    /// <summary>Makes the warnings of a table's reading the study's own, so that every command tells them.</summary>
    public void PassOnWarnings(StudyTable table) =>
        warnings.AddRange([.. table.Log.Warnings.Select(warning => $"{table.Name}: {warning}").Except(warnings)]);

    public Series WithRows(Series series)
    {
        var arguments = model.Expand(series.Arguments, unknowns);
        var present = series.Table.Rows.Where(row => !double.IsNaN(row.Columns[series.Column])).ToList();
        var check = Checker(series, arguments);
        if (series.Family.Valid(arguments) == Expr.Zero)
        {
            problems.Add(
                ErrorCode.ImpossibleObservation,
                series.Place,
                "This likelihood is impossible.",
                $"In {series.Family.Signature}, {series.Family.Rule}."
            );
        }
        else if (present.Count == 0)
        {
            problems.Add(
                ErrorCode.NothingObserved,
                series.Place,
                $"No row has a value for '{series.Name}'.",
                "Check the column, and from, to and where on the data line."
            );
        }
        else
        {
            present.Select(check).OfType<Problem>().Take(RowsNamed).ToList().ForEach(problems.Add);
        }

        series = series with
        {
            Rows = present,
            HeldOut =
            [
                .. series.Table.LaterRows.Where(row => !double.IsNaN(row.Columns[series.Column]) && check(row) is null),
            ],
        };
        Warn(series);
        return series;
    }

    private Func<Row, Problem?> Checker(Series series, Expr[] arguments)
    {
        var (family, columns) = (
            series.Family,
            series.Table.Columns.Select((name, i) => (name, i)).ToDictionary(c => c.name, c => c.i)
        );
        var needed = arguments.Find(Op.Column);
        var overPeriod = arguments.Find(Op.Total).Length > 0;
        var (lower, upper) = family.Support(arguments);
        var inside = family.Contains(series.Observed, arguments);
        var valid = family.Valid(arguments);
        return row =>
        {
            var value = row.Columns[series.Column];
            bool Fails(Expr condition) =>
                condition.HasOnly(Uses.Column) && condition.Evaluate(column => row.Columns[columns[column.Name]]) == 0;
            Problem Refuse(string why, string remedy) =>
                new(ErrorCode.ImpossibleObservation, row.Place, $"In row {row.Label}, {why}", remedy);
            return Array.Find(needed, column => double.IsNaN(row.Columns[columns[column.Name]])) is { } blank
                    ? Refuse(
                        $"'{blank.Name}' is missing, and '{series.Name}' needs it.",
                        $"Fill it in, or leave '{series.Name}' blank too."
                    )
                : family.IsDiscrete && (value < 0 || !double.IsInteger(value))
                    ? Refuse(
                        $"'{series.Name}' is {(Expr)value}, but {family.Name} needs a whole count of 0 or more.",
                        "Correct the value, leave it blank, or use normal or lognormal."
                    )
                : Fails(valid)
                    ? Refuse($"the arguments of {family.Signature} are impossible.", $"Correct the row: {family.Rule}.")
                : Fails(inside)
                    ? Refuse(
                        $"'{series.Name}' is {(Expr)value}, which {family.Name} cannot give: "
                            + $"it lies between {lower} and {upper}.",
                        value == 0
                            ? "Use poisson or negbinomial for counts with zeros, "
                                + "or leave the cell blank if it is missing."
                            : "Correct the value, or choose another distribution."
                    )
                : (overPeriod ? row.Begin : row.At) < model.Start - (1e-9 * (row.End - row.Begin))
                    ? new(
                        ErrorCode.BeforeStart,
                        row.Place,
                        $"Row {row.Label} begins before the start, {timeline.Label(model.Start)}.",
                        "Move start earlier, or leave the row out with from on the data line."
                    )
                : null;
        };
    }

    private void Warn(Series series)
    {
        var missing = series.Table.Rows.Where(row => double.IsNaN(row.Columns[series.Column])).ToList();
        if (missing.Count > 0)
        {
            var labels =
                string.Join(", ", missing.Take(RowsNamed).Select(row => row.Label))
                + (missing.Count > RowsNamed ? ", ..." : "");
            warnings.Add(
                $"'{series.Name}' is missing in {missing.Count} row(s), which are left out of the fit: {labels}."
            );
        }

        var values = series.Values;
        if (
            series.Arguments.Find(Op.Total).Length > 0
            && values.Length >= RowsNamed
            && values[^1] > values[0]
            && values.Zip(values.Skip(1)).All(v => v.Second >= v.First)
        )
        {
            warnings.Add(
                $"'{series.Name}' never falls, so it may be cumulative. "
                    + "It is fitted with total(), as counts per period; running totals need cumulative()."
            );
        }
    }
}
