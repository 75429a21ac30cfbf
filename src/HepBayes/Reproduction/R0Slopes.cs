using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Reproduction;

/// <summary>The exact slopes of R0 by the parameters: through F and V, the disease-free state and the growth rate.</summary>
internal sealed class R0Slopes
{
    private readonly Linearisation linear;
    private readonly SteadySlopes steady;
    private readonly int[] present;
    private readonly Expr[] slopes;
    private readonly int parameterCount;

    public R0Slopes(NextGeneration plan, Expr[] parameters)
    {
        (linear, steady, parameterCount) = (plan.Linear, new(plan.DiseaseFree, parameters), parameters.Length);
        var entries = linear
            .WithoutInfection([.. linear.V, .. linear.Transmissions.Select(t => t.Rate)])
            .Substitute(plan.Model.DiseaseFree);
        present = [.. Enumerable.Range(0, entries.Length).Where(i => entries[i] != Expr.Zero)];
        slopes = Array.ConvertAll(present, i => entries[i]).Jacobian([.. parameters, .. plan.DiseaseFree.States]);
    }

    /// <param name="calculator">Just after it evaluated R0 at the state's parameters.</param>
    public Vector<double> At(R0Calculator calculator, SteadyState diseaseFree)
    {
        var (n, entries) = (linear.Size, linear.Entries);
        var (f, projection) = (Matrix<double>.Build.Dense(n, n), Matrix<double>.Build.Dense(n, n));
        for (var t = 0; t < linear.Transmissions.Count; t++)
        {
            f[linear.Transmissions[t].Entered, linear.Transmissions[t].Infecting] += calculator.Matrices[(n * n) + t];
        }

        for (var i = 0; i < calculator.Projection.Length; i++)
        {
            projection[entries[i / entries.Length], entries[i % entries.Length]] = calculator.Projection[i];
        }

        // With K = F / V, dR0 = trace(P dK) = trace(byF dF) + trace(byV dV).
        var inverse = Matrix<double>.Build.DenseOfRowMajor(n, n, calculator.Matrices[..(n * n)].ToArray()).Inverse();
        var byF = inverse * projection;
        var byV = -byF * f * inverse;
        double Weight(int i) =>
            i < n * n ? byV[i % n, i / n] : byF[linear.Transmissions[i - (n * n)].Infecting, linear.Transmissions[i - (n * n)].Entered];

        var partial = Vector<double>.Build.Dense(Array.ConvertAll(present, Weight)) * diseaseFree.Matrix(slopes, present.Length);
        var byStateAndGrowth = Vector<double>.Build.DenseOfEnumerable(
            partial.Skip(parameterCount).Append(diseaseFree.Growth > 0 ? byV.Trace() : 0)
        );
        return partial.SubVector(0, parameterCount) + (byStateAndGrowth * steady.At(diseaseFree));
    }
}
