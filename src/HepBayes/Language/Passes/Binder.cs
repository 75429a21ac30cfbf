using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>What an expression may contain in some position, and how to name that position in a message.</summary>
internal sealed record Context(string What, Uses Allowed)
{
    public const Uses Dynamic = Uses.Parameter | Uses.State | Uses.Time | Uses.Lag | Uses.New;

    public static Context Anything { get; } = new("A definition", (Uses)(-1));

    public static Context Rate { get; } = new("A rate", Dynamic);

    public static Context Fixed(string what) => new(what, Uses.Parameter);
}

/// <summary>Gives written expressions their meaning. After a problem it returns a stand-in and goes on.</summary>
/// <param name="lookUp">The meaning of a declared name, or null.</param>
internal sealed class Binder(
    Func<NameSyntax, Expr?> lookUp,
    Func<IEnumerable<string>> names,
    ProblemList problems,
    DateReader dates
)
{
    private static readonly Dictionary<string, (Op Op, int Arguments)> Functions = new()
    {
        ["exp"] = (Op.Exp, 1),
        ["log"] = (Op.Log, 1),
        ["log10"] = (Op.Log, 1),
        ["sqrt"] = (Op.Sqrt, 1),
        ["abs"] = (Op.Abs, 1),
        ["sin"] = (Op.Sin, 1),
        ["cos"] = (Op.Cos, 1),
        ["min"] = (Op.Min, 2),
        ["max"] = (Op.Max, 2),
        ["if"] = (Op.If, 3),
        ["lag"] = (Op.Lag, 2),
        ["total"] = (Op.Total, 1),
        ["cumulative"] = (Op.Cumulative, 1),
        ["new"] = (Op.New, 1),
    };

    private int depth;

    /// <summary>
    /// Stands for whatever could not be bound. It is allowed everywhere, so it causes no second error.
    /// </summary>
    public static Expr StandIn { get; } = Expr.Parameter("?");

    /// <param name="column">Gives meaning to a name that the model does not declare, or to a quoted one.</param>
    public Expr Bind(ExprSyntax term, Context context, Func<NameSyntax, Expr>? column = null)
    {
        var bound =
            ++depth > 2 * ModelLimits.ExpressionDepth
                ? null
                : term switch
                {
                    NumberSyntax number => Expr.Constant(number.Value),
                    DatedTerm dated => Bind(dates.Choose(dated), context, column),
                    DateSyntax date => problems.Try(() => Expr.Constant(dates.TimeOf(date))) ?? StandIn,
                    NameSyntax name => Allowed(Name(name, column), $"'{name.Name}'", term.Place, context),
                    CallSyntax call => Call(call, context, column),
                    OperatorSyntax { Op: Op.Add } sum => Expr.Sum([
                        .. sum.Operands.Select(operand => Bind(operand, context, column)),
                    ]),
                    OperatorSyntax other => Expr.Apply(
                        other.Op,
                        [.. other.Operands.Select(operand => Bind(operand, context, column))]
                    ),
                    _ => throw new ArgumentOutOfRangeException(nameof(term)),
                };
        depth--;
        return bound?.Depth <= ModelLimits.ExpressionDepth
            ? bound
            : throw new InputException(
                ErrorCode.ModelTooLarge,
                term.Place,
                $"With its definitions filled in, this nests more than {ModelLimits.ExpressionDepth} deep.",
                "Shorten the chain of definitions."
            );
    }

    /// <summary>
    /// The family and arguments of a prior or a likelihood, or null after a problem with the call itself.
    /// </summary>
    public (Distribution Family, Expr[] Arguments)? Distribution(
        CallSyntax call,
        Context context,
        Func<NameSyntax, Expr>? column = null
    )
    {
        Expr[] arguments = [.. call.Arguments.Select(argument => Bind(argument, context, column))];
        var family = Distributions.Find(call.Name);
        if (family is null)
        {
            var known = Distributions.All.Select(d => d.Name);
            Fail(
                ErrorCode.BadCall,
                call.Place,
                $"There is no distribution '{call.Name}'.",
                Spelling.Suggest(call.Name, known, $"Use one of: {string.Join(", ", known)}.")
            );
        }
        else if (arguments.Length != family.Arguments.Length)
        {
            Fail(
                ErrorCode.BadCall,
                call.Place,
                $"{call.Name} has {arguments.Length} argument(s) here.",
                $"Write {family.Signature}."
            );
        }

        return family?.Arguments.Length == arguments.Length ? (family, arguments) : null;
    }

    public Expr Fail(ErrorCode code, Place place, string message, string remedy)
    {
        problems.Add(code, place, message, remedy);
        return StandIn;
    }

    private Expr Name(NameSyntax name, Func<NameSyntax, Expr>? column)
    {
        var known =
            name.IsQuoted ? null
            : name.Name == "t" ? Expr.Time
            : lookUp(name)
                ?? name.Name switch
                {
                    "pi" or "π" => Expr.Constant(Math.PI),
                    "inf" or "Inf" => Expr.Constant(double.PositiveInfinity),
                    _ => null,
                };
        return known
            ?? column?.Invoke(name)
            ?? (
                name.IsQuoted
                    ? Fail(
                        ErrorCode.Misplaced,
                        name.Place,
                        "Quoted text names a data column, and only observe lines can use those.",
                        "Put a value before the description, or remove the quotes."
                    )
                    : Fail(
                        ErrorCode.UnknownName,
                        name.Place,
                        $"'{name.Name}' is not declared.",
                        Spelling.Suggest(name.Name, names(), "Declare it with param, state or let.")
                    )
            );
    }

    private Expr Call(CallSyntax call, Context context, Func<NameSyntax, Expr>? column)
    {
        if (
            call.Arguments is [NumberSyntax { Value: 0 }]
            && lookUp(new(StateVariable.InitialName(call.Name), false, call.Place)) is { } initial
        )
        {
            return initial;
        }

        if (!Functions.TryGetValue(call.Name, out var function))
        {
            var remedy = names().Contains(call.Name)
                ? $"For a product write {call.Name} * (...). "
                    + $"A state needs no (t), and its past is lag({call.Name}, delay)."
                : Spelling.Suggest(
                    call.Name,
                    Functions.Keys,
                    $"The functions are: {string.Join(", ", Functions.Keys)}."
                );
            return Fail(ErrorCode.BadCall, call.Place, $"There is no function '{call.Name}'.", remedy);
        }

        var (op, count) = function;
        if (call.Arguments.Count != count && !(op is Op.Min or Op.Max && call.Arguments.Count > count))
        {
            return Fail(
                ErrorCode.BadCall,
                call.Place,
                $"{call.Name} has {call.Arguments.Count} argument(s) here.",
                $"Give it {count}."
            );
        }

        var inner = op is Op.Total or Op.Cumulative or Op.Lag
            ? new Context($"The inside of {call.Name}()", Context.Dynamic)
            : context;
        Expr[] a =
        [
            .. call.Arguments.Select(
                (argument, i) => Bind(argument, op == Op.Lag && i == 1 ? Context.Fixed("A delay") : inner, column)
            ),
        ];
        var result = op switch
        {
            Op.Lag => Expr.WrittenLag(a[0], a[1]),
            Op.New => Expr.New("", a[0]),
            Op.Min or Op.Max => a.Aggregate((left, right) => Expr.Apply(op, left, right)),
            _ => call.Name == "log10" ? Expr.Log(a[0]) / Math.Log(10) : Expr.Apply(op, a),
        };
        return Allowed(result, $"{call.Name}()", call.Place, context);
    }

    private Expr Allowed(Expr value, string subject, Place place, Context context)
    {
        var extra = value.Uses & ~context.Allowed;
        var (reason, remedy) = extra switch
        {
            Uses.Nothing => default,
            _ when extra.HasFlag(Uses.Integral) => (
                "sums over a row's period",
                "Use total() and cumulative() in observe lines, not inside one another."
            ),
            _ when extra.HasFlag(Uses.Column) => (
                "is known only for a data row or a finished draw",
                "Use columns in observe lines outside total(), and R0 in report lines."
            ),
            _ when extra.HasFlag(Uses.New) && !extra.HasFlag(Uses.State) => (
                "marks new infections",
                "Use new() in equations."
            ),
            _ => ("changes with time", "Use numbers and parameters here. A state's initial value is written S(0)."),
        };
        return reason is null
            ? value
            : Fail(ErrorCode.Misplaced, place, $"{context.What} cannot use {subject}, which {reason}.", remedy!);
    }
}
