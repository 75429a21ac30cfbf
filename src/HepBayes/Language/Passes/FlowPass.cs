using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>The flows from one state of a statement, one for each cell that it repeats over.</summary>
/// <param name="From">The source of each, by its full name, or null for births.</param>
/// <param name="Pins">The level of each group in which the statement names one cell.</param>
internal sealed record FlowCells(
    Selection Cells,
    IReadOnlyDictionary<Group, int> Pins,
    string[]? From,
    string[]? To,
    Expr[] Rates
);

/// <summary>Repeats flows over cells, and writes the flows of ageing.</summary>
internal sealed class FlowPass(Scope scope)
{
    private const string Each = "each";
    private const double DaysInYear = 365.25;

    private readonly Dictionary<FlowStatement, List<FlowCells>> bound = new(ReferenceEqualityComparer.Instance);

    public List<Flow> Written()
    {
        var flows = new List<Flow>();
        foreach (var s in scope.Statements.OfType<FlowStatement>())
        {
            var name =
                s.IsNamed ? s.Subject.Text
                : s.IsInfection ? $"into_{s.To!.Text}"
                : null;
            foreach (var part in Bound(s))
            {
                flows.AddRange(
                    part.Rates.Unmarked()
                        .Select(
                            (rate, i) =>
                                new Flow(name, part.From?[i], part.To?[i], rate, s.IsInfection)
                                {
                                    Element = part.Cells.Shape.ElementOf(name ?? "", part.Cells.Cells[i]),
                                    Place = s.Place,
                                    RateText = s.RateText,
                                }
                        )
                );
            }
        }

        return flows;
    }

    /// <summary>From each band to the next, at the rate 1 / width or yearly, for every state with the group.</summary>
    public IEnumerable<Flow> Ageing(TimeUnit? unit)
    {
        var year = unit switch
        {
            TimeUnit.Days => DaysInYear,
            TimeUnit.Weeks => DaysInYear / 7,
            TimeUnit.Months => 12,
            _ => 1,
        };
        foreach (var s in scope.Latest<AgeingStatement>(s => s.Subject.Text, "The ageing of"))
        {
            if (scope.Problems.Try(() => Banded(s.Subject)) is not { } group)
            {
                continue;
            }

            if (s.IsYearly && group.Edges!.Zip(group.Edges!.Skip(1)).Any(band => band.Second - band.First != 1))
            {
                scope.Problems.Add(
                    ErrorCode.Misplaced,
                    s.Place,
                    $"Yearly ageing moves on by one band, and the bands of {group.Name} are not one year wide.",
                    $"Leave out yearly, or write group {group.Name} = 0 to 80."
                );
            }

            foreach (var (source, target) in Steps(group))
            {
                var level = source.Level(group)!.Value;
                var pace = s.IsYearly ? Pulses.NewYear : 1 / (year * (group.EndOf(level) - group.Edges![level]));
                var rate = pace * Expr.State(source.Name);
                yield return new(null, source.Name, target.Name, rate, false)
                {
                    Element = source with { Array = "" },
                    Ageing = group,
                    Place = s.Place,
                };
            }
        }
    }

    /// <summary>Each cell of a state that has a group, but those of its last band, with the cell one band on.</summary>
    public IEnumerable<(Element From, Element To)> Steps(Group group) =>
        scope
            .Declarations.All.OfType<StateStatement>()
            .Select(state => new Element(state.Subject.Text, scope.Shapes.Of(state.Subject.Text), 0))
            .Where(state => state.Shape.Has(group))
            .SelectMany(state => Enumerable.Range(0, state.Shape.Size).Select(cell => state with { Cell = cell }))
            .Where(cell => cell.Level(group) + 1 < group.Count)
            .Select(cell => (cell, cell with { Cell = cell.Cell + cell.Shape.Stride(group) }));

    /// <summary>
    /// What the name of some flows stands for: their sum in each cell, which is 0 where none of them runs.
    /// </summary>
    public ExprArray Total(IEnumerable<FlowStatement> statements)
    {
        var parts = statements.SelectMany(Bound).ToList();
        if (parts.Count == 0)
        {
            return Binder.StandIn;
        }

        static Shape Full(FlowCells part) => part.Cells.Shape.With(new(part.Pins.Keys));
        bool IsKept(Group group) =>
            parts.TrueForAll(part => Full(part).Has(group))
            && !parts.TrueForAll(part => part.Pins.TryGetValue(group, out var pin) && pin == parts[0].Pins[group]);
        var shape = new Shape(Full(parts[0]).Groups.Where(IsKept));
        var terms = parts
            .SelectMany(part =>
            {
                var targets = shape.CellsUnder(part.Cells.Shape, part.Pins);
                return part.Cells.Cells.Select(cell => targets[cell]).Zip(part.Rates);
            })
            .ToLookup(term => term.First, term => term.Second);
        return ExprArray.Of(shape, cell => Expr.Sum(terms[cell]));
    }

