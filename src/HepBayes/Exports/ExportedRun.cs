using HepBayes.Language;

namespace HepBayes.Exports;

/// <summary>One value for each draw, chain after chain.</summary>
internal sealed record ExportedQuantity(string Name, double[] Draws);

/// <summary>
/// One observed series. A row whose observation is NaN adds nothing to the likelihood, and is not exported.
/// </summary>
/// <param name="LogLikelihood">For each row, one value for each draw, chain after chain.</param>
internal sealed record ExportedSeries(
    string Name,
    IReadOnlyList<string> Labels,
    double[] Times,
    double[] Observed,
    double[][] LogLikelihood
)
{
    public int[] ObservedRows() => [.. Enumerable.Range(0, Observed.Length).Where(row => !double.IsNaN(Observed[row]))];
}

/// <summary>One row of the summary. The interval is the central 95%.</summary>
internal sealed record ExportedSummary(
    string Name,
    double Mean,
    double Sd,
    double Lower,
    double Median,
    double Upper,
    double EssBulk,
    double RHat,
    string? Description = null
);

/// <summary>All that the exporters know of a run.</summary>
/// <param name="LogPosterior">One value for each draw, chain after chain.</param>
internal sealed record ExportedRun(
    string Study,
    long Seed,
    int Thin,
    int Chains,
    int DrawsPerChain,
    IReadOnlyList<ExportedQuantity> Quantities,
    double[] LogPosterior,
    IReadOnlyList<ExportedSeries> Series,
    IReadOnlyList<ExportedSummary> Summary
)
{
    /// <summary>The groups of each array of quantities or series that has all its cells, by the array's name.</summary>
    public IReadOnlyDictionary<string, Shape> QuantityShapes { get; init; } = new Dictionary<string, Shape>();

    public IReadOnlyDictionary<string, Shape> SeriesShapes { get; init; } = new Dictionary<string, Shape>();

    public double WarmupSeconds { get; init; }

    public double SamplingSeconds { get; init; }

    /// <summary>
    /// The array that a quantity is a cell of, such as <c>R0_by_province</c> where R0 has the plain name. A cell of an
    /// array that is not whole stands alone.
    /// </summary>
    public (string Name, Shape Shape) ArrayOf(string quantity)
    {
        var (array, label) = CellName.Of(quantity);
        return label.Length == 0 || !QuantityShapes.TryGetValue(array, out var shape) ? (quantity, Shape.Scalar)
            : Quantities.Any(other => other.Name == array) ? ($"{array}_by_{string.Join('_', shape.Groups)}", shape)
            : (array, shape);
    }
}
