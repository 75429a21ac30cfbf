namespace HepBayes.Language;

/// <summary>
/// The groups that a value carries, in the order of results. Its cells are numbered with the last group running
/// fastest.
/// </summary>
internal sealed class Shape : IEquatable<Shape>
{
    private readonly Group[] groups;

    public Shape(IEnumerable<Group> groups)
    {
        this.groups = [.. groups.Distinct().OrderBy(group => group.Rank)];
        Size = (int)Math.Min(int.MaxValue, this.groups.Aggregate(1.0, (size, group) => size * group.Count));
    }

    /// <summary>No groups, and one cell.</summary>
    public static Shape Scalar { get; } = new([]);

    public IReadOnlyList<Group> Groups => groups;

    /// <summary>The number of cells.</summary>
    public int Size { get; }

    public bool IsScalar => groups.Length == 0;

    public bool Has(Group group) => Array.IndexOf(groups, group) >= 0;

    public Shape With(Shape other) => other.IsScalar || other == this ? this : new(groups.Concat(other.groups));

    public Shape Without(IEnumerable<Group> others) => new(groups.Except(others));

    /// <summary>How far apart two cells are that differ by one level of a group.</summary>
    public int Stride(Group group)
    {
        var stride = 1;
        for (var i = groups.Length - 1; groups[i] != group; i--)
        {
            stride *= groups[i].Count;
        }

        return stride;
    }

    public int Level(int cell, Group group) => cell / Stride(group) % group.Count;

    public int Cell(Func<Group, int> level) =>
        groups.Aggregate(0, (cell, group) => (cell * group.Count) + level(group));

    /// <summary>For each cell of a wider shape, the cell of this one that it reads.</summary>
    /// <param name="pins">Levels that hold whatever the wider cell's are. They must cover the groups it lacks.</param>
    public int[] CellsUnder(Shape wider, IReadOnlyDictionary<Group, int>? pins = null)
    {
        var cells = new int[wider.Size];
        foreach (var group in groups)
        {
            var stride = Stride(group);
            var pin = pins?.GetValueOrDefault(group, -1) ?? -1;
            var widerStride = pin < 0 ? wider.Stride(group) : 1;
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] += stride * (pin < 0 ? i / widerStride % group.Count : pin);
            }
        }

        return cells;
    }

    /// <summary>A cell's levels as results show them: <c>15,female</c>.</summary>
    public string Label(int cell)
    {
        var levels = new string[groups.Length];
        for (var i = groups.Length - 1; i >= 0; i--)
        {
            levels[i] = groups[i].Levels[cell % groups[i].Count];
            cell /= groups[i].Count;
        }

        return string.Join(',', levels);
    }

    /// <summary>A cell's levels for a message: <c>age 15, sex female</c>.</summary>
    public string Describe(int cell) =>
        string.Join(", ", groups.Select(group => $"{group.Name} {group.Label(Level(cell, group))}"));

    /// <summary>The name of one cell of an array: <c>C[15,female]</c>, or the bare name without groups.</summary>
    public string NameOf(string name, int cell) => IsScalar ? name : $"{name}[{Label(cell)}]";

    /// <summary>Null without groups.</summary>
    public Element? ElementOf(string name, int cell) => IsScalar ? null : new(name, this, cell);

    public bool Equals(Shape? other) => other is not null && groups.AsSpan().SequenceEqual(other.groups);

    public override bool Equals(object? obj) => Equals(obj as Shape);

    public override int GetHashCode() => groups.Aggregate(0, HashCode.Combine);

    public override string ToString() => string.Join(", ", Groups);
}

/// <summary>Which cell of which array a state, parameter, flow, report or series is.</summary>
/// <param name="Array">The name without its cell: <c>C</c> for <c>C[15,female]</c>.</param>
internal sealed record Element(string Array, Shape Shape, int Cell)
{
    public string Name => Shape.NameOf(Array, Cell);

    /// <summary>The cell's level in a group, or null if the array lacks that group.</summary>
    public int? Level(Group group) => Shape.Has(group) ? Shape.Level(Cell, group) : null;
}
