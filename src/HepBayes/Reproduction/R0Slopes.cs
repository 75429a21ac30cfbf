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

        var throughState = stateSlopes.Of(diseaseFree, [slopes[parameters.Length..]]).Single();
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
        for (var i = 0; i < f.Slopes.Length && f.Slopes[i].Row >= f.Roots; i++)
        {
            stays[f.Variables + f.Slopes[i].Row - f.Roots] += rates[i] * stays[f.Slopes[i].Column];
        }

        for (var i = f.Slopes.Length - 1; i >= 0; i--)
        {
            if (f.Slopes[i] is var (row, column, _) && column >= f.Variables)
            {
                worth[f.Roots + column - f.Variables] += rates[i] * worth[row];
            }
        }

        var entering = matrix.WorthOfEntering();
        return
        [
            .. v.Select(entry => -entering[entry.Row] * stays[entry.Column]),
            .. f.Slopes.Select(entry => worth[entry.Row] * stays[entry.Column]),
        ];
    }
}