    /// <summary>
    /// Repeats <c>sources -> target = value</c> over the cells of its two ends. A source that cannot be bound is left
    /// out, after its problem.
    /// </summary>
    public List<FlowCells> Repeat(
        IReadOnlyList<Reference> sources,
        Reference? target,
        ExprSyntax value,
        Context context
    )
    {
        var parts = new List<FlowCells>();
        var to = target is null ? null : scope.Shapes.OfState(target);
        foreach (var source in sources.DefaultIfEmpty())
        {
            var from = source is null ? null : scope.Shapes.OfState(source);
            var hasEach = source is not null && (sources.Count > 1 || scope.Declarations[Each] is []);
            var each = hasEach ? scope.Meaning(new(source!.Text, false, source.Place)) ?? Binder.StandIn : null;
            var rate = scope.Binder.BindArray(value, context with { Local = each is null ? null : new(Each, each) });
            if (
                (source is null || from is not null)
                && (target is null || to is not null)
                && scope.Problems.Try(() => Meet(from, to, (source ?? target)!.Place)) is { } cells
            )
            {
                var pins = (to?.Pins ?? from!.Pins).Concat(from?.Pins ?? to!.Pins).Where(pin => IsHeld(cells, pin));
                parts.Add(
                    new(
                        cells,
                        pins.GroupBy(pin => pin.Key).ToDictionary(alike => alike.Key, alike => alike.Last().Value),
                        Names(source, from, cells),
                        Names(target, to, cells),
                        scope.Binder.Fit(rate, cells, value.Place)
                    )
                );
            }
        }

        return parts;

        static bool IsHeld(Selection cells, KeyValuePair<Group, int> pin) =>
            !cells.Shape.Has(pin.Key) || cells.Pins.ContainsKey(pin.Key);
    }

    /// <summary>A group of bands, by its name.</summary>
    public Group Banded(Word name) =>
        scope.Groups.Get(name) is { Edges: not null } group && (group.Count == 1 || Steps(group).Any())
            ? group
            : throw new InputException(
                ErrorCode.Misplaced,
                name.Place,
                $"Ageing moves states through bands, and no state has bands of {name.Text}.",
                $"Give the group its lower edges, as in group {name.Text} = 0, 1, 5, 15, and split by it."
            );

    /// <summary>
    /// The cells that a flow repeats over. They have the source's groups, so a target without brackets is the source's
    /// own cell. Where the source is one level and the target a range, they run over that range.
    /// </summary>
    private static Selection Meet(Selection? from, Selection? to, Place place)
    {
        var shape = GroupSet.Limited((from?.Shape ?? Shape.Scalar).With(to?.Kept ?? Shape.Scalar), place);
        var held = from?.Pins.Where(pin => to?.Ranged.Contains(pin.Key) != true).ToDictionary() ?? [];
        var isChosen = Enumerable.Repeat(true, shape.Size).ToArray();
        foreach (var end in new[] { from, to }.OfType<Selection>())
        {
            var cells = end.Shape.CellsUnder(shape, end.Pins);
            for (var cell = 0; cell < cells.Length; cell++)
            {
                isChosen[cell] &= end.IsChosen[cells[cell]] && held.All(pin => shape.Level(cell, pin.Key) == pin.Value);
            }
        }

        return Array.IndexOf(isChosen, true) >= 0
            ? new(shape, held, [], isChosen)
            : throw new InputException(
                ErrorCode.BadSelection,
                place,
                "The two ends of this flow have no cell in common.",
                "A flow stays in its cell unless an end names one level, as in S[age < 5] -> S[age = 5]."
            );
    }

    private static string[]? Names(Reference? state, Selection? end, Selection cells)
    {
        var own = end?.Shape.CellsUnder(cells.Shape, end.Pins);
        return own is null ? null : Array.ConvertAll(cells.Cells, cell => end!.Shape.NameOf(state!.Text, own[cell]));
    }

    private List<FlowCells> Bound(FlowStatement s) =>
        bound.TryGetValue(s, out var parts) ? parts : bound[s] = Repeat(s.From, s.To, s.Rate, Context.Rate);
}
