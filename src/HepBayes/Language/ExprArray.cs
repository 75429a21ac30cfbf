using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>An expression for each cell of a shape. A cell is null where a range has left it out.</summary>
internal sealed record ExprArray(Shape Shape, Expr?[] Cells)
{
    /// <summary>The cells that a range has not left out.</summary>
    public IEnumerable<int> Present => Enumerable.Range(0, Cells.Length).Where(cell => Cells[cell] is not null);

    public IEnumerable<Expr> Values => Cells.OfType<Expr>();

    public bool IsPartial => Array.IndexOf(Cells, null) >= 0;

    public Uses Uses => Cells.Aggregate(Uses.Nothing, (uses, cell) => uses | (cell?.Uses ?? Uses.Nothing));

    public int Depth => Cells.Max(cell => cell?.Depth ?? 0);

    public static implicit operator ExprArray(Expr value) => new(Shape.Scalar, [value]);

    public static ExprArray Of(Shape shape, Func<int, Expr?> cell) =>
        new(shape, [.. Enumerable.Range(0, shape.Size).Select(cell)]);

    /// <summary>An operation cell by cell, over all the operands' groups, wherever every operand has a value.</summary>
    public static ExprArray Combine(Shape shape, IReadOnlyList<ExprArray> operands, Func<Expr[], Expr> operation)
    {
        var spread = operands.Select(operand => operand.Over(shape).Cells).ToArray();
        return Of(shape, cell =>
        {
            var values = Array.ConvertAll(spread, cells => cells[cell]!);
            return Array.IndexOf(values, null) >= 0 ? null : operation(values);
        });
    }

    /// <summary>The same values, repeated over the further groups of a shape.</summary>
    /// <param name="pins">The level to read in each group that the shape lacks.</param>
    public ExprArray Over(Shape shape, IReadOnlyDictionary<Group, int>? pins = null) =>
        shape.Equals(Shape) && pins is null
            ? this
            : new(shape, Array.ConvertAll(Shape.CellsUnder(shape, pins), cell => Cells[cell]));

    public ExprArray Sum(IEnumerable<Group> groups)
    {
        var rest = Shape.Without(groups);
        var target = rest.CellsUnder(Shape);
        var terms = Present.ToLookup(cell => target[cell], cell => Cells[cell]!);
        return Of(rest, cell => terms.Contains(cell) ? Expr.Sum(terms[cell]) : null);
    }

    /// <summary>The same values with other groups, of the same levels, in the place of some.</summary>
    public ExprArray Renamed(IReadOnlyDictionary<Group, Group> names)
    {
        Group Now(Group group) => names.GetValueOrDefault(group, group);
        var shape = new Shape(Shape.Groups.Select(Now));
        return Of(shape, cell => Cells[Shape.Cell(group => shape.Level(cell, Now(group)))]);
    }

    /// <summary>Passes the cells that have values through a change that works on all of them at once.</summary>
    public ExprArray Changed(Func<IEnumerable<Expr>, Expr[]> change)
    {
        var changed = new Queue<Expr>(change(Values));
        return this with { Cells = Array.ConvertAll(Cells, cell => cell is null ? null : changed.Dequeue()) };
    }
}
