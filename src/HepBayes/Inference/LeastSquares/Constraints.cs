using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// The <c>require</c> lines, and the bounds of priors that depend on other unknowns. An inequality becomes a margin
/// that must not be negative, along whose edge a descent can slide. Any other condition, such as one with <c>or</c>,
/// can only refuse a point.
/// </summary>
internal sealed class Constraints
{
    private readonly CompiledFunction? function;
    private readonly Coordinate[] coordinates;

    public Constraints(Expr[] conditions, Expr[] symbols, Coordinate[] coordinates)
    {
        Expr[] margins = [.. conditions.Nodes(node => node.Op != Op.And).Select(Margin).OfType<Expr>()];
        (this.coordinates, Count) = (coordinates, margins.Length);
        function =
            conditions.Length == 0
                ? null
                : CompiledFunction.Narrow(
                    symbols,
                    [.. margins, .. margins.Jacobian(symbols), conditions.Aggregate((a, b) => a & b)]
                );
    }

    /// <summary>The number of margins.</summary>
    public int Count { get; }

    public static Expr[] ConditionsOf(StudyDefinition study) =>
        [
            .. study.Requirements.Select(requirement => requirement.Condition),
            .. study
                .Priors.Where(prior => !prior.IsFixedForm)
                .Select(prior =>
                    prior.Family.Valid(prior.Arguments) & prior.Family.Contains(prior.Parameter.Symbol, prior.Arguments)
                )
                .Where(condition => !condition.IsConstant),
        ];

    public Checker CreateChecker() => new(this);

    private static Expr? Margin(Expr condition) =>
        condition switch
        {
            { Op: Op.Less or Op.LessOrEqual }
                when !double.IsInfinity(condition.A.Value) && !double.IsInfinity(condition.B.Value) => condition.B
                - condition.A,
            { Op: Op.Not, A.Op: Op.Less or Op.LessOrEqual } => condition.A.A - condition.A.B,
            _ => null,
        };

    /// <summary>For one thread.</summary>
    internal sealed class Checker(Constraints constraints)
    {
        private const int MaxProjections = 24;

        /// <summary>
        /// A projection aims this far inside, so that round-off and strict inequalities do not undo it.
        /// </summary>
        private const double Clearance = 1e-11;

        private readonly CompiledFunction.Caller? caller = constraints.function?.CreateCaller();
        private readonly Coordinate[] coordinates = constraints.coordinates;
        private readonly double[] values = new double[constraints.coordinates.Length];
        private readonly double[] results = new double[constraints.function?.OutputCount ?? 0];

        /// <summary>At the latest point: the margins, then each margin's slopes by the coordinates.</summary>
        public ReadOnlySpan<double> Linearised => results.AsSpan(0, constraints.Count * (1 + values.Length));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Allows(double[] x)
        {
            if (caller is null)
            {
                return true;
            }

            for (var j = 0; j < x.Length; j++)
            {
                values[j] = coordinates[j].Value(x[j]);
            }

            caller.Call(values, results);
            for (var i = 0; i < constraints.Count * x.Length; i++)
            {
                results[constraints.Count + i] *= coordinates[i % x.Length].SlopeAt(values[i % x.Length]);
            }

            return results[^1] != 0;
        }

        /// <summary>
        /// Moves a point back over the edges that it has crossed, by Newton's method, and says whether it is now
        /// allowed.
        /// </summary>
        public bool Restore(double[] x)
        {
            for (var round = 0; round < MaxProjections; round++)
            {
                if (Allows(x))
                {
                    return true;
                }

                var crossed = 0;
                while (crossed < constraints.Count && results[crossed] > 0)
                {
                    crossed++;
                }

                if (
                    crossed == constraints.Count
                    || !(Project(x, crossed, keepOnBounds: true) || Project(x, crossed, keepOnBounds: false))
                )
                {
                    return false;
                }
            }

            return false;
        }

        private bool Project(double[] x, int margin, bool keepOnBounds)
        {
            var first = constraints.Count + (margin * x.Length);
            double squares = 0;
            for (var j = 0; j < x.Length; j++)
            {
                squares += Slope(j) * Slope(j);
            }

            var length = (Clearance / Math.Sqrt(squares)) - (results[margin] / squares);
            for (var j = 0; j < x.Length && double.IsFinite(length); j++)
            {
                x[j] = Math.Clamp(x[j] + (length * Slope(j)), coordinates[j].Lower, coordinates[j].Upper);
            }

            return double.IsFinite(length);

            double Slope(int j)
            {
                var (slope, low, high) = (
                    results[first + j],
                    x[j] <= coordinates[j].Lower,
                    x[j] >= coordinates[j].Upper
                );
                return (
                    keepOnBounds ? low || high
                    : slope < 0 ? low
                    : high
                )
                    ? 0
                    : slope;
            }
        }
    }
}
