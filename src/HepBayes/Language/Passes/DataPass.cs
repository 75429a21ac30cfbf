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
            var table = new StudyTable(
                dataLine.File!,
                dataLine.Request!,
                InModelTime(dataLine.Table!.Rows),
                InModelTime(dataLine.Table.LaterRows),
                dataLine.Table.Log
            );
            checks.PassOnWarnings(table);
            tables.Add(table);
            foreach (var (column, family, arguments) in dataLine.Observed)
            {
                var name = column.Text;
                for (var copy = 2; all.Exists(series => series.Name == name); copy++)
                {
                    name = $"{column.Text}_{copy}";
                }

                all.Add(
                    checks.WithRows(
                        new(name, table, dataLine.Columns.IndexOf(column.Text), family, arguments, [], [], column.Place)
                    )
                );
            }
        }

        return (tables, all);

        Row[] InModelTime(IEnumerable<DatedRow> rows) =>
            [
                .. rows.Select(r => new Row(
                    r.Label,
                    timeline.ToTime(r.At, r.Place),
                    timeline.ToTime(r.Begin, r.Place),
                    timeline.ToTime(r.End, r.Place),
                    r.Values,
                    r.Place
                )),
            ];
    }

    /// <summary>
    /// The columns that a likelihood needs whole: the observed count, and a binomial's number of trials.
    /// </summary>
    private static IEnumerable<string> CountsOf((Word Column, Distribution Family, Expr[] Arguments) observed)
    {
        var hasTrials = observed.Family.Kind == FamilyKind.Binomial && observed.Arguments[0].Op == Op.Column;
        return !observed.Family.IsDiscrete ? []
            : hasTrials ? [observed.Column.Text, observed.Arguments[0].Name]
            : [observed.Column.Text];
    }

    private void Bind(ObserveStatement observe, DataLine? dataLine)
    {
        dataLine?.Columns.TryAdd(observe.Subject.Text, observe.Subject);
        var bound = scope.Binder.Distribution(
            observe.Distribution,
            new("A likelihood", Context.Dynamic | Uses.Column | Uses.Integral)
            {
                Column = name =>
                {
                    dataLine?.Columns.TryAdd(name.Name, new(name.Name, name.Place));
                    dataLine?.Guesses.Add(name);
                    return Expr.Column(name.Name);
                },
            }
        );
        if (dataLine is null && !scope.Statements.Any(s => s is BrokenStatement))
        {
            scope.Problems.Add(
                ErrorCode.NothingObserved,
                observe.Place,
                "No data line comes before this observe line.",
                "Add one above it: data \"cases.csv\" by year"
            );
        }
        else if (dataLine is not null && bound is var (family, values))
        {
            var scalar = Selection.All(Shape.Scalar);
            var arguments = Array.ConvertAll(values, a => scope.Binder.Fit(a, scalar, observe.Place)[0]);
            foreach (
                var derived in arguments.Find(Op.Column).Where(column => !dataLine.Columns.ContainsKey(column.Name))
            )
            {
                scope.Problems.Add(
                    ErrorCode.Misplaced,
                    observe.Place,
                    $"A likelihood cannot use {derived.Name}, which is derived afterwards.",
                    "Write it in terms of parameters."
                );
            }

            dataLine.Observed.Add((observe.Subject, family, arguments.Unmarked()));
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
            UsesPeriods = dataLine.Observed.Exists(observed => observed.Arguments.Find(Op.Total).Length > 0),
            Unit = unit,
        };
        dataLine.Request = adjust?.Invoke(request) ?? request;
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

        public List<(Word Column, Distribution Family, Expr[] Arguments)> Observed { get; } = [];

        public SourceFile? File { get; set; }

        public TableRequest? Request { get; set; }

        public DatedTable? Table { get; set; }
    }
}
