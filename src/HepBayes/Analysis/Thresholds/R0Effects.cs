namespace HepBayes.Analysis.Thresholds;

/// <summary>How one parameter moves R0, or all the cells of one together.</summary>
/// <param name="Positions">Among the model's parameters.</param>
/// <param name="Value">Null for several cells.</param>
/// <param name="Threshold">Its value at which R0 is 1. Null if that was not sought.</param>
internal sealed record ParameterEffect(
    int[] Positions,
    string Name,
    Estimated? Value,
    Estimated Elasticity,
    Estimated? Threshold
)
{
    /// <summary>Below this elasticity the parameter would have to double or vanish to move R0 by 1%.</summary>
    private const double Negligible = 0.01;

    /// <summary>The percentage change in the parameter that cuts R0 by 1%.</summary>
    public double ChangeToCut => -1 / Elasticity.Median;

    public bool IsNegligible => Math.Abs(Elasticity.Median) < Negligible;
}

/// <summary>
/// The elasticities of one state of the endemic equilibrium, in the order of the parameters' effects.
/// </summary>
internal sealed record EndemicEffect(string State, IReadOnlyList<Estimated> Elasticities);

/// <summary>What moves R0 and the endemic state. The parameters that move R0 most come first.</summary>
/// <param name="Parameters">One for each name, with its cells together.</param>
/// <param name="Cells">The elasticity of each cell apart.</param>
internal sealed record R0Effects(
    IReadOnlyList<ParameterEffect> Parameters,
    IReadOnlyList<(string Name, Estimated Elasticity)> Cells,
    IReadOnlyList<EndemicEffect> Endemic
)
{
    /// <summary>
    /// A threshold takes about 50 values of R0. They are sought for as many as make this many states.
    /// </summary>
    private const int StatesForThresholds = 12_000;

    public static R0Effects Of(R0OverDraws analysis)
    {
        var parameters = analysis.Model.Parameters;
        Estimated Elasticity(params int[] positions) =>
            Estimated.Of(analysis.Points.Select(point => positions.Sum(i => point.Elasticities[i])));
        ParameterEffect Effect(string name, int[] positions, int rank) =>
            parameters[positions[0]].Element is not null
                ? new(positions, name, null, Elasticity(positions), null)
                : new(
                    positions,
                    name,
                    analysis.Evaluate(parameters[positions[0]].Symbol),
                    Elasticity(positions),
                    rank * analysis.Model.States.Count < StatesForThresholds ? analysis.Threshold(positions[0]) : null
                );

        // Rounding lets equal elasticities keep the model's order.
        var relevant = analysis.Relevant.ToList();
        var effects = relevant
            .GroupBy(
                i => parameters[i].OutputName.Split('[')[0],
                (name, same) => (Name: name, Positions: same.ToArray())
            )
            .OrderByDescending(array => Math.Round(Math.Abs(Elasticity(array.Positions).Median), 10))
            .Select((array, rank) => Effect(array.Name, array.Positions, rank))
            .ToList();
        var cells = relevant
            .Where(i => parameters[i].Element is not null)
            .Select(i => (parameters[i].OutputName, Elasticity(i)));
        var endemic =
            from point in analysis.Points
            from state in point.EndemicElasticities
            group state.Value by state.Key into draws
            select new EndemicEffect(
                draws.Key,
                effects.ConvertAll(e => Estimated.Of(draws.Select(row => row[analysis.ArrayOf[e.Positions[0]]])))
            );
        return new(effects, [.. cells], [.. endemic]);
    }
}
