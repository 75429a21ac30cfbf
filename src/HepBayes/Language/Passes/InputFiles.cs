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
                    text => group.Find(text) is not null,
                    group.Origin is not null
                )
        );
        var table = InputReader.Read(file.Content, request, [.. axes]);
        var cells = new InputCells(s, groups, request.File.Text, table, s.Request.Options.Any(IsMissingZero));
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
                size + changes,
                table.Log with
                {
                    Remarks = [.. table.Log.Remarks, .. cells.Remarks],
                }
            )
        );
        return ExprArray.Of(shape, cell =>
        {
            Expr[] values = [.. byTime.Values.Select(all => Expr.Constant(all[cell]))];
            return s.IsLinear ? Piecewise.Linear(times, values) : Piecewise.Steps(times, values);
        });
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
