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

    /// <summary>The series of one observe line that have rows. Only the first with a fault is told of.</summary>
    public List<Series> WithRows(List<Series> parts, Word column)
    {
        var expanded = model.Expand(parts.SelectMany(series => series.Arguments), unknowns);
        var (before, kept) = (problems.Count, new List<Series>());
        foreach (var (series, arguments) in parts.Zip(expanded.Chunk(parts.Count == 0 ? 1 : parts[0].Arguments.Length)))
        {
            if (problems.Count == before && WithRows(series, arguments) is { Rows.Count: > 0 } filled)
            {
                kept.Add(filled);
            }
        }

        if (kept.Count == 0 && problems.Count == before)
        {
            problems.Add(
                ErrorCode.NothingObserved,
                column.Place,
                $"No row has a value for '{column.Text}'.",
                "Check the column, and from, to and where on the data line."
            );
        }

        WarnOfMissing(parts);
        WarnOfRising(kept);
        return kept;
    }

    /// <summary>Rows for each province that are all compared with one total are seldom what was meant.</summary>
    public void WarnOfUnusedLabels(Observation observed, StudyTable table)
    {
        var used = observed.Groups.Select(group => group.Name).Concat(observed.BandColumns.Select(c => c.Text));
        var varying = table.KeyColumns.Where((_, i) => table.Rows.DistinctBy(row => row.Keys[i]).Skip(1).Any());
        warnings.AddRange(
            varying
                .Except(used)
                .Select(column =>
                    $"The rows of '{observed.Line.Subject.Text}' differ by {column}, but its likelihood does not, "
                    + "so each "
                    + "row is compared with the same value. To add the rows up, add `repeats sum` to the data line."
                )
        );
    }

    private Series WithRows(Series series, Expr[] arguments)
    {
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
        else
        {
            present.Select(check).OfType<Problem>().Take(RowsNamed).ToList().ForEach(problems.Add);
        }

        return series with
        {
            Rows = present,
            HeldOut =
            [
                .. series.Table.LaterRows.Where(row => !double.IsNaN(row.Columns[series.Column]) && check(row) is null),
            ],
        };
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
        var reaches = series.Censored?.IsPossible(family, arguments);
        return row =>
        {
            var (value, bound) = (row.Columns[series.Column], series.BoundIn(row));
            bool Fails(Expr condition) =>
                condition.HasOnly(Uses.Column) && condition.Evaluate(column => row.Columns[columns[column.Name]]) == 0;
            Problem Refuse(string why, string remedy) =>
                new(ErrorCode.ImpossibleObservation, row.Place, $"In row {row.Label}, {why}", remedy);
            return Array.Find(needed, column => double.IsNaN(row.Columns[columns[column.Name]])) is { } blank
                    ? Refuse(
                        $"'{blank.Name}' is missing, and '{series.Name}' needs it.",
                        $"Fill it in, or leave '{series.Name}' blank too."
                    )
                : bound is not null && Fails(reaches!)
                    ? Refuse($"'{series.Name}' is {bound}, which {family.Name} cannot give.", "Correct the bound.")
                : bound is not null
                && family.Kind == FamilyKind.BetaBinomial
                && row.Columns[series.Censored!.Position + 1] > DistributionTails.MaxSummedCounts
                    ? Refuse(
                        $"'{series.Name}' is {bound}, "
                            + $"and betabinomial takes bounds up to {DistributionTails.MaxSummedCounts}.",
                        "Use binomial or negbinomial, or leave the cell blank."
                    )
                : bound is null && family.IsDiscrete && (value < 0 || !double.IsInteger(value))
                    ? Refuse(
                        $"'{series.Name}' is {(Expr)value}, but {family.Name} needs a whole count of 0 or more.",
                        "Correct the value, leave it blank, or use normal or lognormal."
                    )
                : Fails(valid)
                    ? Refuse($"the arguments of {family.Signature} are impossible.", $"Correct the row: {family.Rule}.")
                : bound is null && Fails(inside)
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

    private void WarnOfMissing(List<Series> parts)
    {
        var missing = parts
            .SelectMany(series => series.Table.Rows.Where(row => double.IsNaN(row.Columns[series.Column])))
            .ToList();
        if (missing.Count > 0)
        {
            var labels =
                string.Join(", ", missing.Take(RowsNamed).Select(row => row.FullLabel))
                + (missing.Count > RowsNamed ? ", ..." : "");
            warnings.Add(
                $"'{parts[0].ArrayName}' is missing in {missing.Count} row(s), which are left out of the fit: {labels}."
            );
        }
    }

    /// <summary>Among many cells, some rise throughout by chance.</summary>
    private void WarnOfRising(List<Series> parts)
    {
        static bool NeverFalls(double[] values) =>
            values.Length >= RowsNamed
            && values[^1] > values[0]
            && values.Zip(values.Skip(1)).All(v => v.Second >= v.First);
        if (
            parts is [var first, ..]
            && first.Arguments.Find(Op.Total).Length > 0
            && parts.TrueForAll(series => NeverFalls(series.Values))
        )
        {
            warnings.Add(
                $"'{first.ArrayName}' never falls, so it may be cumulative. "
                    + "It is fitted with total(), as counts per period; running totals need cumulative()."
            );
        }
    }
}
