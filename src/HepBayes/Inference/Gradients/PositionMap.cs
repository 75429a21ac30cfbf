using HepBayes.Language;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Inference.Gradients;

/// <summary>
/// The way from a Hamiltonian position to the sampler's point and on to the unknowns' values, as expressions. Position
/// and point differ only for pooled unknowns: see <see cref="Centring"/>.
/// </summary>
internal sealed class PositionMap
{
    /// <summary>So many shares are multiplied before one logarithm is taken. More might underflow.</summary>
    private const int SharesPerLogarithm = 4;

    private readonly Dictionary<Expr, Expr> values = [];

    /// <param name="centring">Two symbols for each pooled unknown, as in <see cref="Centring.Values"/>.</param>
    public PositionMap(StudyDefinition study, PooledUnknown[] pooled, Expr[] position, Expr[] centring)
    {
        var places = pooled.Select((one, k) => (one.Index, k)).ToDictionary();
        var (densities, logFactors, priorShares) = (new List<Expr>(), new List<Expr>(), new List<Expr>());
        Point = [.. position];
        foreach (var i in Hierarchy.InOrder(study, pooled))
        {
            var coordinate = position[i];
            if (places.TryGetValue(i, out var k))
            {
                var (one, precision, pull) = (pooled[k], centring[2 * k], centring[(2 * k) + 1]);
                var share = 1 / (1 + (precision * (one.Scale * one.Scale)));
                var deviation = (share * one.Scale * (pull - (precision * one.Location))) + (Sqrt(share) * position[i]);
                coordinate = one.Offset + (one.Factor * deviation);
                logFactors.Add(Log(one.Factor));
                priorShares.Add(share);
            }

            var (value, logDensity) = PriorSpace.Constrained(study.Priors[i], coordinate);
            var known = InPosition(coordinate, value);
            (Point[i], values[study.Priors[i].Parameter.Symbol]) = (known[0], known[1]);
            densities.Add(logDensity);
        }

        var logShares = priorShares.Chunk(SharesPerLogarithm).Select(some => Log(some.Aggregate((a, b) => a * b)));
        LogJacobian = InPosition(Sum(logFactors) + (0.5 * Sum(logShares)))[0];
        LogPrior = InPosition(Sum(densities))[0] + LogJacobian;
        Values = [.. study.Priors.Select(prior => values[prior.Parameter.Symbol])];
    }

    public Expr[] Point { get; }

    public Expr[] Values { get; }

    /// <summary>Of the point by the position.</summary>
    public Expr LogJacobian { get; }

    /// <summary>The position's, taking no account of <c>require</c> lines.</summary>
    public Expr LogPrior { get; }

    /// <summary>Expressions of the unknowns, in terms of the position.</summary>
    public Expr[] InPosition(params Expr[] expressions) => expressions.Substitute(values);
}
