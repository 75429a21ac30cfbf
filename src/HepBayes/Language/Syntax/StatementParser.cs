using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

/// <summary>
/// Reads one statement. Keywords are not reserved: what follows the first word decides whether it is one.
/// </summary>
internal sealed class StatementParser(TokenStream tokens)
{
    private static readonly Dictionary<string, string> Examples = new()
    {
        ["time"] = "time in days",
        ["param"] = "param beta = 0.3 \"Transmission rate\"",
        ["state"] = "state S = 990",
        ["let"] = "let N = S + I + R",
        ["report"] = "report recovery_time = 1 / gamma",
        ["flow"] = "flow recovery: I -> R = gamma * I",
        ["infection"] = "infection contact: S -> I = beta * S * I / N",
        ["infected"] = "infected E, I",
        ["disease_free"] = "disease_free S = 1",
        ["component"] = "component R_acute: by contact through E from I",
        ["use"] = "use \"model.hb\"",
        ["set"] = "set tau = 0.25",
        ["require"] = "require beta1 >= beta2",
        ["start"] = "start 2015-01-01",
        ["data"] = "data \"cases.csv\" by year from 2005 to 2012 where region = \"North\"",
        ["observe"] = "observe cases ~ poisson(total(contact))",
        ["published"] = "published R0 = 1.29 (1.24, 1.33)",
        ["scenario"] = "scenario screening from 2014: alpha = 2 * alpha, q1 = 0.2",
    };

    private readonly ExpressionParser expressions = new(tokens);

    /// <summary>Whether the tokens begin <c>x'</c>, <c>x ~</c> or <c>x(0) ~</c>.</summary>
    public static bool IsAboutAName(TokenStream tokens) =>
        tokens.Peek(1).Is("'") || tokens.Peek(1).Is("~") || (tokens.Peek(1).Is("(") && tokens.Peek(4).Is("~"));

    public Statement Read()
    {
        var statement = tokens.Next.Kind == TokenKind.Name && IsAboutAName(tokens) ? EquationOrPrior() : Keyword();
        tokens.ExpectEnd();
        return statement;
    }

    public SetStatement Setting() => new(Subject(), Value());

    private Statement EquationOrPrior()
    {
        var isEquation = tokens.Peek(1).Is("'");
        tokens.Example = isEquation ? "I' = new(beta * S * I) - gamma * I" : "beta ~ normal(2, 1) in (0, inf)";
        var subject = Subject();
        tokens.Expect(isEquation ? "'" : "~");
        if (isEquation)
        {
            return new EquationStatement(subject, Value());
        }

        var distribution = expressions.Call();
        var (lower, upper) = tokens.Accept("in") ? Pair(expressions.Expression) : default;
        return new PriorStatement(subject, distribution, lower, upper);
    }

    private Statement Keyword()
    {
        var keyword = tokens.Take();
        tokens.Example = (keyword.Kind == TokenKind.Name ? Examples.GetValueOrDefault(keyword.Text) : null)
            ?? throw UnknownKeyword(keyword);
        return keyword.Text switch
        {
            "time" => Time(keyword.Word),
            "param" => new ParamStatement(tokens.Name(), OptionalValue(), Description()),
            "state" => new StateStatement(tokens.Name(), OptionalValue(), Description()),
            "let" or "report" => new LetStatement(tokens.Name(), Value(), Description(), keyword.Text == "report"),
            "flow" or "infection" => Flow(keyword.Word),
            "infected" => new InfectedStatement(keyword.Word, tokens.List(tokens.Name)),
            "disease_free" => new DiseaseFreeStatement(tokens.Name(), Value()),
            "component" => Component(),
            "use" => tokens.OptionalText() is { } path
                ? new UseStatement(path, true)
                : new UseStatement(tokens.Label("a model"), false),
            "set" => Setting(),
            "require" => new RequireStatement(keyword.Word, expressions.Expression()),
            "start" => new StartStatement(tokens.Label("a time or a date")),
            "data" => Table(),
            "observe" => new ObserveStatement(tokens.Label("a column"), After("~", expressions.Call)),
            "published" => Published(),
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

    private ExprSyntax? OptionalValue() => tokens.Next.Is("=") ? Value() : null;

    private string Description() => tokens.OptionalText()?.Text ?? "";

    private (T First, T Second) Pair<T>(Func<T> read)
    {
        var pair = (After("(", read), After(",", read));
        tokens.Expect(")");
        return pair;
    }

    private Word Subject()
    {
        var name = tokens.Name();
        if (!tokens.Accept("("))
        {
            return name;
        }

        _ =
            tokens.Next.Text == "0"
                ? tokens.Take()
                : throw tokens.Unexpected("0", "An initial condition is S(0), whatever the start. ");
        tokens.Expect(")");
        return name with { Text = StateVariable.InitialName(name.Text) };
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

    private FlowStatement Flow(Word keyword)
    {
        var name = OptionalName();
        var from = After(":", OptionalName);
        var isInfection = keyword.Text == "infection";
        var to = After("->", () => isInfection || from is null ? tokens.Name() : OptionalName());
        return new(name ?? keyword, name is not null, isInfection, from, to, Value());

        Word? OptionalName() => tokens.Next.Kind == TokenKind.Name ? tokens.Name() : null;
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
                        Through = tokens.List(tokens.Name),
                    }
                : component.From.Count == 0 && tokens.Accept("from")
                    ? component with
                    {
                        From = tokens.List(tokens.Name),
                    }
                : throw tokens.Unexpected("by, through or from, once each");
        }

        return component;
    }

    private PublishedStatement Published()
    {
        var (name, value) = (Subject(), After("=", expressions.SignedNumber));
        var (lower, upper) = tokens.AtEnd ? default : Pair<double?>(() => expressions.SignedNumber());
        return new(name, value, lower, upper);
    }

    private DataStatement Table()
    {
        var file = tokens.OptionalText() ?? throw tokens.Unexpected("a file's name in double quotes");
        var request = new TableRequest(file, After("by", () => tokens.List(() => tokens.Label("the time column"))), []);
        while (!tokens.AtEnd)
        {
            request =
                tokens.Accept("ending") ? request with { Ending = true }
                : request.From is null && tokens.Accept("from") ? request with { From = tokens.Label("a time") }
                : request.To is null && tokens.Accept("to") ? request with { To = tokens.Label("a time") }
                : tokens.Accept("where") || (request.Where.Count > 0 && tokens.Accept("and"))
                    ? request with
                    {
                        Where =
                        [
                            .. request.Where,
                            (tokens.Label("a column"), After("=", () => tokens.Label("a value"))),
                        ],
                    }
                : request with { Options = [.. request.Options, (tokens.Name(), tokens.Label("a value"))] };
        }

        return new(file, request);
    }
}
