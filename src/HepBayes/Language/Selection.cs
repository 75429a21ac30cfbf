namespace HepBayes.Language;

/// <summary>Some cells of a shape, as brackets choose them.</summary>
/// <param name="Pins">The groups that are held at one level.</param>
/// <param name="Ranged">The groups that the brackets name without holding them.</param>
/// <param name="IsChosen">For each cell of the shape.</param>
internal sealed record Selection(
    Shape Shape,
    IReadOnlyDictionary<Group, int> Pins,
    IReadOnlyList<Group> Ranged,
    bool[] IsChosen
)
{
    public int[] Cells { get; } = [.. Enumerable.Range(0, Shape.Size).Where(cell => IsChosen[cell])];

    /// <summary>The groups that are left when those held at one level are dropped.</summary>
    public Shape Kept => Shape.Without(Pins.Keys);

    public static Selection All(Shape shape) =>
        new(shape, new Dictionary<Group, int>(), [], [.. Enumerable.Repeat(true, shape.Size)]);

    /// <summary>The chosen cells of a value that has this shape.</summary>
    public ExprArray Pick(ExprArray value)
    {
        var kept = Kept;
        var cells = Shape.CellsUnder(kept, Pins);
        return new(kept, Array.ConvertAll(cells, cell => IsChosen[cell] ? value.Cells[cell] : null));
    }
}
