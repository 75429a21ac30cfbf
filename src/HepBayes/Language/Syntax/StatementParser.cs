using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Syntax;

/// <summary>
/// Reads one statement. Keywords are not reserved: what follows the first word decides whether it is one.
/// </summary>
internal sealed class StatementParser(TokenStream tokens)
{
    /// <summary>Every keyword that begins a statement, with a line that uses it.</summary>
    public static readonly Dictionary<string, string> Examples = new()
    {
        ["time"] = "time in days",
        ["group"] = "group sex = female, male",
        ["split"] = "split by age, sex",
        ["ageing"] = "ageing age",
        ["table"] = "table death[age, sex] = \"death.csv\"",
        ["param"] = "param beta = 0.3 \"Transmission rate\"",
        ["state"] = "state S = 990",
        ["let"] = "let N = S + I + R",
        ["report"] = "report recovery_time = 1 / gamma",
        ["flow"] = "flow recovery: I -> R = gamma * I",
        ["infection"] = "infection contact: S -> I = beta * S * I / N",
        ["pulse"] = "pulse campaign at 2009, 2011: S -> R = 0.6 * S, or pulse campaign every 2 from 2010: S -> R = ...",
        ["infected"] = "infected E, I",
        ["disease_free"] = "disease_free S = 1",
        ["component"] = "component R_acute: by contact through E from I",
        ["use"] = "use \"model.hb\"",
        ["set"] = "set tau = 0.25",
        ["drift"] = "drift beta every 1 from 2005 to 2020 with step ~ normal(0, 0.2)",
        ["require"] = "require beta1 >= beta2",
        ["start"] = "start 2015-01-01, or start 1948 at equilibrium",
        ["data"] = "data \"cases.csv\" by year from 2005 to 2012 where region = \"North\"",
        ["observe"] = "observe cases ~ poisson(total(contact))",
        ["published"] = "published R0 = 1.29 (1.24, 1.33)",
        ["scenario"] = "scenario screening from 2014: alpha = 2 * alpha, q1 = 0.2",
        ["target"] = "target elimination: I / N <= 0.001 by 2030",
    };

    private readonly ExpressionParser expressions = new(tokens);

    /// <summary>Whether the tokens begin <c>x'</c>, <c>x ~</c> or <c>x(0) ~</c>.</summary>
    public static bool IsAboutAName(TokenStream tokens) =>
        tokens.Peek(SubjectEnd(tokens, 0)) is var next && (next.Is("~") || (next.Is("'") && !tokens.Peek(1).Is("(")));

    public Statement Read()
    {
        var statement = tokens.Next.Kind == TokenKind.Name && IsAboutAName(tokens) ? EquationOrPrior() : Keyword();
        tokens.ExpectEnd();
        return statement;
    }

    public SetStatement Setting()
    {
        var subject = Subject();
        return new(subject.Name, Values()) { Selectors = subject.Selectors };
    }

    /// <summary>How far ahead the token lies that follows a name, its square brackets and its <c>(0)</c>.</summary>
    private static int SubjectEnd(TokenStream tokens, int name)
    {
        var ahead = name + 1;
        ahead += tokens.Peek(ahead).Is("(") ? 3 : 0;
        if (!tokens.Peek(ahead).Is("["))
        {
            return ahead;
        }

        while (tokens.Peek(ahead).Kind != TokenKind.End && !tokens.Peek(ahead).Is("]"))
        {
            ahead++;
        }

        return ahead + (tokens.Peek(ahead + 1).Is("(") ? 4 : 1);
    }

    private Statement EquationOrPrior()
    {
        var isEquation = tokens.Peek(SubjectEnd(tokens, 0)).Is("'");
        tokens.Example = isEquation ? "I' = new(beta * S * I) - gamma * I" : "beta ~ normal(2, 1) in (0, inf)";
        var subject = Subject();
        tokens.Expect(isEquation ? "'" : "~");
        if (isEquation)
        {
            return new EquationStatement(subject.Name, Value()) { Selectors = subject.Selectors };
        }

        return Prior(subject);
    }

    private PriorStatement Prior(Reference subject)
    {
        var distribution = expressions.Call();
        var (lower, upper) = tokens.Accept("in") ? Pair(expressions.Expression) : default;
        return new PriorStatement(subject.Name, distribution, lower, upper) { Selectors = subject.Selectors };
    }

