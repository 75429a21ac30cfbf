using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>
/// Pairs each <c>data</c> line with the <c>observe</c> lines below it, and reads the columns that they name.
/// </summary>
internal sealed class DataPass(Scope scope, SourceSet sources, TimeUnit? unit, Func<TableRequest, TableRequest>? adjust)
{
    private readonly List<DataLine> dataLines = [];

    public IEnumerable<DatedRow> FirstRows => dataLines.SelectMany(dataLine => dataLine.Table?.Rows.Take(1) ?? []);

    public void Read()
    {
        foreach (var statement in scope.Statements)
        {
            if (statement is DataStatement data)
            {
                dataLines.Add(new(data));
            }
            else if (statement is ObserveStatement observe)
            {
                Bind(observe, dataLines.LastOrDefault());
            }
        }

        foreach (var dataLine in dataLines)
        {
            if (dataLine.Columns.Count > 0)
            {
                dataLine.Table = scope.Problems.Try(() => Read(dataLine));
                foreach (var observed in dataLine.Observed.Where(_ => dataLine.Table is not null))
                {
                    scope.Problems.Try(() =>
                        observed.Split(dataLine.Table!, new TableOptions(dataLine.Request!.Options).Repeats == "keep")
                    );
                }
            }
            else if (scope.Problems.Count == 0)
            {
                scope.Problems.Add(
                    ErrorCode.NothingObserved,
                    dataLine.Statement.Place,
                    "No observe line follows this data line.",
                    "Add one below it: observe cases ~ poisson(...)"
                );
            }
        }
    }

    public (List<StudyTable> Tables, List<Series> Series) Build(Timeline timeline, RowChecks checks)
    {
        var (tables, all) = (new List<StudyTable>(), new List<Series>());
        foreach (var dataLine in dataLines)
        {
            var table = TableInModelTime.Of(dataLine.File!, dataLine.Request!, dataLine.Table!, timeline);
            checks.PassOnWarnings(table);
            tables.Add(table);
            var (rows, laterRows) = (ByKey(table.Rows), ByKey(table.LaterRows));
            foreach (var observed in dataLine.Observed)
            {
                var (column, name) = (observed.Line.Subject, observed.Line.Subject.Text);
                for (var copy = 2; all.Exists(series => series.ArrayName == name); copy++)
                {
                    name = $"{column.Text}_{copy}";
                }

                var parts = observed.Parts.ConvertAll(part => new Series(
                    part.Label.Length == 0 ? name : $"{name}[{part.Label}]",
                    table with
                    {
                        Rows = Of(part, rows),
                        LaterRows = Of(part, laterRows),
                    },
                    dataLine.Columns.IndexOf(column.Text),
                    observed.Family!,
                    part.Arguments,
                    [],
                    [],
                    column.Place
                )
                {
                    ArrayName = name,
                    Element = part.Element is null ? null : part.Element with { Array = name },
                });
                all.AddRange(checks.WithRows(parts, column));
                checks.WarnOfUnusedLabels(observed, table);
            }
        }

        return (tables, all);

        static ILookup<string, Row> ByKey(IEnumerable<Row> rows) => rows.ToLookup(row => ObservedPart.Key(row.Keys));

        static Row[] Of(ObservedPart part, ILookup<string, Row> rows) =>
            [.. part.Keys.SelectMany(key => rows[key]).OrderBy(row => row.At)];
    }

    /// <summary>
    /// The columns that a likelihood needs whole: the observed count, and a binomial's number of trials.
    /// </summary>
    private static IEnumerable<string> CountsOf(Observation observed)
    {
        var (column, first) = (observed.Line.Subject.Text, observed.Values.First());
        return !observed.Family!.IsDiscrete ? []
            : observed.Family.HasTrials && first.Op == Op.Column ? [column, first.Name]
            : [column];
    }

