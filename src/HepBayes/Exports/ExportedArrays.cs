using HepBayes.Language;

namespace HepBayes.Exports;

/// <summary>
/// Finds which results are the cells of whole arrays, so that a format can give them real dimensions.
/// </summary>
internal static class ExportedArrays
{
    /// <summary>
    /// The shape of each array that has all its cells among the names, in their order. Reproduction numbers by level
    /// are known only by their names, so theirs is the group that has those levels.
    /// </summary>
    public static Dictionary<string, Shape> ShapesOf(Model model, IEnumerable<string> names)
    {
        var declared = model
            .Parameters.Select(p => p.Element?.Shape)
            .Concat(model.Arrays.Values.Select(array => array.Shape))
            .OfType<Shape>()
            .Concat(model.Groups.Select(group => new Shape([group])))
            .Distinct()
            .ToList();
        var shapes = new Dictionary<string, Shape>();
        foreach (
            var cells in names.Select(CellName.Of).Where(name => name.Label.Length > 0).GroupBy(name => name.Array)
        )
        {
            bool Fits(Shape shape) =>
                shape.Size == cells.Count()
                && cells.Select((cell, i) => cell.Label == shape.Label(i)).All(same => same);
            var own = model.Meaning(cells.Key)?.Shape ?? Shape.Scalar;
            if ((own.IsScalar ? declared : [own]).Find(Fits) is { } found)
            {
                shapes[cells.Key] = found;
            }
        }

        return shapes;
    }

    /// <summary>
    /// The shape of each observe line that has one series for each of its cells, all at the same times.
    /// </summary>
    public static Dictionary<string, Shape> ShapesOf(IEnumerable<Series> series) =>
        series
            .GroupBy(one => one.ArrayName)
            .Select(line => line.ToList())
            .Where(cells =>
                cells.Count == cells[0].Element?.Shape.Size
                && cells.TrueForAll(cell =>
                    cell.Name == cell.Element!.Name
                    && cell.Rows.Select(row => row.At).SequenceEqual(cells[0].Rows.Select(row => row.At))
                )
            )
            .ToDictionary(cells => cells[0].ArrayName, cells => cells[0].Element!.Shape);
}
