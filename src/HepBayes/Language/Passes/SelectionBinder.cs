using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Gives square brackets their meaning. A selection that cannot be made throws.</summary>
internal sealed class SelectionBinder(Binder binder, GroupSet groups, List<string> warnings)
{
    private static readonly Context Range = new("A range", Uses.Nothing);

    /// <param name="subject">What is selected from, for messages.</param>
    /// <param name="band">The band that a column gives in the row at hand, if there is a row.</param>
    public Selection Bind(Shape shape, IReadOnlyList<Selector>? selectors, string subject, BandOfRow? band = null)
    {
        var (pins, ranged) = (new Dictionary<Group, int>(), new List<Group>());
        var isChosen = Enumerable.Repeat(true, shape.Size).ToArray();
        void Keep(ExprArray condition)
        {
            var cells = condition.Over(shape).Cells;
            for (var cell = 0; cell < cells.Length; cell++)
            {
                isChosen[cell] &= cells[cell] is { } holds && holds != Expr.Zero;
            }
        }

        Group Own(Group group, Place place) => shape.Has(group) ? group : throw Lacks(subject, shape, group, place);
        for (var position = 0; position < selectors?.Count; position++)
        {
            switch (selectors[position])
            {
                case LevelSelector word when WholeGroup(word) is { } group:
                    ranged.Add(Own(group, word.Place));
                    break;
                case LevelSelector word:
                    var inPlace = selectors.Count == shape.Groups.Count ? shape.Groups[position] : null;
                    var named = word.Group is null ? null : Own(groups.Get(word.Group), word.Group.Place);
                    var (held, level) = Level(word.Level, named is null ? shape : new([named]), inPlace, subject);
                    if (!pins.TryAdd(held, level))
                    {
                        throw new InputException(
                            ErrorCode.BadSelection,
                            word.Place,
                            $"These brackets choose two levels of {held}.",
                            "Choose one, or write a condition with or, and == for each level."
                        );
                    }

                    Keep(Levels(held, level, level));
                    break;
                case RangeSelector range:
                    var condition = Condition(range);
                    ranged.AddRange(condition.Shape.Groups.Select(group => Own(group, range.Place)));
                    Keep(condition);
                    break;
                case BandSelector column:
                    var banded = Own(groups.Get(column.Group), column.Place);
                    var (first, last) = band?.Invoke(banded, column.Column) ?? throw NoRow(column);
                    ranged.Add(banded);
                    Keep(Levels(banded, first, last));
                    break;
            }
        }

        return Array.IndexOf(isChosen, true) >= 0
            ? new(shape, pins, ranged, isChosen)
            : throw new InputException(
                ErrorCode.BadSelection,
                selectors![0].Place,
                $"These brackets choose no cell of {subject}.",
                $"A range tests each band's lower edge. {(ranged.Count > 0 ? ranged[0] : shape.Groups[0]).Suggest("")}"
            );
    }

    /// <summary>The groups that brackets speak of, when there is no array yet to look in.</summary>
    public IEnumerable<Group> Mentioned(Selector selector, string subject) =>
        selector switch
        {
            LevelSelector word when WholeGroup(word) is { } group => [group],
            LevelSelector { Group: { } name } => [groups.Get(name)],
            LevelSelector word => [Level(word.Level, new(groups.All), null, subject).Group],
            RangeSelector range => Condition(range).Shape.Groups,
            _ => throw NoRow((BandSelector)selector),
        };

    public Group? WholeGroup(Selector selector) =>
        selector is LevelSelector { IsQuoted: false } word ? groups.Find(word.Level.Text) : null;

    /// <summary>1 for the levels from the first to the last, and 0 for the others.</summary>
    public static ExprArray Levels(Group group, int first, int last) =>
        ExprArray.Of(new([group]), level => level >= first && level <= last ? Expr.One : Expr.Zero);

