using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// From the numbers in F and V to the spectral radius of F / V, its strains, and what each route and state adds to it.
/// For one thread.
/// </summary>
internal sealed class NextGenerationMatrix
{
    /// <summary>Strains whose R0 differ by less than this share lead together, and count alike.</summary>
    private const double Tie = 1e-11;

    private const int ColumnsTried = 8;

    private readonly Linearisation linear;
    private readonly IReadOnlyList<Strain> strains;
    private readonly StrainRoots roots;
    private readonly Clearance clearance;
    private readonly JacobianValues f;
    private readonly double[] values;
    private readonly double[] ones;
    private readonly double[] inflows;
    private readonly double[] worth;

    /// <summary>The left vector of the strains that lead.</summary>
    private readonly double[] leading;
    private readonly int[] routes;
    private readonly int n;

    public NextGenerationMatrix(Linearisation linear, IReadOnlyList<Strain> strains)
    {
        this.linear = linear;
        this.strains = strains;
        n = linear.Size;
        roots = new(linear, strains);
        clearance = new(linear);
        f = new(linear.F);
        values = new double[linear.V.Length + f.Values.Length];
        ones = [.. Enumerable.Repeat(1.0, Math.Max(n, linear.Inflows.Count))];
        inflows = new double[linear.Inflows.Count];
        worth = new double[linear.Routes.Count * n];
        routes = [.. linear.Inflows.Select(inflow => linear.Routes.ToList().IndexOf(inflow.Route))];
        leading = new double[n];
        Entering = new double[n];
        Stays = new double[n];
    }

    /// <summary>The entries of V and then of F, for the caller to fill.</summary>
    public Span<double> Values => values;

    /// <summary>Each strain's own R0.</summary>
    public double[] Roots => roots.Roots;

    /// <summary>After <see cref="R0Status.NeverClears"/>, the position of an infected state that does not.</summary>
    public int Lasting { get; private set; }

    /// <summary>After <see cref="Weigh"/>, a generation of new infections, scaled so that it is worth 1.</summary>
    public double[] Entering { get; }

    /// <summary>The time that this generation spends in each state.</summary>
    public double[] Stays { get; }

    private Span<double> OfV => values.AsSpan(0, linear.V.Length);

    private BlocksOfV Whole => field ??= new(linear.V, n, null);

