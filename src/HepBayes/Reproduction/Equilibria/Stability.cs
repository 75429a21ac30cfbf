using System.Numerics;
using HepBayes.Numerics;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>The growth rates of small disturbances of an equilibrium, rightmost first.</summary>
/// <param name="Neutral">
/// How many are zero, as for a conserved total. Those are not in <paramref name="Roots"/>.
/// </param>
internal sealed record Spectrum(IReadOnlyList<Complex> Roots, int Neutral)
{
    public double Rightmost => Roots.Count > 0 ? Roots[0].Real : 0;

    public bool IsStable => Rightmost <= 0;
}

/// <summary>
/// Local stability. With delays the roots of det(λI - A - Σ B exp(-λτ)) = 0 are found as eigenvalues of the equations'
/// generator, collocated on Chebyshev points of the past (Breda, Maset and Vermiglio 2005), which converges faster than
/// any power.
/// </summary>
internal sealed class Stability
{
    private const int MinPoints = 12;
    private const int MaxPoints = 64;

    /// <summary>A root under this share of the largest is zero.</summary>
    private const double Rounding = 1e-10;

    /// <summary>
    /// The same with delays. A fixed stay gives a double root at zero, which rounding splits by its square root.
    /// </summary>
    private const double DoubleRootRounding = 1e-6;

    /// <summary>Eigenvalues of more states than this take too long.</summary>
    public const int MaxStates = 1000;

    /// <summary>The same for the states and all the points of their past.</summary>
    private const int MaxWithPast = 2000;

    private readonly Expr[] states;
    private readonly Expr[] lags;
    private readonly JacobianValues? now;
    private readonly JacobianValues? past;

    /// <param name="slopes">The Jacobian of some rates by some variables.</param>
    public Stability(Expr[] states, IEnumerable<Expr> rates, Func<Expr[], Expr[], SparseJacobian> slopes)
    {
        this.states = states;
        lags = Array.FindAll(rates.Where(rate => rate.Has(Uses.Lag)).Find(Op.Lag), lag => states.Contains(lag.A));
        if (states.Length <= MaxStates)
        {
            var plain = rates.Unmarked();
            now = new(slopes(plain, states));
            past = new(slopes(plain, lags));
        }
    }

    /// <summary>Whether the eigenvalues of some equilibrium have been left out for their number.</summary>
    public bool WasTooLarge { get; private set; }

    public bool HasDelays => lags.Length > 0;

    /// <summary>
    /// Null where a rate has no finite slope, or there are too many states. A growing population is judged in
    /// proportions.
    /// </summary>
    public Spectrum? At(Func<Expr, double> symbol, double growth)
    {
        if (now is null || past is null)
        {
            WasTooLarge = true;
            return null;
        }

        var n = states.Length;
        now.Evaluate(symbol);
        past.Evaluate(symbol);
        var a =
            Matrix<double>.Build.DenseOfRowMajor(n, n, now.ToDense())
            - (growth * Matrix<double>.Build.DenseIdentity(n));
        var delays = Array.ConvertAll(lags, lag => lag.B).Evaluate(symbol);
        double[] b = [.. past.ToDense().Select((slope, i) => slope * Math.Exp(-growth * delays[i % lags.Length]))];
        var bound = a.PointwiseAbs();
        for (var i = 0; i < b.Length; i++)
        {
            bound[i / lags.Length, Array.IndexOf(states, lags[i % lags.Length].A)] += Math.Abs(b[i]);
        }

        if (!double.IsFinite(bound.FrobeniusNorm()))
        {
            return null;
        }

        // No root with a real part of 0 or more is larger than this, so that many points resolve all that could be
        // unstable.
        if (RootsOf(HasDelays ? bound : a) is not { } plain)
        {
            return null;
        }

        var size = plain.Max(root => root.Magnitude);
        var longest = delays.DefaultIfEmpty().Max();
        var points =
            longest * size < 1e-9 ? 0 : Math.Clamp((int)(MinPoints + (2 * size * longest)), MinPoints, MaxPoints);
        if (n + (lags.DistinctBy(lag => lag.A).Count() * points) > MaxWithPast)
        {
            WasTooLarge = true;
            return null;
        }

        if ((HasDelays ? RootsOf(Generator(a, b, delays, points)) : plain) is not { } all)
        {
            return null;
        }

        var roots = all.Where(root => points == 0 || root.Magnitude * longest <= points / 2.0)
            .OrderByDescending(root => root.Real)
            .ThenByDescending(root => root.Imaginary)
            .ToList();
        var neutral = roots.RemoveAll(root => root.Magnitude <= (points == 0 ? Rounding : DoubleRootRounding) * size);
        return new(roots, growth == 0 ? neutral : Math.Max(0, neutral - 1));
    }

    /// <summary>Block by block, which is quicker, and exact for the long chains that ageing makes.</summary>
    private static List<Complex>? RootsOf(Matrix<double> matrix)
    {
        var n = matrix.RowCount;
        var entries = matrix.ToRowMajorArray();
        var links = Enumerable.Range(0, entries.Length).Where(at => entries[at] != 0).Select(at => (at / n, at % n));
        List<Complex> roots = [];
        foreach (var block in StrongComponents.Of(n, links))
        {
            double[] own = [.. block.SelectMany(i => block.Select(j => entries[(i * n) + j]))];
            if (Eigenvalues.Of(own, block.Length) is not { } found)
            {
                return null;
            }

            roots.AddRange(found);
        }

        return roots;
    }

    private Matrix<double> Generator(Matrix<double> a, double[] b, double[] delays, int points)
    {
        var (n, lagged) = (states.Length, lags.Select(lag => Array.IndexOf(states, lag.A)).Distinct().ToList());
        var generator = Matrix<double>.Build.Dense(n + (lagged.Count * points), n + (lagged.Count * points));
        generator.SetSubMatrix(0, 0, a);
        double[] times =
        [
            0,
            .. Enumerable.Range(1, points).Select(j => delays.Max() * (Math.Cos(Math.PI * j / points) - 1) / 2),
        ];
        double[] weights = [.. times.Select((_, j) => (j % 2 == 0 ? 1 : -1) * (j == 0 || j == points ? 0.5 : 1))];
        int At(int state, int j) => j == 0 ? state : n + (lagged.IndexOf(state) * points) + j - 1;

        for (var k = 0; k < lags.Length; k++)
        {
            var exact =
                points == 0 ? 0 : Array.FindIndex(times, time => Math.Abs(time + delays[k]) <= 1e-14 * delays[k]);
            double[] basis =
            [
                .. times.Select((time, j) => exact >= 0 ? (j == exact ? 1 : 0) : weights[j] / (-delays[k] - time)),
            ];
            for (var i = 0; i < n * times.Length; i++)
            {
                generator[i % n, At(Array.IndexOf(states, lags[k].A), i / n)] +=
                    b[(i % n * lags.Length) + k] * basis[i / n] / basis.Sum();
            }
        }

        var entries =
            from state in lagged
            from i in Enumerable.Range(1, points)
            from j in Enumerable.Range(0, points + 1)
            where i != j
            select (state, i, j);
        foreach (var (state, i, j) in entries)
        {
            var slope = weights[j] / weights[i] / (times[i] - times[j]);
            generator[At(state, i), At(state, j)] += slope;
            generator[At(state, i), At(state, i)] -= slope;
        }

        return generator;
    }
}
