using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Reproduction;

/// <summary>
/// The exact slopes of R0 by the parameters: through F and V, the disease-free state and the growth rate.
/// </summary>
internal sealed class R0Slopes
{
    private readonly Dictionary<SteadySystem, SteadySlopes> steady = [];
    private readonly Linearisation linear;
    private readonly Expr[] parameters;
    private readonly int[] present;
    private readonly Expr[] slopes;

    public R0Slopes(NextGeneration plan, Expr[] parameters)
    {
        this.parameters = parameters;
        linear = plan.Linear;
        var entries = plan.HealthyMatrices;
        present = [.. Enumerable.Range(0, entries.Length).Where(i => entries[i] != Expr.Zero)];
        slopes = Array
            .ConvertAll(present, i => entries[i])
            .Jacobian([.. parameters, .. plan.DiseaseFree.States, Symbols.Growth]);
    }

    /// <param name="calculator">Just after it evaluated R0 at the state's parameters.</param>
    public Vector<double> At(R0Calculator calculator, SteadyState diseaseFree)
    {
        var (n, entries) = (linear.Size, linear.Entries);
        var (f, projection) = (Matrix<double>.Build.Dense(n, n), Matrix<double>.Build.Dense(n, n));
        for (var t = 0; t < linear.Transmissions.Count; t++)
        {
            f[linear.Transmissions[t].Entered, linear.Transmissions[t].Infecting] += calculator.Matrix.Values[
                (n * n) + t
            ];
        }

        for (var i = 0; i < calculator.Matrix.Projection.Length; i++)
        {
            projection[entries[i / entries.Length], entries[i % entries.Length]] = calculator.Matrix.Projection[i];
        }

        // With K = F / V, dR0 = trace(P dK) = trace(byF dF) + trace(byV dV).
        var inverse = Matrix<double>
            .Build.DenseOfRowMajor(n, n, calculator.Matrix.Values[..(n * n)].ToArray())
            .Inverse();
        var byF = inverse * projection;
        var byV = -byF * f * inverse;
        double Weight(int i) =>
            i < n * n
                ? byV[i % n, i / n]
                : byF[linear.Transmissions[i - (n * n)].Infecting, linear.Transmissions[i - (n * n)].Entered];

        var partial =
            Vector<double>.Build.Dense(Array.ConvertAll(present, Weight)) * diseaseFree.Matrix(slopes, present.Length);
        if (!steady.TryGetValue(diseaseFree.System, out var stateSlopes))
        {
            stateSlopes = new(diseaseFree.System, parameters);
            steady[diseaseFree.System] = stateSlopes;
        }

        var byStateAndGrowth = partial.SubVector(parameters.Length, partial.Count - parameters.Length);
        return partial.SubVector(0, parameters.Length) + (byStateAndGrowth * stateSlopes.At(diseaseFree));
    }
}
