using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// The exact slopes of R0 by the parameters: through F and V, the disease-free state and the growth rate.
/// </summary>
internal sealed class R0Slopes(NextGeneration plan, Expr[] parameters)
{
    private readonly Dictionary<SteadySystem, SteadySlopes> steady = [];
    private readonly JacobianValues ofEntries = new(
        SparseJacobian.Of(plan.HealthyMatrices, [.. parameters, .. plan.DiseaseFree.States, Symbols.Growth])
    );

    /// <param name="calculator">Just after it evaluated R0 and its components at the state's parameters.</param>
    public double[] At(R0Calculator calculator, SteadyState diseaseFree)
    {
        var slopes = new double[ofEntries.Pattern.Variables];
        ofEntries.Evaluate(diseaseFree.Symbol);
        ofEntries.MultiplyTransposed(ByEntries(calculator.Matrix), slopes);
        if (!steady.TryGetValue(diseaseFree.System, out var stateSlopes))
        {
            stateSlopes = new(diseaseFree.System, parameters);
            steady[diseaseFree.System] = stateSlopes;
        }

        var throughState = stateSlopes.Of(diseaseFree, [slopes[parameters.Length..]])[0];
        return [.. throughState.Zip(slopes, (indirect, direct) => direct + indirect)];
    }

    /// <summary>
    /// The slope of R0 by an entry of F or V is the worth of its row times the stay in its column. A hub's stay is the
    /// sum that it stands for, and its worth is that of the rows that use it.
    /// </summary>
    private double[] ByEntries(NextGenerationMatrix matrix)
    {
        var (v, f) = (plan.Linear.V, plan.Linear.F);
        var rates = matrix.Values[v.Length..].ToArray();
        double[] stays = [.. matrix.Stays, .. new double[f.Hubs]];
        double[] worth = [.. matrix.InflowWorth(route: null), .. new double[f.Hubs]];
        foreach (var (i, (row, column, _)) in f.Slopes.Index().Where(slope => slope.Item.Row >= f.Roots))
        {
            stays[f.Variables + row - f.Roots] += rates[i] * stays[column];
        }

        foreach (
            var (i, (row, column, _)) in f.Slopes.Index().Where(slope => slope.Item.Column >= f.Variables).Reverse()
        )
        {
            worth[f.Roots + column - f.Variables] += rates[i] * worth[row];
        }

        var entering = matrix.WorthOfEntering();
        return
        [
            .. v.Select(entry => -entering[entry.Row] * stays[entry.Column]),
            .. f.Slopes.Select(entry => worth[entry.Row] * stays[entry.Column]),
        ];
    }
}
