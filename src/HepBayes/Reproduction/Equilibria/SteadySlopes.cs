using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// How a steady state and its growth rate move with the parameters, by the implicit function theorem.
/// </summary>
internal sealed class SteadySlopes(SteadySystem system, Expr[] parameters)
{
    private readonly Expr[] byState = system.Rates.Jacobian(system.States),
        byParameter = system.Rates.Jacobian(parameters),
        byGrowth = system.Rates.Jacobian([Symbols.Growth]),
        ofStart = system.Starts.Jacobian(parameters);

    /// <summary>A row for each state and a last one for the growth rate; a column for each parameter.</summary>
    public Matrix<double> At(SteadyState state)
    {
        var n = system.States.Length;
        if (n == 0)
        {
            return Matrix<double>.Build.Dense(1, parameters.Length);
        }

        var (jacobian, push, y) = (
            state.Matrix(byState, n),
            state.Matrix(byParameter, n),
            Vector<double>.Build.Dense(state.Values)
        );
        var (growthByState, growthByParameter) = (
            Vector<double>.Build.Dense(n),
            Vector<double>.Build.Dense(parameters.Length)
        );
        if (state.InProportions)
        {
            jacobian -= state.Growth * Matrix<double>.Build.DenseIdentity(n);
            var weights = Vector<double>.Build.Dense(system.Weights);
            var drag = y - state.Matrix(byGrowth, n).Column(0);
            growthByState = weights * jacobian / (weights * drag);
            growthByParameter = weights * push / (weights * drag);
            jacobian -= drag.OuterProduct(growthByState);
            push -= drag.OuterProduct(growthByParameter);
        }

        var slopes = Solve(jacobian, -push, state.Matrix(ofStart, n));
        return slopes.InsertRow(n, (growthByState * slopes) + growthByParameter);
    }

    /// <summary>
    /// A singular Jacobian means conserved totals. Each keeps the value that the start gave it, which completes the
    /// equations.
    /// </summary>
    private static Matrix<double> Solve(Matrix<double> jacobian, Matrix<double> right, Matrix<double> ofStart)
    {
        if (!double.IsFinite(jacobian.FrobeniusNorm()))
        {
            return right * double.NaN;
        }

        var svd = jacobian.Svd();
        var conserved = Enumerable
            .Range(0, jacobian.RowCount)
            .Where(i => svd.S[i] <= 1e-13 * svd.S[0])
            .Select(svd.U.Column)
            .ToList();
        if (conserved.Count == 0)
        {
            return jacobian.LU().Solve(right);
        }

        var totals = Matrix<double>.Build.DenseOfRowVectors(conserved) * (svd.S[0] > 0 ? svd.S[0] : 1);
        return jacobian.Stack(totals).QR().Solve(right.Stack(totals * ofStart));
    }
}
