using HepBayes.Data;
using HepBayes.Data.Inputs;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>Matches the numbers of an input to the cells of its groups. Each kind of fault is told once.</summary>
internal sealed class InputCells(
    TableStatement line,
    IReadOnlyList<Group> groups,
    string file,
    InputTable table,
    bool missingIsZero
)
{
    private readonly Shape shape = new(groups);

    public List<string> Remarks { get; } = [];

    /// <summary>The value of every cell at each time. A fixed input has one time.</summary>
    public SortedDictionary<double, double[]> ByTime(Func<DatedRow, double> timeOf)
    {
        var levels = groups.Select(Match).ToList();
        var given = new SortedDictionary<double, InputValue?[]>();
        foreach (var value in table.Values)
        {
            int[] own = [.. value.Labels.Select((label, axis) => levels[axis][label.Text] ?? -1)];
            if (own.Contains(-1))
            {
                continue;
            }

            var cell = own.Select((level, axis) => level * shape.Stride(groups[axis])).Sum();
            var time = value.Row is null ? 0 : timeOf(value.Row);
            var cells = given.GetValueOrDefault(time) ?? (given[time] = new InputValue?[shape.Size]);
            cells[cell] = cells[cell] is { } earlier ? throw Repeated(cell, earlier, value) : value;
            RequireFew(given.Count);
        }

        // One file often holds several inputs, each with figures for its own years.
        var blank = given.Where(pair => !missingIsZero && !pair.Value.Any(IsGiven)).Select(pair => pair.Key).ToList();
        blank.ForEach(time => given.Remove(time));
        if (given.Count == 0)
        {
            throw new InputException(
                ErrorCode.MissingCell,
                line.Place,
                $"{file} has no value for {line.Subject.Text}.",
                "Check the column, and any where."
            );
        }

        RequireAll(given.Values);
        return new(
            given.ToDictionary(pair => pair.Key, pair => Array.ConvertAll(pair.Value, v => IsGiven(v) ? v!.Value : 0))
        );
    }

    /// <summary>Why a label in a table names no level of a group.</summary>
    public static InputException NoLevel(Word label, Group group, string more = "", string hint = "")
    {
        var (text, remedy) = (CellText.Quote(label.Text), group.Suggest(label.Text));
        return group.Edges is not null && AgeBand.Parse(label.Text) is not null
            ? new(
                ErrorCode.CutBand,
                label.Place,
                $"{text} is not one of the bands of {group}.{more}",
                $"{remedy} Give the group the table's bands, or the table a row for each of the group's.{hint}"
            )
            : new(ErrorCode.UnknownLevel, label.Place, $"{text} is not a level of {group}.{more}", remedy + hint);
    }

    private static bool IsGiven(InputValue? value) => value is not null && !double.IsNaN(value.Value);

    /// <summary>
    /// The level of each label. A table may hold totals, and further names if it has all of the group's. Any other band
    /// would overlap one of the group's, whose number would then be for part of it.
    /// </summary>
    private Dictionary<string, int?> Match(Group group, int axis)
    {
        var labels = table.Values.Select(value => value.Labels[axis]).DistinctBy(label => label.Text).ToList();
        var levels = labels.ToDictionary(label => label.Text, label => group.Find(label.Text));
        var others = labels.FindAll(label => levels[label.Text] is null);
        var absent = Enumerable
            .Range(0, group.Count)
            .Except(levels.Values.OfType<int>())
            .Select(i => group.Levels[i])
            .ToList();
        bool Overlaps(Word label) =>
            group.Edges is [var lowest, ..]
            && AgeBand.Parse(label.Text) is { } band
            && (band.End ?? band.Lower) > lowest;
        var strays = others.FindAll(label => !TotalNames.Has(label.Text) && (absent.Count > 0 || Overlaps(label)));
        if (strays.Count > 0)
        {
            var likeliest = strays.Find(label =>
                group.Edges is null && Spelling.Closest(label.Text, absent) is not null
            );
            var isMatrix = groups.Any(one => one.Origin is not null) && strays.Count > 1;
            throw NoLevel(
                likeliest ?? strays[0],
                group,
                strays.Count > 1 ? $" Nor are {strays.Count - 1} more labels." : "",
                isMatrix ? " A matrix without any labels is matched by position."
                    : group.Edges is not null && groups.All(one => one.Origin is null)
                        ? " To convert it, add `regroup counts` or `regroup rates` to the table line."
                    : ""
            );
        }

        if (others.Count > 0)
        {
            Remarks.Add($"Left out, as no level of {group}: {CellText.List(others.Select(label => label.Text))}.");
        }

        return levels;
    }

    private void RequireFew(int times)
    {
        if ((long)times * shape.Size > ModelLimits.Cells)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                line.Place,
                $"Over all its times, this table has more than {ModelLimits.Cells} cells.",
                "Use fewer times, with from and to."
            );
        }
    }

    private InputException Repeated(int cell, InputValue first, InputValue second) =>
        new(
            ErrorCode.MissingCell,
            second.Place,
            $"{line.Subject.Text} is given twice{(shape.IsScalar ? "" : $" for {shape.Describe(cell)}")}: "
                + (
                    first.Place.Line == second.Place.Line
                        ? "in two columns."
                        : $"in rows {first.Place.Line} and {second.Place.Line}."
                ),
            "Delete one. If another column tells them apart, choose by it with where, name it as a group in the "
                + "square brackets, or if it is the time, name it after by."
        );

    private void RequireAll(IEnumerable<InputValue?[]> times)
    {
        var missing = times
            .SelectMany(cells =>
                Enumerable.Range(0, cells.Length).Where(cell => !IsGiven(cells[cell])).Select(cell => (cell, cells))
            )
            .ToList();
        if (missing is not [var (first, others), ..])
        {
            return;
        }

        var when = Array.Find(others, value => value is not null)?.Row is { } row ? $" in {row.Label}" : "";
        var what =
            $"{shape.Describe(first)}{when}".Trim()
            + (missing.Count > 1 ? $", nor for {missing.Count - 1} more cell(s)" : "");
        Remarks.Add(
            missingIsZero
                ? $"There is no value for {what}, so 0 was used."
                : throw new InputException(
                    ErrorCode.MissingCell,
                    others[first]?.Place ?? line.Place,
                    $"{file} has no value of {line.Subject.Text} for {what}.",
                    "Add what is missing, or if it is 0, add `missing zero` to the table line."
                )
        );
    }
}
