using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>The part of binding that gains, loses or rearranges groups.</summary>
internal sealed partial class Binder
{
    /// <summary>
    /// The right side of a statement, for each chosen cell of its left side, in the order of
    /// <see cref="Selection.Cells"/>.
    /// </summary>
    /// <param name="written">The groups in the order that a list of values follows, if not that of results.</param>
    public Expr[] Bind(ExprSyntax term, Context context, Selection left, IReadOnlyList<Group>? written = null) =>
        term is ListSyntax list
            ? problems.Try(() => Listed(list, context, left, written ?? left.Shape.Groups)) ?? StandIns(left)
            : Fit(BindArray(term, context), left, term.Place);

    /// <summary>A bound value for each chosen cell. A group that the cells lack is a forgotten sum.</summary>
    public Expr[] Fit(ExprArray value, Selection left, Place place, bool isObserved = false)
    {
        var pins = new Dictionary<Group, int>();
        var extra = value.Shape.Groups.Where(group => !left.Shape.Has(group)).ToList();
        foreach (var group in extra)
        {
            if (value.Present.Select(cell => value.Shape.Level(cell, group)).Distinct().Take(2).ToList() is [var only])
            {
                pins[group] = only;
            }
        }

        if (extra.Except(pins.Keys).ToList() is [var first, ..] leftOver)
        {
            var names = string.Join(", ", leftOver);
            Fail(
                ErrorCode.GroupLeftOver,
                place,
                $"This has a value for each {string.Join(" and ", leftOver)}, but only one is wanted here.",
                first.Origin is not null
                    ? "Multiply by a matrix with mix(matrix, value), which sums over its from side."
                    : $"Add them up with sum(... over {names}), choose one with [{first} = {first.Levels[0]}], "
                        + (
                            isObserved
                                ? $"or give the table a column named {first}."
                                : $"or give the left side [{names}]."
                        )
            );
            return StandIns(left);
        }

        var cells = value.Over(left.Shape, pins).Cells;
        foreach (var absent in left.Cells.Where(cell => cells[cell] is null).Take(1))
        {
            Fail(
                ErrorCode.BadSelection,
                place,
                $"A range leaves this without a value for {left.Shape.Describe(absent)}.",
                "Put the range on the left side, add it up with sum(), or write if(condition, value, 0)."
            );
        }

        return Array.ConvertAll(left.Cells, cell => cells[cell] ?? StandIn);
    }

    private static Expr[] StandIns(Selection left) => Array.ConvertAll(left.Cells, _ => StandIn);

    private static string Subject(ExprSyntax term) =>
        term switch
        {
            NameSyntax name => name.Name,
            CallSyntax { Arguments: [NumberSyntax { Value: 0 }] } initial => $"{initial.Name}(0)",
            _ => "This value",
        };

    private Expr[] Listed(ListSyntax list, Context context, Selection left, IReadOnlyList<Group> written)
    {
        if (left.Shape.IsScalar)
        {
            throw new InputException(
                ErrorCode.BadSyntax,
                list.Comma,
                "Expected the end of the statement, but found ','.",
                "Write numbers with a decimal point and no separators. A list of values needs a group, as in q[age]."
            );
        }

        if (list.Items.Count != left.Cells.Length)
        {
            throw new InputException(
                ErrorCode.BadValue,
                list.Place,
                $"This lists {list.Items.Count} values for {left.Cells.Length} cell(s).",
                $"List one for each {string.Join(" and ", written)}, or give one value for all."
            );
        }

        int Position(int cell) =>
            written.Aggregate(0, (at, group) => (at * group.Count) + left.Shape.Level(cell, group));
        var values = left.Cells.OrderBy(Position).Zip(list.Items).ToDictionary();
        return Array.ConvertAll(left.Cells, cell => Bind(values[cell], context));
    }

    /// <summary>
    /// A step that may throw. Its problem is not told if it follows from an earlier one in its operand.
    /// </summary>
    private ExprArray Attempt(ExprArray operand, Func<ExprArray> step) =>
        problems.Count > 0 && operand.Values.Find(Op.Parameter).Contains(StandIn)
            ? StandIn
            : problems.Try(step) ?? StandIn;

    private ExprArray Select(SelectSyntax term, Context context)
    {
        var value = BindArray(term.Value, context);
        if (context.Column is null && value.Cells is [{ Op: Op.Column } derived] && term.Value is NameSyntax)
        {
            value = Attempt(value, () => ByLevel(derived.Name, term.Selectors));
        }

        return Attempt(value, () =>
            Selections.Bind(value.Shape, term.Selectors, Subject(term.Value), context.Band).Pick(value) is var picked
            && picked.Present.Any()
                ? picked
                : throw NoCommonCell(term.Place)
        );
    }

