using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Expressions to evaluate on a solution, once for each row. States and <c>t</c> are read at the row's label,
/// <c>total</c> runs over its period, and <c>cumulative</c> from the start to its end.
/// </summary>
/// <param name="Columns">The names of the rows' values.</param>
internal sealed record Readout(
    IReadOnlyList<Expr> Values,
    IReadOnlyList<Period> Rows,
    IReadOnlyList<string>? Columns = null
)
{
    public int Size => Values.Count * Rows.Count;

    public static Readout At(IReadOnlyList<Expr> values, IEnumerable<double> times) =>
        new(values, [.. times.Select(Period.Instant)]);

    public static Readout Of(Series series, params Expr[] values) => new(values, series.Rows, series.Table.Columns);
}