    private void Bind(ObserveStatement observe, DataLine? dataLine)
    {
        dataLine?.Columns.TryAdd(observe.Subject.Text, observe.Subject);
        var observed = new Observation(scope, observe, name =>
        {
            dataLine?.Columns.TryAdd(name.Name, new(name.Name, name.Place));
            dataLine?.Guesses.Add(name);
            return Expr.Column(name.Name);
        });
        if (dataLine is null && !scope.Statements.Any(s => s is BrokenStatement))
        {
            scope.Problems.Add(
                ErrorCode.NothingObserved,
                observe.Place,
                "No data line comes before this observe line.",
                "Add one above it: data \"cases.csv\" by year"
            );
        }
        else if (dataLine is not null && observed.Family is not null)
        {
            foreach (
                var derived in observed
                    .Values.Find(Op.Column)
                    .Where(column => !dataLine.Columns.ContainsKey(column.Name))
            )
            {
                scope.Problems.Add(
                    ErrorCode.Misplaced,
                    observe.Place,
                    $"A likelihood cannot use {derived.Name}, which is derived afterwards.",
                    "Write it in terms of parameters."
                );
            }

            dataLine.Observed.Add(observed);
        }
    }

    private DatedTable Read(DataLine dataLine)
    {
        var statement = dataLine.Statement;
        dataLine.File = statement.Source!.Beside(statement.Subject, TableLimits.FileBytes);
        sources.Link(statement.Source, statement.Place, dataLine.File);
        var request = statement.Request with
        {
            File = new(dataLine.File.Name, statement.Place),
            Columns = [.. dataLine.Columns.Values],
            Counts = [.. dataLine.Observed.SelectMany(CountsOf)],
            UsesPeriods = dataLine.Observed.Exists(observed => observed.Values.Find(Op.Total).Length > 0),
            Unit = unit,
            Censorable =
            [
                .. dataLine
                    .Observed.Select(observed => observed.Line.Subject.Text)
                    .Except(dataLine.Guesses.Select(name => name.Name)),
            ],
        };
        dataLine.Request = WithKeys(adjust?.Invoke(request) ?? request, dataLine.Observed);
        try
        {
            return TableReader.Read(dataLine.File.Content, dataLine.Request);
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(problem => Reworded(problem, dataLine))]);
        }
    }

    /// <summary>
    /// A column named like a group sets rows apart, unless it is the time, or no likelihood has that group and
    /// <c>repeats</c> or <c>where</c> deals with the column.
    /// </summary>
    private TableRequest WithKeys(TableRequest request, List<Observation> observed)
    {
        List<Word> bands = [.. observed.SelectMany(one => one.BandColumns).DistinctBy(column => column.Text)];
        static bool IsAmong(Group group, IEnumerable<Word> columns) =>
            columns.Any(column => CellText.Key(column.Text) == CellText.Key(group.Name));
        var hasRule = request.Options.Any(option =>
            option.Key.Text.Equals("repeats", StringComparison.OrdinalIgnoreCase)
        );
        var others = scope.Groups.All.Where(group => !hasRule && !IsAmong(group, request.Where.Select(c => c.Column)));
        var groups = observed
            .SelectMany(one => one.Groups)
            .Union(others)
            .Where(group => !IsAmong(group, [.. request.TimeColumns, .. bands]));
        return request with
        {
            Keys = bands,
            OptionalKeys = [.. groups.Select(group => new Word(group.Name, request.File.Place))],
        };
    }

    /// <summary>
    /// A name that was taken for a column only because the model lacks it is as likely a misspelt parameter.
    /// </summary>
    private Problem Reworded(Problem problem, DataLine dataLine) =>
        dataLine.Guesses.Find(name => !name.IsQuoted && name.Place == problem.Place) is { } guess
            ? new(
                ErrorCode.UnknownName,
                guess.Place,
                $"'{guess.Name}' is neither declared nor a column of {dataLine.File!.Name}.",
                Spelling.Suggest(
                    guess.Name,
                    scope.Declarations.Names,
                    $"Give it a prior, declare it with param, or name a column. {problem.Remedy}"
                )
            )
            : problem;

    private sealed class DataLine(DataStatement statement)
    {
        public DataStatement Statement => statement;

        public OrderedDictionary<string, Word> Columns { get; } = [];

        public List<NameSyntax> Guesses { get; } = [];

        public List<Observation> Observed { get; } = [];

        public SourceFile? File { get; set; }

        public TableRequest? Request { get; set; }

        public DatedTable? Table { get; set; }
    }
}