    /// <summary>
    /// R0 for each level of the groups in its brackets. Whether the model has those is found with R0 itself.
    /// </summary>
    private ExprArray ByLevel(string name, IReadOnlyList<Selector> selectors)
    {
        var shape = new Shape(selectors.SelectMany(selector => Selections.Mentioned(selector, name)));
        return ExprArray.Of(shape, cell => Expr.Column(shape.NameOf(name, cell)));
    }

    private ExprArray Sum(CallSyntax call, Context context)
    {
        if (call.Arguments is not [var term])
        {
            return WrongCount(call, "Write sum(x) or sum(x over age). Add several values with +.");
        }

        var value = BindArray(term, context);
        Group Own(Data.Word name) =>
            groups.Get(name) is var group && value.Shape.Has(group)
                ? group
                : throw SelectionBinder.Lacks(Subject(term), value.Shape, group, name.Place);
        return Attempt(value, () => value.Sum(call.Over is null ? value.Shape.Groups : [.. call.Over.Select(Own)]));
    }

    private ExprArray Mix(CallSyntax call, Context context)
    {
        if (call.Arguments.Count != 2)
        {
            return WrongCount(call, "Write mix(matrix, value).");
        }

        var (matrix, value) = (BindArray(call.Arguments[0], context), BindArray(call.Arguments[1], context));
        var sides = matrix.Shape.Groups.Where(group => group.Origin is not null).ToDictionary(group => group.Origin!);
        return Attempt(matrix, () =>
            sides.Count > 0 && !sides.Values.Any(value.Shape.Has)
                ? Combine([matrix, value.Renamed(sides)], call.Place, a => a[0] * a[1]).Sum(sides.Values)
                : throw new InputException(
                    ErrorCode.BadCall,
                    call.Place,
                    "mix needs a matrix first, and then a value that is not one.",
                    "Declare the matrix with a from side, as in contacts[age, from age], and write mix(contacts, "
                        + "I / N)."
                )
        );
    }

    /// <summary><c>sex == female</c>, or null if the operands are not a group and one of its named levels.</summary>
    private ExprArray? LevelTest(OperatorSyntax test)
    {
        if (test is not { Op: Op.Equal, Operands: [NameSyntax left, NameSyntax right] })
        {
            return null;
        }

        Group? Named(NameSyntax name) => !name.IsQuoted && groups.Find(name.Name) is { Edges: null } g ? g : null;
        var (group, level) = Named(left) is null ? (Named(right), left) : (Named(left), right);
        if (group is null)
        {
            return null;
        }

        if (Named(level) is { } other && (other.Origin ?? other) == (group.Origin ?? group))
        {
            var both = new Shape([group, other]);
            return ExprArray.Of(both, cell => both.Level(cell, group) == both.Level(cell, other) ? 1 : 0);
        }

        return group.Find(level.Name) is { } found
            ? SelectionBinder.Levels(group, found, found)
            : Fail(
                ErrorCode.UnknownLevel,
                level.Place,
                $"'{level.Name}' is not a level of {group}.",
                group.Suggest(level.Name)
            );
    }

    private ExprArray Edges(Group group, Place place) =>
        group.Edges is { } edges
            ? ExprArray.Of(new([group]), level => edges[level])
            : Fail(
                ErrorCode.Misplaced,
                place,
                $"The levels of {group} are names, so it is not a number.",
                $"Test it, as in if({group} == {CellName(group.Levels[0])}, 1, 0), or use a parameter x[{group}]."
            );

    private static string CellName(string level) => level.All(char.IsLetter) ? level : $"\"{level}\"";

    private ExprArray Combine(ExprArray[] operands, Place place, Func<Expr[], Expr> operation)
    {
        if (Array.TrueForAll(operands, operand => operand.Shape.IsScalar))
        {
            return operation(Array.ConvertAll(operands, operand => operand.Cells[0]!));
        }

        var shape = GroupSet.Limited(operands.Aggregate(Shape.Scalar, (all, one) => all.With(one.Shape)), place);
        var result = ExprArray.Combine(shape, operands, operation);
        return result.Present.Any() ? result : problems.Try<ExprArray>(() => throw NoCommonCell(place)) ?? StandIn;
    }

    /// <summary>Terms with different ranges would silently lose the cells that only one of them has.</summary>
    private ExprArray Add(ExprArray[] terms, Place place)
    {
        var sum = Combine(terms, place, Expr.Sum);
        var loses =
            !sum.Shape.IsScalar
            && terms.Any(term => term.IsPartial && term.Over(sum.Shape).Present.Count() > sum.Present.Count());
        return !loses
            ? sum
            : Fail(
                ErrorCode.BadSelection,
                place,
                "The terms of this sum have different ranges.",
                "Give them one range, or add up each with its own sum()."
            );
    }

    private static InputException NoCommonCell(Place place) =>
        new(
            ErrorCode.BadSelection,
            place,
            "The ranges here have no cell in common.",
            "Values meet cell by cell. Add up each with its own sum() first."
        );
}