    /// <summary>The sums of the absolute entries of V and of F.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double V, double F) Magnitude()
    {
        double v = 0;
        foreach (var entry in OfV)
        {
            v += Math.Abs(entry);
        }

        values.AsSpan(linear.V.Length).CopyTo(f.Values);
        f.Multiply(ones, inflows, inSizes: true);
        return (v, Dense.Dot(inflows, ones.AsSpan(0, inflows.Length)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public R0Status Solve(out double r0)
    {
        r0 = double.NaN;
        var (vSize, fSize) = Magnitude();
        if (!double.IsFinite(vSize + fSize))
        {
            return R0Status.NotFinite;
        }

        CloseDeadEnds();
        if (clearance.Lasting(OfV) is >= 0 and var lasting)
        {
            Lasting = lasting;
            return R0Status.NeverClears;
        }

        if (HasNegativeInfection(below: -1e-9 * fSize))
        {
            return R0Status.NegativeInfection;
        }

        roots.Find(OfV, f.Values);
        r0 = Roots.Length == 0 ? 0 : Roots.Max();
        return R0Status.Defined;
    }

    /// <summary>
    /// Finds what each route and state adds to the latest R0, from the leading strain's Perron vectors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(double r0)
    {
        roots.FindLeft();
        var leaders = 0;
        foreach (var root in Roots)
        {
            leaders += root >= r0 * (1 - Tie) ? 1 : 0;
        }

        Array.Clear(Entering);
        for (var s = 0; s < Roots.Length; s++)
        {
            double overlap = 0;
            foreach (var entry in strains[s].Entries)
            {
                overlap += roots.Left[entry] * roots.Right[entry];
            }

            var leads = r0 > 0 && Roots[s] >= r0 * (1 - Tie);
            foreach (var entry in strains[s].Entries)
            {
                Entering[entry] = leads ? roots.Right[entry] / (overlap * leaders) : 0;
                leading[entry] = leads ? roots.Left[entry] : 0;
            }
        }

        Entering.CopyTo(Stays, 0);
        roots.ToStays(Stays);
        for (var route = 0; route < linear.Routes.Count; route++)
        {
            roots.WorthOfStays(InflowWorth(route), worth.AsSpan(route * n, n));
        }
    }

    /// <summary>What a unit of time in a state adds to R0 by a route, after <see cref="Weigh"/>.</summary>
    public double Worth(int route, int state) => worth[(route * n) + state];

    /// <summary>The same by all routes.</summary>
    public double WorthOfStay(int state) => Enumerable.Range(0, linear.Routes.Count).Sum(route => Worth(route, state));

    /// <summary>
    /// What entering each state is worth, after <see cref="Weigh"/>. R0 falls by it for each person lost.
    /// </summary>
    public double[] WorthOfEntering()
    {
        double[] all = [.. Enumerable.Range(0, n).Select(WorthOfStay)];
        roots.ToEntries(all);
        return all;
    }

    /// <summary>What a new infection is worth in each inflow of a route, or of all. The array is used again.</summary>
    public double[] InflowWorth(int? route)
    {
        for (var i = 0; i < inflows.Length; i++)
        {
            inflows[i] = (route ?? routes[i]) == routes[i] ? leading[linear.Inflows[i].Entered] : 0;
        }

        return inflows;
    }

    /// <summary>
    /// The relative numbers in the infected states when a strain, or every strain, is at its threshold.
    /// </summary>
    public double[] Occupancy(int? strain)
    {
        var entering = new double[n];
        foreach (var entry in strain is { } s ? strains[s].Entries : linear.Entries)
        {
            entering[entry] = roots.Right[entry];
        }

        return StaysOf([entering])[0];
    }

    /// <summary>The product of the whole next-generation matrix with some sets of new infections.</summary>
    public double[][] Offspring(IReadOnlyList<double[]> entering) => Array.ConvertAll(StaysOf(entering), stays =>
        {
            var offspring = new double[n];
            f.Multiply(stays, inflows);
            foreach (var (i, inflow) in linear.Inflows.Index())
            {
                offspring[inflow.Entered] += inflows[i];
            }

            return offspring;
        });

    /// <summary>No infection lasts much longer than this.</summary>
    public double LongestCourse() => clearance.LongestCourse();

    /// <summary>
    /// A slope to or from a hub has no sign of its own. If one is negative, F's row sums are tried, and the
    /// columns of the states with the lowest slopes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasNegativeInfection(double below)
    {
        static bool IsAnyBelow(double[] rates, double limit)
        {
            foreach (var rate in rates)
            {
                if (rate < limit)
                {
                    return true;
                }
            }

            return false;
        }

        if (linear.F.Hubs == 0 || !IsAnyBelow(f.Values, 0))
        {
            return IsAnyBelow(f.Values, below);
        }

        f.Multiply(ones, inflows);
        var isNegative = IsAnyBelow(inflows, below);
        foreach (var state in WithLowestSlopes())
        {
            var alone = new double[n];
            alone[state] = 1;
            f.Multiply(alone, inflows);
            isNegative |= IsAnyBelow(inflows, below / n);
        }

        return isNegative;
    }

    private IEnumerable<int> WithLowestSlopes() =>
        linear
            .F.Slopes.Zip(f.Values, (slope, value) => (slope.Column, Value: value))
            .Where(slope => slope.Column < n)
            .OrderBy(slope => slope.Value)
            .Take(ColumnsTried)
            .Select(slope => slope.Column);

    private double[][] StaysOf(IReadOnlyList<double[]> entering)
    {
        Whole.Load(OfV);
        Whole.Lu.Factor();
        double[][] stays = [.. entering.Select(some => some.ToArray())];
        Array.ForEach(stays, some => Whole.Lu.Solve(some));
        return stays;
    }

    /// <summary>
    /// A state that no one leaves and that infects no one does not bear on R0, so any stay in it will do.
    /// </summary>
    private void CloseDeadEnds()
    {
        if (!OfV[..n].Contains(0))
        {
            return;
        }

        var effects = new double[n];
        f.MultiplyTransposed(ones, effects);
        for (var i = 0; i < linear.V.Length; i++)
        {
            effects[linear.V[i].Column] = Math.Abs(effects[linear.V[i].Column]) + Math.Abs(values[i]);
        }

        for (var state = 0; state < n; state++)
        {
            values[state] += effects[state] == 0 ? 1 : 0;
        }
    }
}