    public static InputException Lacks(string subject, Shape shape, Group group, Place place) =>
        new(
            ErrorCode.BadSelection,
            place,
            $"{subject} is not split by {group}.",
            shape.IsScalar
                ? $"It has no groups. Leave out {group}, or declare it with [{group}] after its name."
                : $"Its groups are: {shape}."
        );

    private static InputException NoRow(BandSelector selector) =>
        new(
            ErrorCode.Misplaced,
            selector.Place,
            $"'{selector.Group.Text} in {selector.Column.Text}' reads a column of data, and only observe lines can.",
            $"Write it in the observe line itself, or give the range: 15 <= {selector.Group.Text} < 50"
        );

    private (Group Group, int Level) Level(Word word, Shape shape, Group? inPlace, string subject)
    {
        var holders = shape.Groups.Where(group => group.Find(word.Text) is not null).ToList();
        if (holders.Count == 1 || holders.Contains(inPlace!))
        {
            var group = holders.Count == 1 ? holders[0] : inPlace!;
            return (group, group.Find(word.Text)!.Value);
        }

        if (holders.Count > 1)
        {
            throw new InputException(
                ErrorCode.BadSelection,
                word.Place,
                $"'{word.Text}' is a level of both {holders[0]} and {holders[1]}.",
                $"Name the group, as in [{holders[0]} = {word.Text}]."
            );
        }

        if (groups.All.FirstOrDefault(g => !shape.Has(g) && g.Find(word.Text) is not null) is { } other)
        {
            throw Lacks(subject, shape, other, word.Place);
        }

        var known = shape.Groups.Where(g => g.Edges is null).SelectMany(g => g.Levels);
        var lists = string.Join(' ', shape.Groups.Select(group => group.Suggest("")));
        throw new InputException(
            ErrorCode.UnknownLevel,
            word.Place,
            shape.IsScalar
                ? $"'{word.Text}' is neither a group nor a level of {subject}."
                : $"'{word.Text}' is not a level of {string.Join(" or ", shape.Groups)}.",
            Spelling.Suggest(
                word.Text,
                known.Concat(groups.All.Select(group => group.Name)),
                shape.IsScalar ? "Declare the group with group, or use round brackets for arithmetic." : lists
            )
        );
    }

    private ExprArray Condition(RangeSelector range)
    {
        var condition = binder.BindArray(range.Condition, Range);
        if (!condition.Uses.Equals(Uses.Nothing))
        {
            return Expr.One;
        }

        if (condition.Shape.Groups is [{ Edges: not null } group])
        {
            WarnOfCut(range, group, condition);
        }

        return condition;
    }

    /// <summary>
    /// A range takes or leaves a band whole, by its lower edge, though its last year may lie outside.
    /// </summary>
    private void WarnOfCut(RangeSelector range, Group group, ExprArray condition)
    {
        var lastYears = ExprArray.Of(condition.Shape, level =>
            Math.Max(group.Edges![level], Math.Min(group.EndOf(level) - 1, double.MaxValue))
        );
        var atEnd = binder.BindArray(range.Condition, Range with { Local = new(group.Name, lastYears) });
        var differs = atEnd.Over(condition.Shape).Cells.Zip(condition.Cells, (end, start) => end != start).ToList();
        if (differs.IndexOf(true) is >= 0 and var cut && !IsEquality(range.Condition))
        {
            var warning =
                $"{range.Place}: this range cuts the band {group.Label(cut)} of {group}, which is "
                + $"{(condition.Cells[cut] == Expr.Zero ? "left out" : "taken")} whole, by its lower edge. "
                + "End the range on the edge of a band, or add that edge to the group.";
            warnings.AddRange(warnings.Contains(warning) ? [] : [warning]);
        }
    }

    private static bool IsEquality(ExprSyntax term) =>
        term is OperatorSyntax test
        && (test.Op == Op.Equal || (test.Op is Op.Or or Op.And or Op.Not && test.Operands.Any(IsEquality)));
}

/// <summary>The first and last level of the band that a column holds in the row being observed.</summary>
internal delegate (int First, int Last) BandOfRow(Group group, Word column);