    private Statement Keyword()
    {
        var keyword = tokens.Take();
        var isAssignment = tokens.Next.Is("=");
        tokens.Example = (
            keyword.Kind == TokenKind.Name && !isAssignment ? Examples.GetValueOrDefault(keyword.Text) : null
        ) ?? throw UnknownKeyword(keyword);
        return keyword.Text switch
        {
            "time" => Time(keyword.Word),
            "group" => Group(),
            "split" => new SplitStatement(keyword.Word, After("by", () => tokens.List(tokens.Name))),
            "ageing" => new AgeingStatement(tokens.Name(), tokens.Accept("yearly")),
            "table" => About(Input),
            "param" => About(name => new ParamStatement(name, OptionalValues(), Description())),
            "state" => About(name => new StateStatement(name, OptionalValues(), Description())),
            "let" or "report" => new LetStatement(tokens.Name(), Value(), Description(), keyword.Text == "report"),
            "flow" or "infection" or "pulse" => Flow(keyword.Word),
            "infected" => new InfectedStatement(keyword.Word, tokens.List(Reference)),
            "disease_free" => About(name => new DiseaseFreeStatement(name, Values())),
            "component" => Component(),
            "use" => tokens.OptionalText() is { } path
                ? new UseStatement(path, true)
                : new UseStatement(tokens.Label("a model"), false),
            "drift" => About(Drift),
            "set" => Setting(),
            "require" => new RequireStatement(keyword.Word, expressions.Expression()),
            "start" => Start(),
            "data" => Data(),
            "observe" => new ObserveStatement(tokens.Label("a column"), After("~", expressions.Call)),
            "published" => Published(),
            "target" => new TargetStatement(
                tokens.Label("a name"),
                After(":", expressions.Expression),
                After("by", () => tokens.Label("a time"))
            ),
            _ => new ScenarioStatement(
                tokens.Label("a name"),
                After("from", () => tokens.Label("a time")),
                After(":", () => tokens.List(Setting))
            ),
        };
    }

    private InputException UnknownKeyword(Token word) =>
        new(
            ErrorCode.BadSyntax,
            word.Place,
            $"No statement begins with '{word.Text}'.",
            word.Kind == TokenKind.Sign ? "To continue a statement, end the line before with the operator."
                : tokens.Next.Is("=")
                    ? $"Write param {word.Text} = ..., let {word.Text} = ..., or set {word.Text} = ... "
                        + "to change a default."
                : tokens.Next.Is("/") ? "Write an equation as S' = ..."
                : Spelling.Suggest(
                    word.Text,
                    Examples.Keys,
                    $"Statements begin with: {string.Join(", ", Examples.Keys)}. A comment begins with #."
                )
        );

    private T After<T>(string sign, Func<T> read)
    {
        tokens.Expect(sign);
        return read();
    }

    private ExprSyntax Value() => After("=", expressions.Expression);

    /// <summary>One value, or a list. In a scenario, a comma before another <c>name =</c> ends it.</summary>
    private ExprSyntax Values()
    {
        List<ExprSyntax> items = [Value()];
        var comma = tokens.Next.Place;
        while (
            tokens.Next.Is(",")
            && !(tokens.Peek(1).Kind == TokenKind.Name && tokens.Peek(SubjectEnd(tokens, 1)).Is("="))
        )
        {
            items.Add(After(",", expressions.Expression));
        }

        return items.Count == 1 ? items[0] : new ListSyntax(items, comma);
    }

    private ExprSyntax? OptionalValues() => tokens.Next.Is("=") ? Values() : null;

    private Reference Reference() => new(tokens.Name(), expressions.Selectors.Optional());

    /// <summary>A statement whose subject may have square brackets.</summary>
    private Statement About(Func<Word, Statement> rest)
    {
        var subject = Reference();
        return rest(subject.Name) with { Selectors = subject.Selectors };
    }

    private string Description() => tokens.OptionalText()?.Text ?? "";

    private (T First, T Second) Pair<T>(Func<T> read)
    {
        var pair = (After("(", read), After(",", read));
        tokens.Expect(")");
        return pair;
    }

    private Reference Subject()
    {
        var name = Reference();
        if (!tokens.Accept("("))
        {
            return name;
        }

        _ =
            tokens.Next.Text == "0"
                ? tokens.Take()
                : throw tokens.Unexpected("0", "An initial condition is S(0), whatever the start. ");
        tokens.Expect(")");
        return new(
            name.Name with
            {
                Text = StateVariable.InitialName(name.Text),
            },
            name.Selectors ?? expressions.Selectors.Optional()
        );
    }

    private TimeStatement Time(Word keyword)
    {
        tokens.Expect("in");
        var unit =
            tokens.Accept("days") ? TimeUnit.Days
            : tokens.Accept("weeks") ? TimeUnit.Weeks
            : tokens.Accept("months") ? TimeUnit.Months
            : tokens.Accept("years") ? TimeUnit.Years
            : throw tokens.Unexpected("days, weeks, months or years");
        return new(keyword, unit);
    }

    private StartStatement Start()
    {
        var time = tokens.Label("a time or a date");
        var isAtEquilibrium = tokens.Accept("at");
        if (isAtEquilibrium)
        {
            tokens.Expect("equilibrium");
        }

        return new(time, isAtEquilibrium);
    }

    private FlowStatement Flow(Word keyword)
    {
        var pulse = keyword.Text == "pulse" ? new PulseParser(tokens, expressions) : null;
        var name = tokens.Next.Kind == TokenKind.Name && pulse is not { IsUnnamed: true } ? tokens.Name() : null;
        var times = pulse?.Times();
        var isInfection = keyword.Text == "infection";
        var (from, to) = Ends(needsTarget: isInfection);
        var first = tokens.Position + 1;
        var rate = times is null ? Value() : new OperatorSyntax(Op.Multiply, [Value(), times], times.Place);
        return new(name ?? keyword, name is not null, isInfection, from, to, rate)
        {
            RateText = tokens.TextFrom(first),
        };
    }

