using HepBayes.Data;
using HepBayes.Data.Inputs;
using HepBayes.Data.Times;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Language.Passes;
using HepBayes.Language.Syntax;

namespace HepBayes.Runs.Batching;

/// <summary>One group of a study, as the changes to the study's text that confine it to that group.</summary>
/// <param name="Adjust">The same confinement, for loading the study from its original files.</param>
internal sealed record StudyGroup(string Name, IReadOnlyList<SourceEdit> Edits, Func<TableRequest, TableRequest> Adjust)
{
    /// <summary>The statements that such a loading must pass over.</summary>
    public Predicate<Statement>? Omit { get; init; }
}

/// <summary>
/// Finds the groups in a study's tables. It reads the study only as far as its statements, since the whole may not
/// load.
/// </summary>
internal sealed class StudySplitter
{
    private readonly List<Statement> statements;
    private readonly List<(DataStatement Line, byte[] Content, TableRequest Request)> tables = [];
    private readonly List<(Statement Line, byte[] Content, TableRequest Request)> inputs = [];

    public StudySplitter(SourceFile study)
    {
        var problems = new ProblemList();
        Sources = new(study);
        statements = new Inclusion(Sources, problems).ReadAll();
        problems.ThrowIfAny();
        var unit = statements.OfType<TimeStatement>().LastOrDefault()?.Unit;
        foreach (var line in statements.OfType<DataStatement>())
        {
            var table = line.Source!.Beside(line.Subject, TableLimits.FileBytes);
            var observed = statements
                .Skip(statements.IndexOf(line) + 1)
                .TakeWhile(s => s is not DataStatement)
                .OfType<ObserveStatement>();
            Word[] columns = [.. observed.Select(s => s.Subject).DistinctBy(column => column.Text)];
            Sources.Link(line.Source, line.Place, table);
            tables.Add(
                (
                    line,
                    table.Content,
                    line.Request with
                    {
                        File = new(table.Name, line.Place),
                        Columns = columns,
                        Unit = unit,
                    }
                )
            );
        }

        foreach (var line in statements)
        {
            if (line is not DataStatement && RequestOf(line) is { } request)
            {
                var file = line.Source!.Beside(request.File, TableLimits.FileBytes);
                Sources.Link(line.Source, request.File.Place, file);
                inputs.Add((line, file.Content, request));
            }
        }
    }

    public SourceSet Sources { get; }

    /// <summary>
    /// The groups of a column, or with <c>year</c> the years of the rows, whatever the study's own from, to or where.
    /// </summary>
    public IEnumerable<StudyGroup> Split(string each)
    {
        if (tables.Count == 0 || tables.Exists(table => table.Request.Columns.Count == 0))
        {
            throw new InputException(
                ErrorCode.NoGroups,
                new(Sources.Root.Name),
                $"{Setting.Each} needs data lines with observe lines below them.",
                $"Add them, or leave out {Setting.Each}."
            );
        }

        return each.Equals("year", StringComparison.OrdinalIgnoreCase)
            ? Years()
            : Groups(new(each, Setting.Each.Place));
    }

    private static TableRequest? RequestOf(Statement line) =>
        line switch
        {
            DataStatement data => data.Request,
            TableStatement table => table.Request,
            GroupStatement group => group.Request,
            _ => null,
        };

    /// <summary>
    /// A table that has the column as one of its groups keeps all its rows, of which the group picks its own.
    /// </summary>
    private static bool HasGroup(Statement line, Word column) =>
        line.Selectors?.OfType<LevelSelector>()
            .Any(group => CellText.Key(group.Level.Text) == CellText.Key(column.Text)) == true;

    /// <summary>Whether a line gives a value, a prior or a scenario to one of these levels of a group alone.</summary>
    private static bool IsOnlyFor(Statement line, Word group, Predicate<string> isLevel)
    {
        bool IsOneOfThem(LevelSelector cell) =>
            isLevel(cell.Level.Text) && CellText.Key((cell.Group ?? group).Text) == CellText.Key(group.Text);
        return line switch
        {
            ScenarioStatement scenario => scenario.Changes.All(change => IsOnlyFor(change, group, isLevel)),
            SetStatement or PriorStatement => line.Selectors?.OfType<LevelSelector>().Any(IsOneOfThem) == true,
            _ => false,
        };
    }

