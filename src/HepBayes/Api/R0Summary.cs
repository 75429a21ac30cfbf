using HepBayes.Analysis.Thresholds;
using HepBayes.Language;

namespace HepBayes;

/// <summary>R0 and the equilibria of a model at one set of values.</summary>
public sealed class R0Summary
{
    internal R0Summary(R0OverDraws analysis, IEnumerable<Report> reports)
    {
        var point = analysis.Typical;
        var parameters = analysis.Model.Parameters;
        var relevant = analysis.Relevant.ToList();
        var arrays = relevant.DistinctBy(i => analysis.ArrayOf[i]).ToList();
        IReadOnlyDictionary<string, double> ByArray(double[] row) =>
            arrays.Select(i => (CellName.Of(parameters[i].OutputName).Array, row[analysis.ArrayOf[i]])).ToByName();

        var reported = reports.Select(report => (report.Name, analysis.Evaluate(report.Value).Median));
        Value = point.R0[0];
        Quantities = analysis.Names.Zip(point.R0).Concat(reported).ToByName();
        Elasticities = relevant.Select(i => (parameters[i].OutputName, point.Elasticities[i])).ToByName();
        CriticalValues = relevant
            .Where(i => parameters[i].Element is null)
            .Select(i => (parameters[i].OutputName, analysis.Threshold(i).Median))
            .ToByName();
        DiseaseFree = new(point.DiseaseFree, point.Floquet);
        Endemic = point.Endemic is null ? null : new(point.Endemic, null);
        EndemicElasticities = point.EndemicElasticities.Select(state => (state.Key, ByArray(state.Value))).ToByName();
        Warnings = [.. analysis.Review.Remarks.Select(remark => remark.Text)];
    }

    /// <summary>The basic reproduction number.</summary>
    public double Value { get; }

    /// <summary>
    /// R0, its components, any other reproduction numbers, the reports, and the expressions asked for.
    /// </summary>
    public IReadOnlyDictionary<string, double> Quantities { get; }

    /// <summary>For each parameter, the percentage change in R0 for a 1% rise in it.</summary>
    public IReadOnlyDictionary<string, double> Elasticities { get; }

    /// <summary>
    /// For each parameter without groups, its value at which R0 is 1 with the others held. NaN if none was found.
    /// </summary>
    public IReadOnlyDictionary<string, double> CriticalValues { get; }

    /// <summary>The population without the infection.</summary>
    public EquilibriumState DiseaseFree { get; }

    /// <summary>
    /// The most infected of the stable endemic equilibria, or of all if none is stable. Null if none was found.
    /// </summary>
    public EquilibriumState? Endemic { get; }

    /// <summary>
    /// The elasticities of that equilibrium, by state and then by parameter, with all the cells of one together.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> EndemicElasticities { get; }

    /// <summary>
    /// The conditions and doubts that belong beside this R0, such as that it holds only at the start.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }
}
