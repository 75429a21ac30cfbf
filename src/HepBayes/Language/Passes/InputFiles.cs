using HepBayes.Data;
using HepBayes.Data.Inputs;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Reads the files that <c>group</c> and <c>table</c> lines name.</summary>
internal sealed class InputFiles(
    SourceSet sources,
    TimeUnit? unit,
    DateReader dates,
    Func<TableRequest, TableRequest>? adjust
)
{
    /// <summary>What was read, in the order of reading.</summary>
    public List<StudyInput> Inputs { get; } = [];

    public IReadOnlyList<Word> Levels(GroupStatement s)
    {
        var (file, request) = Open(s, s.Request!);
        var (levels, log) = InputReader.Levels(file.Content, request);
        Record(new(s.Subject.Text, file, $"{levels.Count} levels", log));
        return levels;
    }

    /// <param name="groups">As the line lists them.</param>
    public ExprArray Table(TableStatement s, IReadOnlyList<Group> groups)
    {
        static bool IsMissingZero((Word Key, Word Value) option) => option is ({ Text: "missing" }, { Text: "zero" });
        var shape = GroupSet.Limited(new(groups), s.Place);
        var (file, request) = Open(
            s,
            s.Request with
            {
                Options = [.. s.Request.Options.Where(o => !IsMissingZero(o))],
            }
        );
        var axes = groups.Select(
            (group, i) =>
                new InputAxis(
                    new(group.Name, s.Selectors![i].Place),
                    group.Levels,
                    text => group.Find(text) is not null || (IsRegrouped(s, group) && AgeBand.Parse(text) is not null),
                    group.Origin is not null
                )
        );
        var table = InputReader.Read(file.Content, request, [.. axes]);
        var missingIsZero = s.Request.Options.Any(IsMissingZero);
        var regroupings = Regroupings(s, groups, table, missingIsZero);
        List<Group> own = [.. groups.Select(group => regroupings.GetValueOrDefault(group)?.Source ?? group)];
        var cells = new InputCells(s, own, request.File.Text, table, missingIsZero);
        var byTime = cells.ByTime(row => dates.TimeOf(row.Begin, row.Place));
        double[] times = [.. byTime.Keys];
        var size = shape.IsScalar ? "one value" : $"{shape.Size} cells by {shape}";
        var changes =
            s.Request.TimeColumns.Count == 0
                ? ""
                : $", at {times.Length} times, {(s.IsLinear ? "linear between them" : "each holding until the next")}";
        Record(
            new(
                s.Subject.Text,
                file,
                size + (s.Regroup is null ? "" : $", regrouped as {s.Regroup.Text}") + changes,
                table.Log with
                {
                    Remarks = [.. table.Log.Remarks, .. cells.Remarks],
                }
            )
        );
        var atTimes = byTime
            .Values.Select(numbers => ExprArray.Of(new(own), cell => numbers[cell]))
            .Select(values => regroupings.Values.Aggregate(values, (regrouped, next) => next.Apply(regrouped)))
            .ToList();
        return ExprArray.Of(shape, cell =>
        {
            var values = atTimes.ConvertAll(all => all.Cells[cell]!);
            return s.IsLinear ? Piecewise.Linear(times, values) : Piecewise.Steps(times, values);
        });
    }

    private static bool IsRegrouped(TableStatement s, Group group) => s.Regroup is not null && group.Edges is not null;

    private static Dictionary<Group, Regrouping> Regroupings(
        TableStatement s,
        IReadOnlyList<Group> groups,
        InputTable table,
        bool missingIsZero
    )
    {
        if (
            s.Regroup is not null
            && (groups.Any(group => group.Origin is not null) || groups.All(group => group.Edges is null))
        )
        {
            throw new InputException(
                ErrorCode.Misplaced,
                s.Regroup.Place,
                "Only a table by bands can be regrouped, and not a matrix, whose two sides would need different rules.",
                "Leave out regroup, and give the table and the group the same levels."
            );
        }

        return groups
            .Index()
            .Where(axis =>
                IsRegrouped(s, axis.Item) && table.Values.Any(value => !TotalNames.Has(value.Labels[axis.Index].Text))
            )
            .ToDictionary(
                axis => axis.Item,
                axis => new Regrouping(
                    axis.Item,
                    table.Values.Select(value => value.Labels[axis.Index]),
                    s.Regroup!.Text == "counts",
                    missingIsZero
                )
            );
    }

    private (SourceFile File, TableRequest Request) Open(Statement s, TableRequest written)
    {
        var file = s.Source!.Beside(written.File, TableLimits.FileBytes);
        sources.Link(s.Source, written.File.Place, file);
        var request = written with { File = written.File with { Text = file.Name }, Unit = unit, IsInput = true };
        return (file, adjust?.Invoke(request) ?? request);
    }

    private void Record(StudyInput input)
    {
        Inputs.Add(input);
        dates.Warnings.AddRange([
            .. input.Log.Warnings.Select(text => $"{input.FileName}: {text}").Except(dates.Warnings),
        ]);
    }
}
