using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>
/// Carries a table from its own bands to a group's, taking people to be spread evenly within each band. Counts are
/// shared out and added up; rates are repeated and averaged.
/// </summary>
internal sealed class Regrouping
{
    private readonly Group target;
    private readonly List<(int Source, double Weight)>[] weights;

    /// <param name="labels">The table's labels in this group.</param>
    public Regrouping(Group target, IEnumerable<Word> labels, bool areCounts, bool missingIsZero)
    {
        this.target = target;
        var bands = labels
            .DistinctBy(label => label.Text)
            .Where(label => !TotalNames.Has(label.Text))
            .Select(label => (Label: label, Band: AgeBand.Parse(label.Text) ?? throw InputCells.NoLevel(label, target)))
            .OrderBy(one => one.Band.Lower)
            .ToList();
        var edges = GroupSet.Edges(bands, isListed: true);
        Source = new Group(target.Name, target.Rank, Array.ConvertAll(edges, Group.EdgeName), edges, target.Place);
        Source.WithLastNamed(bands[^1].Label.Text);
        double End(int band) =>
            band + 1 < edges.Length ? edges[band + 1] : bands[^1].Band.End ?? double.PositiveInfinity;

        weights = new List<(int, double)>[target.Count];
        for (var level = 0; level < target.Count; level++)
        {
            var (lower, upper) = (target.Edges![level], target.EndOf(level));
            if (!missingIsZero && (lower < edges[0] || upper > End(edges.Length - 1)))
            {
                throw new InputException(
                    ErrorCode.MissingCell,
                    bands[lower < edges[0] ? 0 : ^1].Label.Place,
                    $"The table's bands do not cover the band {target.Label(level)} of {target}.",
                    "Add what is missing, or if it is 0, add `missing zero` to the table line."
                );
            }

            weights[level] = [];
            foreach (
                var band in Enumerable.Range(0, edges.Length).Where(band => edges[band] < upper && End(band) > lower)
            )
            {
                var overlap = Math.Min(upper, End(band)) - Math.Max(lower, edges[band]);
                var (from, to) = areCounts ? (edges[band], End(band)) : (lower, upper);
                var isWhole = Math.Max(lower, edges[band]) == from && Math.Min(upper, End(band)) == to;
                weights[level]
                    .Add(
                        (
                            band,
                            isWhole ? 1
                            : double.IsFinite(to) ? overlap / (to - from)
                            : throw OpenBand(bands[band].Label, level, areCounts)
                        )
                    );
            }
        }
    }

    /// <summary>The table's own bands.</summary>
    public Group Source { get; }

    public ExprArray Apply(ExprArray values)
    {
        var shape = values.Shape.Without([Source]).With(new([target]));
        return ExprArray.Of(shape, cell =>
            Expr.Sum(
                weights[shape.Level(cell, target)]
                    .Select(term =>
                        term.Weight
                        * values.Cells[
                            values.Shape.Cell(group => group == Source ? term.Source : shape.Level(cell, group))
                        ]!
                    )
            )
        );
    }

    private InputException OpenBand(Word label, int level, bool areCounts) =>
        new(
            ErrorCode.CutBand,
            label.Place,
            areCounts
                ? $"The open band {label.Text} cannot be shared out among the bands of {target}."
                : $"The rate for {label.Text} cannot be averaged over {target.Label(level)}, which has no end.",
            areCounts
                ? $"Let {target} end with that band, or sooner."
                : $"Let the last band of {target} begin at {Source.Levels[^1]} or later, past any closed band."
        );
}
