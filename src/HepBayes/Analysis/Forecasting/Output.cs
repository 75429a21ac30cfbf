using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>Something that an analysis reports: a state, R0, a component or any expression.</summary>
internal sealed record Output(string Name, Expr Value)
{
    /// <summary>About the way it was written.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool ChangesWithTime => Value.Has(Uses.State | Uses.Time | Uses.Lag | Uses.Integral);

    public static Output[] States(Model model) =>
        [.. model.States.Select(state => new Output(state.Name, state.Symbol))];

    /// <summary>The states, with those that have groups summed over them, as <c>sum(C)</c>.</summary>
    public static Output[] StateTotals(Model model) =>
        [
            .. model
                .States.GroupBy(state => state.Element is { } cell ? $"sum({cell.Array})" : state.Name)
                .Select(cells => new Output(cells.Key, Expr.Sum(cells.Select(state => state.Symbol)))),
        ];

    /// <summary>
    /// Expressions to follow along a solution, with one output for each cell of any groups. Repeats are dropped.
    /// </summary>
    public static Output[] ParseExtra(Model model, IEnumerable<string> texts) =>
        [
            .. texts
                .SelectMany(text => ParseCells(model, text))
                .Select(one => one.WithoutR0())
                .DistinctBy(one => one.Name),
        ];

    /// <summary>An expression, which may use R0, as one output for each cell of any groups.</summary>
    public static IEnumerable<Output> ParseCells(Model model, string text)
    {
        text = text.Trim();
        var warnings = new List<string>();
        var array = StudyLoader.ParseArray(model, text, Setting.Expressions, warnings);
        var stem = array.Shape.Groups.Count == 0 || model.Arrays.ContainsKey(text) ? text : $"({text})";
        return array.Present.Select(
            (cell, i) =>
                new Output(array.Shape.NameOf(stem, cell), array.Cells[cell]!)
                {
                    Warnings = i == 0 ? warnings : [],
                }.Checked()
        );
    }

    private Output Checked() =>
        Value.Has(Uses.Impulse)
            ? throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.Expressions.Place,
                $"'{Name}' uses a pulse, which happens in an instant and has no rate.",
                "Count it with total() or cumulative()."
            )
        : ChangesWithTime ? WithoutR0()
        : this;

    private Output WithoutR0() =>
        Value.Find(Op.Column) is not [var derived, ..]
            ? this
            : throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.Expressions.Place,
                $"'{Name}' uses {derived.Name}, "
                    + "which has one value for a whole solution and cannot be followed over time.",
                "Write it in states and parameters. "
                    + "hepbayes forecast gives the effective reproduction number over time."
            );
}
