using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Gives written expressions their meaning. After a problem it returns a stand-in and goes on.</summary>
/// <param name="lookUp">The meaning of a declared name, or null.</param>
internal sealed partial class Binder(
    Func<NameSyntax, ExprArray?> lookUp,
    Func<IEnumerable<string>> names,
    GroupSet groups,
    ProblemList problems,
    DateReader dates
)
{
    private int depth;

    /// <summary>
    /// Stands for whatever could not be bound. It is allowed everywhere, so it causes no second error.
    /// </summary>
    public static Expr StandIn { get; } = Expr.Parameter("?");

    public SelectionBinder Selections => new(this, groups, dates.Warnings);

    /// <summary>A value that must have no groups.</summary>
    public Expr Bind(ExprSyntax term, Context context) => Bind(term, context, Selection.All(Shape.Scalar))[0];

    /// <summary>A value with whatever groups it carries.</summary>
    public ExprArray BindArray(ExprSyntax term, Context context)
    {
        ExprArray[] All(IEnumerable<ExprSyntax> terms) => [.. terms.Select(operand => BindArray(operand, context))];
        var bound =
            ++depth > 2 * ModelLimits.ExpressionDepth
                ? null
                : term switch
                {
                    NumberSyntax number => Expr.Constant(number.Value),
                    DatedTerm dated => BindArray(dates.Choose(dated), context),
                    DateSyntax date => problems.Try(() => Expr.Constant(dates.TimeOf(date))) ?? StandIn,
                    NameSyntax name => Allowed(
                        InputsRead(Name(name, context), name, context),
                        $"'{name.Name}'",
                        term.Place,
                        context
                    ),
                    SelectSyntax selected => Select(selected, context),
                    CallSyntax call => Call(call, context),
                    OperatorSyntax { Op: Op.Add } sum => Add(All(sum.Operands), sum.Place),
                    OperatorSyntax { Op: Op.Impulse } impulse => Impulse(impulse, context),
                    OperatorSyntax other => LevelTest(other)
                        ?? Combine(All(other.Operands), other.Place, operands => Expr.Apply(other.Op, operands)),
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
    public (Distribution Family, ExprArray[] Arguments)? Distribution(CallSyntax call, Context context)
    {
        ExprArray[] arguments = [.. call.Arguments.Select(argument => BindArray(argument, context))];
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

    private ExprArray InputsRead(ExprArray value, NameSyntax name, Context context) =>
        context.InputsAt is { } time && name.Name != "t" && value.Uses.HasFlag(Uses.Time)
            ? problems.Try(() =>
                value.Changed(cells => cells.Rewrite(e => e == Expr.Time ? Expr.Constant(time()) : null))
            ) ?? StandIn
            : value;

    private ExprArray Name(NameSyntax name, Context context)
    {
        var known =
            name.IsQuoted ? null
            : name.Name == "t" ? Expr.Time
            : name.Name == context.Local?.Name ? context.Local.Value
            : groups.Find(name.Name) is { } group ? Edges(group, name.Place)
            : lookUp(name)
                ?? name.Name switch
                {
                    "pi" or "π" => (ExprArray)Expr.Constant(Math.PI),
                    "inf" or "Inf" => Expr.Constant(double.PositiveInfinity),
                    _ => null,
                };
        return known
            ?? (
                context.Column is { } column ? column(name)
                : name.IsQuoted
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

    private ExprArray Call(CallSyntax call, Context context)
    {
        if (
            call.Arguments is [NumberSyntax { Value: 0 }]
            && lookUp(new(StateVariable.InitialName(call.Name), false, call.Place)) is { } initial
        )
        {
            return initial;
        }

        if (call.Name is "sum" or "mix")
        {
            return call.Name == "sum" ? Sum(call, context) : Mix(call, context);
        }

        if (!Function.All.TryGetValue(call.Name, out var function))
        {
            string[] known = [.. Function.All.Keys, "sum", "mix"];
            var remedy = names().Contains(call.Name)
                ? $"For a product write {call.Name} * (...). "
                    + $"A state needs no (t), and its past is lag({call.Name}, delay)."
                : Spelling.Suggest(call.Name, known, $"The functions are: {string.Join(", ", known)}.");
            return Fail(ErrorCode.BadCall, call.Place, $"There is no function '{call.Name}'.", remedy);
        }

        if (
            call.Arguments.Count < function.Arguments
            || (call.Arguments.Count > function.Arguments && !function.TakesMore)
        )
        {
            return WrongCount(call, $"Give it {function.Arguments}.");
        }

        var inner = call.Name is "total" or "cumulative" or "lag"
            ? context with
            {
                What = $"The inside of {call.Name}()",
                Allowed = Context.Dynamic | (call.Name == "lag" ? 0 : Uses.Impulse),
            }
            : context;
        var delay = context with { What = "A delay", Allowed = Uses.Parameter };
        ExprArray[] arguments =
        [
            .. call.Arguments.Select(
                (argument, i) => BindArray(argument, call.Name == "lag" && i == 1 ? delay : inner)
            ),
        ];
        if (call.Name is "total" or "cumulative" && !arguments[0].Values.All(Impulses.AreLinearIn))
        {
            return Fail(
                ErrorCode.Misplaced,
                call.Place,
                $"Inside {call.Name}() a pulse can only be added and scaled.",
                $"Take {call.Name}() of the pulse first."
            );
        }

        return Allowed(Combine(arguments, call.Place, function.Apply), $"{call.Name}()", call.Place, context);
    }

    private ExprArray Impulse(OperatorSyntax impulse, Context context)
    {
        var ofTime = context with { What = "The time of a pulse", Allowed = Uses.Parameter };
        ExprArray[] times = [.. impulse.Operands.Select(time => BindArray(time, ofTime))];
        return Combine(times, impulse.Place, operands => Expr.Apply(Op.Impulse, operands));
    }

    private Expr WrongCount(CallSyntax call, string remedy) =>
        Fail(ErrorCode.BadCall, call.Place, $"{call.Name} has {call.Arguments.Count} argument(s) here.", remedy);

    private ExprArray Allowed(ExprArray value, string subject, Place place, Context context)
    {
        var extra = value.Uses & ~context.Allowed;
        var (reason, remedy) = extra switch
        {
            Uses.Nothing => default,
            _ when context.Allowed == Uses.Nothing && value.Cells[0] != StandIn => (
                "is not a fixed number",
                "Compare a group with numbers, as in [15 <= age < 50]. For any other condition, multiply by it."
            ),
            _ when context.Allowed == Uses.Nothing => default,
            _ when extra.HasFlag(Uses.Integral) => (
                "sums over a row's period",
                "Use total() and cumulative() in observe lines, not inside one another."
            ),
            _ when extra.HasFlag(Uses.Impulse) => (
                "happens in an instant and has no rate",
                "Count a pulse with total() or cumulative() in an observe line, or write out its amount."
            ),
            _ when extra.HasFlag(Uses.Column) => (
                "is known only for a data row or a finished draw",
                "Use columns in observe lines outside total(), and R0 in report lines."
            ),
            _ when extra.HasFlag(Uses.New) && !extra.HasFlag(Uses.State) => (
                "marks new infections",
                "Use new() in equations."
            ),
            Uses.Time when subject != "'t'" => (
                "changes with time",
                "Use numbers and parameters here. An initial value can read a table if a start line says when."
            ),
            _ => ("changes with time", "Use numbers and parameters here. A state's initial value is written S(0)."),
        };
        return reason is null
            ? value
            : Fail(ErrorCode.Misplaced, place, $"{context.What} cannot use {subject}, which {reason}.", remedy!);
    }
}
