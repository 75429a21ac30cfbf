using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>The rows of a table that share their cell and bands, with the likelihood's arguments for them.</summary>
/// <param name="Label">
/// What follows the column in the series' name: <c>Anhui</c> or <c>1-4</c>. It may be empty.
/// </param>
/// <param name="Keys">Each way in which the rows write their labels.</param>
internal sealed record ObservedPart(string Label, Element? Element, HashSet<string> Keys, Expr[] Arguments)
{
    public static string Key(IReadOnlyList<string> labels) => string.Join('\t', labels);
}

/// <summary>One <c>observe</c> line, which gives a series for each cell and band that its table has rows for.</summary>
internal sealed class Observation
{
    private readonly Scope scope;
    private readonly Context context;
    private readonly List<(Group Group, Word Column)> bands = [];

    /// <summary>Binds the line with every band whole, which shows the columns and groups that it needs.</summary>
    public Observation(Scope scope, ObserveStatement line, Func<NameSyntax, Expr> column)
    {
        (this.scope, Line) = (scope, line);
        context = new("A likelihood", Context.Dynamic | Uses.Column | Uses.Integral) { Column = column };
        var bound = scope.Binder.Distribution(line.Distribution, context with { Band = Whole });
        (Family, Arguments) = (bound?.Family, bound?.Arguments ?? []);
    }

    public ObserveStatement Line { get; }

    /// <summary>Null after a problem.</summary>
    public Distribution? Family { get; }

    public ExprArray[] Arguments { get; }

    public IEnumerable<Expr> Values => Arguments.SelectMany(argument => argument.Values);

    public IEnumerable<Group> Groups => Arguments.SelectMany(argument => argument.Shape.Groups).Distinct();

    public IEnumerable<Word> BandColumns => bands.Select(band => band.Column);

    public List<ObservedPart> Parts { get; } = [];

    /// <summary>Sorts a table's rows into parts. It stops at the first label that is wrong.</summary>
    public List<ObservedPart> Split(DatedTable table, bool keepsRepeats)
    {
        var columns = table.KeyColumns.Select(name => name.Text).ToList();
        var shape = new Shape(Groups.Where(group => columns.Contains(group.Name)));
        var plain = Enumerable.Range(0, columns.Count).Where(i => shape.Groups.All(g => g.Name != columns[i])).ToList();
        var parts = new OrderedDictionary<(int Cell, string Others), List<DatedRow>>();
        foreach (var alike in table.Rows.Concat(table.LaterRows).GroupBy(row => ObservedPart.Key(row.Keys)))
        {
            Word Label(string column) => new(alike.First().Keys[columns.IndexOf(column)], alike.First().Place);
            bool IsTotal(Group group) =>
                Label(group.Name).Text is var text && group.Find(text) is null && TotalNames.Has(text);
            if (shape.Groups.Any(IsTotal))
            {
                continue;
            }

            var cell = shape.Cell(group =>
                group.Find(Label(group.Name).Text) ?? throw InputCells.NoLevel(Label(group.Name), group)
            );
            var key = (cell, string.Join(',', plain.Select(i => Label(columns[i]).Text)));
            parts.TryAdd(key, []);
            parts[key].AddRange(alike);
        }

        var bound = new Dictionary<string, ExprArray[]>();
        var before = scope.Problems.Count;
        foreach (
            var ((cell, rest), rows) in parts
                .OrderBy(part => part.Key.Cell)
                .TakeWhile(_ => scope.Problems.Count == before)
        )
        {
            RequireDistinct(keepsRepeats ? [] : rows);
            (int, int) Span(Group group, Word column) =>
                SpanOf(group, new(rows[0].Keys[columns.IndexOf(column.Text)], rows[0].Place));
            if (!bound.TryGetValue(rest, out var values))
            {
                bound[rest] = values =
                    bands.Count == 0
                        ? Arguments
                        : scope.Binder.Distribution(Line.Distribution, context with { Band = Span })!.Value.Arguments;
            }

            var pins = shape.Groups.ToDictionary(group => group, group => shape.Level(cell, group));
            var arguments = values.Zip(Line.Distribution.Arguments, (value, term) =>
                InCell(value, pins, rows[0], term.Place)
            );
            var label = string.Join(',', new[] { shape.Label(cell), rest }.Where(text => text.Length > 0));
            Parts.Add(
                new(
                    label,
                    shape.ElementOf(Line.Subject.Text, cell),
                    [.. rows.Select(row => ObservedPart.Key(row.Keys))],
                    arguments.Unmarked()
                )
            );
        }

        return Parts;
    }

    private static (int First, int Last) SpanOf(Group group, Word label)
    {
        if (group.Edges is null || AgeBand.Parse(label.Text) is not { } band)
        {
            return group.Find(label.Text) is { } level ? (level, level)
                : TotalNames.Has(label.Text) ? (0, group.Count - 1)
                : throw InputCells.NoLevel(label, group);
        }

        var isLast = band.End is null && band.Lower == group.Edges[^1];
        return group.Span(isLast ? band with { End = double.PositiveInfinity } : band)
            ?? throw new InputException(
                ErrorCode.CutBand,
                label.Place,
                $"The band {CellText.Quote(label.Text)} cuts one of the bands of {group}.",
                $"{group.Suggest("")} Add its ends to the group's edges, or leave the row out. "
                    + "Years are completed years, so 1-4 ends where 5-9 begins."
            );
    }

    /// <summary>The reader compares labels as text, and 5 and 5-14 are one band.</summary>
    private static void RequireDistinct(List<DatedRow> rows)
    {
        if (
            rows.GroupBy(row => row.At).FirstOrDefault(same => same.Count() > 1)?.ToList()
            is [var first, var second, ..]
        )
        {
            throw new InputException(
                ErrorCode.RepeatedPeriod,
                second.Place,
                $"{second.Label} is repeated: rows {first.Place.Line} and {second.Place.Line} are for the same cell.",
                "Delete the duplicate, or add `repeats keep` to the data line to fit both."
            );
        }
    }

    private Expr InCell(ExprArray value, Dictionary<Group, int> pins, DatedRow row, Place place)
    {
        var left = value.Over(value.Shape.Without(pins.Keys), pins);
        return left.Present.Any()
            ? scope.Binder.Fit(left, Selection.All(Shape.Scalar), place, isObserved: true)[0]
            : throw new InputException(
                ErrorCode.BadSelection,
                row.Place,
                $"A range at {place} leaves the likelihood without a value for this row.",
                "Widen the range, or leave the row out."
            );
    }

    private (int First, int Last) Whole(Group group, Word column)
    {
        bands.Add((group, column));
        return (0, group.Count - 1);
    }
}