    /// <summary><c>: S, I -> R</c>, where either end may be empty.</summary>
    private (List<Reference> From, Reference? To) Ends(bool needsTarget)
    {
        tokens.Expect(":");
        var from = tokens.Next.Kind == TokenKind.Name ? tokens.List(Reference) : [];
        tokens.Expect("->");
        return (from, needsTarget || from.Count == 0 || tokens.Next.Kind == TokenKind.Name ? Reference() : null);
    }

    private DriftStatement Drift(Word name)
    {
        var every = After("every", expressions.SignedNumber);
        var (from, to) = (After("from", () => tokens.Label("a time")), After("to", () => tokens.Label("a time")));
        var drift = new DriftStatement(name, every, from, to, tokens.Accept("linear"));
        tokens.Expect("with");
        tokens.Expect("step");
        return tokens.Next.Is("=")
            ? drift with
            {
                Step = Value(),
            }
            : drift with
            {
                StepPrior = After("~", () => Prior(new(name, null))),
            };
    }

    private GroupStatement Group()
    {
        var name = tokens.Name();
        if (tokens.Accept("from"))
        {
            return new(name, []) { Request = Clauses(new(FileName(), [], [name]), InputClause) };
        }

        tokens.Expect("=");
        if (tokens.Next.Kind != TokenKind.Number || !tokens.Peek(1).Is("to"))
        {
            return new(name, tokens.List(expressions.Selectors.Level));
        }

        var (first, last) = (expressions.SignedNumber(), After("to", expressions.SignedNumber));
        return new(name, []) { Range = (first, last, tokens.Accept("by") ? expressions.SignedNumber() : 1) };
    }

    private ComponentStatement Component()
    {
        var component = new ComponentStatement(tokens.Name(), null, [], []);
        tokens.Expect(":");
        while (!tokens.AtEnd)
        {
            component =
                component.Route is null && tokens.Accept("by") ? component with { Route = tokens.Name() }
                : component.Through.Count == 0 && tokens.Accept("through")
                    ? component with
                    {
                        Through = tokens.List(Reference),
                    }
                : component.From.Count == 0 && tokens.Accept("from") ? component with { From = tokens.List(Reference) }
                : throw tokens.Unexpected("by, through or from, once each");
        }

        return component;
    }

    private PublishedStatement Published()
    {
        var (name, value) = (Subject(), After("=", expressions.SignedNumber));
        var (lower, upper) = tokens.AtEnd ? default : Pair<double?>(() => expressions.SignedNumber());
        return new(name.Name, value, lower, upper) { Selectors = name.Selectors };
    }

    private DataStatement Data()
    {
        var file = FileName();
        return new(file, Clauses(new(file, After("by", TimeColumns), []), _ => null));
    }

    private TableStatement Input(Word name)
    {
        var (isLinear, regroup) = (false, (Word?)null);
        var request = Clauses(new(After("=", FileName), [], [name]), request =>
        {
            if (tokens.Accept("regroup"))
            {
                regroup = tokens.Next.Text is "counts" or "rates"
                    ? tokens.Name()
                    : throw tokens.Unexpected("counts or rates");
                return request;
            }

            var found = tokens.Accept("linear");
            isLinear |= found;
            return found ? request
                : request.TimeColumns.Count == 0 && tokens.Accept("by") ? request with { TimeColumns = TimeColumns() }
                : InputClause(request);
        });
        return isLinear && request.TimeColumns.Count == 0
            ? throw tokens.Unexpected("by and the time column, which linear needs")
            : new(name, request, isLinear) { Regroup = regroup };
    }

    private TableRequest? InputClause(TableRequest request) =>
        tokens.Accept("column") ? request with { Columns = [tokens.Label("a column")] } : null;

    private Word FileName() => tokens.OptionalText() ?? throw tokens.Unexpected("a file's name in double quotes");

    private List<Word> TimeColumns() => tokens.List(() => tokens.Label("the time column"));

    /// <summary>All that follows a file's name.</summary>
    /// <param name="own">Reads a clause that only this kind of statement has, or gives null.</param>
    private TableRequest Clauses(TableRequest request, Func<TableRequest, TableRequest?> own)
    {
        while (!tokens.AtEnd)
        {
            request = own(request) ?? Clause(request);
        }

        return request;
    }

    private TableRequest Clause(TableRequest request)
    {
        if (tokens.Accept("where") || (request.Where.Count > 0 && tokens.Accept("and")))
        {
            var (column, value) = (tokens.Label("a column"), After("=", () => tokens.Label("a value")));
            return request with { Where = [.. request.Where, (column, value)] };
        }

        return tokens.Accept("ending") ? request with { Ending = true }
            : request.From is null && tokens.Accept("from") ? request with { From = tokens.Label("a time") }
            : request.To is null && tokens.Accept("to") ? request with { To = tokens.Label("a time") }
            : request with { Options = [.. request.Options, (tokens.Name(), tokens.Label("a value"))] };
    }
}