    private static string Quoted(string text) => $"\"{PlainText.OneLine(text).Replace("\"", "\"\"")}\"";

    private static int YearOf(TimeLabel time) =>
        time.Grain switch
        {
            Grain.Number => (int)time.Number,
            Grain.Week => time.Midweek.Year,
            _ => time.Start.Year,
        };

    /// <summary>Replaces a value on a line, or adds its clause after the time columns, or else the file.</summary>
    private static SourceEdit Put(Statement line, Word? present, string clause, string value)
    {
        var request = RequestOf(line)!;
        var last = (request.TimeColumns is [.., var time] ? time : request.File).Place;
        return present is not null
            ? new(line.Source!, present.Place, value)
            : new(line.Source!, last with { Column = last.Column + last.Length, Length = 0 }, $" {clause} {value} ");
    }

    private IEnumerable<StudyGroup> Years()
    {
        var times = tables.ConvertAll(table =>
            TableReader.Times(table.Content, table.Request with { From = null, To = null })
        );
        var own = tables.ConvertAll(table => TableReader.Times(table.Content, table.Request));
        foreach (var ((line, _, request), all) in tables.Zip(times))
        {
            if (
                all[0].Grain == Grain.Number
                && !(request.Unit is null or TimeUnit.Years && TimeLabel.IsYear(Math.Floor(all[0].Number)))
            )
            {
                throw new InputException(
                    ErrorCode.NoGroups,
                    line.Place,
                    "The times of this table are plain numbers, so they have no years.",
                    "Give the table dates, or split it by another column."
                );
            }
        }

        foreach (var year in times.SelectMany(all => all).Select(YearOf).Distinct().Order())
        {
            var inYear = times.ConvertAll(all => all.FindAll(time => YearOf(time) == year));
            var isOwn =
                !statements.Exists(s => s is StartStatement)
                && inYear.Zip(own).All(pair => pair.First.SequenceEqual(pair.Second));
            var first = $"{year}";
            var ends = inYear.ConvertAll(rows => rows is [.., { Grain: Grain.Number } last] ? $"{last}" : $"{year}");
            var window = tables
                .Zip(ends)
                .SelectMany(pair =>
                    new[]
                    {
                        Put(pair.First.Line, pair.First.Request.To, "to", pair.Second),
                        Put(pair.First.Line, pair.First.Request.From, "from", first),
                    }
                );
            yield return new(
                first,
                [
                    .. window,
                    .. Without(s =>
                        !isOwn
                        && s is StartStatement { IsAtEquilibrium: false } or PublishedStatement or ScenarioStatement
                    ),
                    Heading(first),
                ],
                request =>
                    request.IsInput
                        ? request
                        : request with
                        {
                            From = new(first, request.File.Place),
                            To = new(first, request.File.Place),
                        }
            );
        }
    }

    /// <summary>A table that lacks the column is shared by all the groups.</summary>
    private IEnumerable<StudyGroup> Groups(Word column)
    {
        bool IsOnColumn((Word Column, Word Value) condition) =>
            CellText.Key(condition.Column.Text) == CellText.Key(column.Text);
        TableRequest Freed(TableRequest request) =>
            request with
            {
                Where = [.. request.Where.Where(condition => !IsOnColumn(condition))],
            };
        var names = new List<string>();
        var split = new List<Statement>();
        var absent = (InputException?)null;
        foreach (var (line, content, request) in tables)
        {
            try
            {
                var known = names.Select(CellText.Key).ToHashSet();
                names.AddRange(
                    TableReader
                        .Groups(content, Freed(request), column)
                        .Where(name => !known.Contains(CellText.Key(name)))
                );
                split.Add(line);
            }
            catch (InputException error)
                when (error.Problems[0].Place == column.Place && error.Code == ErrorCode.ColumnNotFound)
            {
                absent ??= error;
            }
        }

        if (names.Count == 0)
        {
            throw absent
                ?? new InputException(
                    ErrorCode.NoGroups,
                    column.Place,
                    $"The column {CellText.Quote(column.Text)} names no group.",
                    "Fill it in, or split by another column."
                );
        }

        split.AddRange(
            inputs
                .Where(input =>
                    !HasGroup(input.Line, column) && InputReader.HasColumn(input.Content, input.Request, column)
                )
                .Select(input => input.Line)
        );
        var isGroup = statements.Exists(s =>
            s is GroupStatement && CellText.Key(s.Subject.Text) == CellText.Key(column.Text)
        );
        Word? Chosen(Statement line) => RequestOf(line)!.Where.FirstOrDefault(IsOnColumn).Value;
        foreach (var name in names)
        {
            var isOwn = split.TrueForAll(line =>
                Chosen(line)?.Text is { } chosen
                && (names.Contains(chosen) ? chosen == name : CellText.Key(chosen) == CellText.Key(name))
            );
            var filters = split.Select(line => Put(line, Chosen(line), $"where {Quoted(column.Text)} =", Quoted(name)));
            bool IsOtherLevel(string level) => isGroup && level != name && names.Contains(level);
            bool IsUnwanted(Statement s) => (!isOwn && s is PublishedStatement) || IsOnlyFor(s, column, IsOtherLevel);
            yield return new(name, [.. filters, .. Without(IsUnwanted), Heading($"{column.Text} {name}")], request =>
                !split.Exists(line => RequestOf(line)!.File.Place == request.File.Place)
                    ? request
                    : request with
                    {
                        Where = [.. Freed(request).Where, (column, new(name, column.Place))],
                    }
            )
            {
                Omit = IsUnwanted,
            };
        }
    }

    /// <summary>Turns statements into comments.</summary>
    private IEnumerable<SourceEdit> Without(Func<Statement, bool> unwanted) =>
        statements
            .Where(unwanted)
            .SelectMany(s =>
                Enumerable
                    .Range(s.Lines.First, s.Lines.Count)
                    .Select(line => new SourceEdit(s.Source!, new("", line, 1, 0), "# not for this group: "))
            );

    /// <summary>A new opening comment, since the study's own may describe another group.</summary>
    private SourceEdit Heading(string group)
    {
        var study = Path.GetFileNameWithoutExtension(Sources.Root.Name);
        var comment = PlainText.OneLine($"The study {study}, for {group} alone.");
        return new(Sources.Root, new("", 1, 1, 0), $"# {comment}\n\n");
    }
}
