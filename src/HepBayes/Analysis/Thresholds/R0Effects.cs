namespace HepBayes.Analysis.Thresholds;

/// <summary>How one parameter moves R0.</summary>
/// <param name="Position">Among the model's parameters.</param>
/// <param name="Threshold">Its value at which R0 is 1.</param>
internal sealed record ParameterEffect(
    int Position,
    string Name,
    Estimated Value,
    Estimated Elasticity,
    Estimated Threshold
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
internal sealed record R0Effects(IReadOnlyList<ParameterEffect> Parameters, IReadOnlyList<EndemicEffect> Endemic)
{
    public static R0Effects Of(R0OverDraws analysis)
    {
        ParameterEffect Effect(int i) =>
            new(
                i,
                analysis.Model.Parameters[i].OutputName,
                analysis.Evaluate(analysis.Model.Parameters[i].Symbol),
                Estimated.Of(analysis.Points.Select(point => point.Elasticities[i])),
                analysis.Threshold(i)
            );

        // Rounding lets equal elasticities keep the model's order.
        var effects = analysis
            .Relevant.Select(Effect)
            .OrderByDescending(e => Math.Round(Math.Abs(e.Elasticity.Median), 10))
            .ToList();
        var endemic =
            from point in analysis.Points
            from state in point.EndemicElasticities
            group state.Value by state.Key into draws
            select new EndemicEffect(
                draws.Key,
                effects.ConvertAll(e => Estimated.Of(draws.Select(row => row[e.Position])))
            );
        return new(effects, [.. endemic]);
    }
}
