using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Pairs each <c>data</c> line with the <c>observe</c> lines below it, and reads the columns that they name.</summary>
internal sealed class DataPass(Scope scope, SourceSet sources, TimeUnit? unit, Func<TableRequest, TableRequest>? adjust)
{
    private readonly List<Block> blocks = [];

    public IEnumerable<DatedRow> FirstRows => blocks.SelectMany(block => block.Table?.Rows.Take(1) ?? []);

    public void Read()
    {
        foreach (var statement in scope.Statements)
        {
            if (statement is DataStatement data)
            {
                blocks.Add(new(data));
            }
            else if (statement is ObserveStatement observe)
            {
                Bind(observe, blocks.LastOrDefault());
            }
        }

        foreach (var block in blocks)
        {
            if (block.Columns.Count > 0)
            {
                block.Table = scope.Problems.Try(() => Read(block));
            }
            else if (scope.Problems.Count == 0)
            {
                scope.Problems.Add(
                    ErrorCode.NothingObserved,
                    block.Statement.Place,
                    "No observe line follows this data line.",
                    "Add one below it: observe cases ~ poisson(...)"
                );
            }
        }
    }

    public (List<StudyTable> Tables, List<Series> Series) Build(Timeline timeline, RowChecks checks)
    {
        var (tables, all) = (new List<StudyTable>(), new List<Series>());
        foreach (var block in blocks)
        {
            var table = new StudyTable(
                block.File!,
                block.Request!,
                InModelTime(block.Table!.Rows),
                InModelTime(block.Table.LaterRows),
                block.Table.Log
            );
            checks.PassOnWarnings(table);
            tables.Add(table);
            foreach (var (column, family, arguments) in block.Observed)
            {
                var name = column.Text;
                for (var copy = 2; all.Exists(series => series.Name == name); copy++)
                {
                    name = $"{column.Text}_{copy}";
                }

                all.Add(
                    checks.WithRows(
                        new(name, table, block.Columns.IndexOf(column.Text), family, arguments, [], [], column.Place)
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

    /// <summary>The columns that a likelihood needs whole: the observed count, and a binomial's number of trials.</summary>
    private static IEnumerable<string> CountsOf((Word Column, Distribution Family, Expr[] Arguments) observed)
    {
        var hasTrials = observed.Family.Name is "binomial" or "betabinomial" && observed.Arguments[0].Op == Op.Column;
        return !observed.Family.IsDiscrete ? []
            : hasTrials ? [observed.Column.Text, observed.Arguments[0].Name]
            : [observed.Column.Text];
    }

    private void Bind(ObserveStatement observe, Block? block)
    {
        block?.Columns.TryAdd(observe.Subject.Text, observe.Subject);
        var bound = scope.Binder.Distribution(
            observe.Distribution,
            new("A likelihood", Context.Dynamic | Uses.Column | Uses.Integral),
            name =>
            {
                block?.Columns.TryAdd(name.Name, new(name.Name, name.Place));
                block?.Guesses.Add(name);
                return Expr.Column(name.Name);
            }
        );
        if (block is null && !scope.Statements.Any(s => s is BrokenStatement))
        {
            scope.Problems.Add(
                ErrorCode.NothingObserved,
                observe.Place,
                "No data line comes before this observe line.",
                "Add one above it: data \"cases.csv\" by year"
            );
        }
        else if (block is not null && bound is var (family, arguments))
        {
            foreach (var derived in arguments.Find(Op.Column).Where(column => !block.Columns.ContainsKey(column.Name)))
            {
                scope.Problems.Add(
                    ErrorCode.Misplaced,
                    observe.Place,
                    $"A likelihood cannot use {derived.Name}, which is derived afterwards.",
                    "Write it in terms of parameters."
                );
            }

            block.Observed.Add((observe.Subject, family, arguments.Unmarked()));
        }
    }

    private DatedTable Read(Block block)
    {
        var statement = block.Statement;
        block.File = statement.Source!.Beside(statement.Subject, TableLimits.FileBytes);
        sources.Link(statement.Source, statement.Place, block.File);
        var request = statement.Request with
        {
            File = new(block.File.Name, statement.Place),
            Columns = [.. block.Columns.Values],
            Counts = [.. block.Observed.SelectMany(CountsOf)],
            UsesPeriods = block.Observed.Exists(observed => observed.Arguments.Find(Op.Total).Length > 0),
            Unit = unit,
        };
        block.Request = adjust?.Invoke(request) ?? request;
        try
        {
            return TableReader.Read(block.File.Content, block.Request);
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(problem => Reworded(problem, block))]);
        }
    }

    /// <summary>A name that was taken for a column only because the model lacks it is as likely a misspelt parameter.</summary>
    private Problem Reworded(Problem problem, Block block) =>
        block.Guesses.Find(name => !name.IsQuoted && name.Place == problem.Place) is { } guess
            ? new(
                ErrorCode.UnknownName,
                guess.Place,
                $"'{guess.Name}' is neither declared nor a column of {block.File!.Name}.",
                Spelling.Suggest(
                    guess.Name,
                    scope.Declarations.Names,
                    $"Give it a prior, declare it with param, or name a column. {problem.Remedy}"
                )
            )
            : problem;

    private sealed class Block(DataStatement statement)
    {
        public DataStatement Statement => statement;

        public OrderedDictionary<string, Word> Columns { get; } = [];

        public List<NameTerm> Guesses { get; } = [];

        public List<(Word Column, Distribution Family, Expr[] Arguments)> Observed { get; } = [];

        public SourceFile? File { get; set; }

        public TableRequest? Request { get; set; }

        public DatedTable? Table { get; set; }
    }
}
