using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Reproduction;

/// <summary>
/// From the numbers in F and V to the spectral radius of F / V, its components and its strains. For one thread.
/// </summary>
internal sealed class NextGenerationMatrix
{
    /// <summary>A pivot below this share of its diagonal entry is the rounding of a loop that no one leaves.</summary>
    private const double MinPivot = 1e-13;

    /// <summary>
    /// A component below this share of R0 is what the iteration leaves of a strain that does not lead.
    /// </summary>
    private const double MinShare = 1e-20;

    private readonly NextGeneration plan;
    private readonly PerronRoot perron;
    private readonly (int Route, int Entry, int Infecting)[] transmissions;
    private readonly Dictionary<Pathway, PathwayPlan> pathways = [];
    private readonly PathwayPlan[][] components;
    private readonly int[] entries;
    private readonly int[] inOrder;
    private readonly int[] pivots;
    private readonly double[] values;
    private readonly double[] factors;
    private readonly double[] minor;
    private readonly double[] stays;
    private readonly double[] k;
    private readonly double[] worth;
    private readonly int n;
    private readonly int m;

    public NextGenerationMatrix(NextGeneration plan)
    {
        this.plan = plan;
        var linear = plan.Linear;
        n = linear.Size;
        entries = linear.Entries;
        m = entries.Length;
        var routes = linear.Routes.ToList();
        transmissions =
        [
            .. linear.Transmissions.Select(t =>
                (routes.IndexOf(t.Route), Array.IndexOf(entries, t.Entered), t.Infecting)
            ),
        ];
        components = [.. plan.Pathways.Components.Select(component => component.Pathways.Select(PlanOf).ToArray())];
        values = new double[(n * n) + transmissions.Length];
        factors = new double[n * n];
        minor = new double[n * n];
        stays = new double[m * n];
        k = new double[m * m];
        worth = new double[routes.Count * n * m];
        inOrder = [.. Enumerable.Range(0, n)];
        pivots = new int[n];
        perron = new(m);
    }

    /// <summary>V and then the transmissions, for the caller to fill.</summary>
    public Span<double> Values => values;

    /// <summary>
    /// The slope of the latest R0 by the entry (i, j) of the next-generation matrix is entry (j, i) of this.
    /// </summary>
    public ReadOnlySpan<double> Projection => perron.Projection;

    /// <summary>After <see cref="R0Status.NeverClears"/>, the position of an infected state that does not.</summary>
    public int Lasting { get; private set; }

    /// <summary>The sums of the absolute entries of V and of F.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double V, double F) Magnitude()
    {
        double v = 0;
        double f = 0;
        for (var i = 0; i < n * n; i++)
        {
            v += Math.Abs(values[i]);
        }

        for (var i = n * n; i < values.Length; i++)
        {
            f += Math.Abs(values[i]);
        }

        return (v, f);
    }

    /// <summary>Writes R0 and, if there is room, the components and the strains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public R0Status Solve(Span<double> results)
    {
        var (vSize, fSize) = Magnitude();
        if (!double.IsFinite(vSize + fSize))
        {
            return R0Status.NotFinite;
        }

        if (!FindStays())
        {
            return R0Status.NeverClears;
        }

        Array.Clear(k);
        for (var t = 0; t < transmissions.Length; t++)
        {
            if (values[(n * n) + t] < -1e-9 * fSize)
            {
                return R0Status.NegativeInfection;
            }

            for (var e = 0; e < m; e++)
            {
                k[(transmissions[t].Entry * m) + e] +=
                    values[(n * n) + t] * stays[(e * n) + transmissions[t].Infecting];
            }
        }

        results[0] = perron.Of(k);
        if (results.Length > 1)
        {
            Split(results);
        }

        return R0Status.Defined;
    }

    /// <summary>What a pathway adds to the latest R0, if that was solved with its components.</summary>
    public double Contribution(Pathway pathway) => Contribution(PlanOf(pathway));

    /// <summary>
    /// A strain's own R0, and the relative numbers in the infected states when it is at its threshold.
    /// </summary>
    public (double R0, double[] Occupancy) OfStrain(Strain strain)
    {
        int[] own = [.. Enumerable.Range(0, m).Where(e => strain.States.Contains(entries[e]))];
        var root = new PerronRoot(own.Length);
        var r0 = root.Of([.. own.SelectMany(row => own.Select(column => k[(row * m) + column]))]);
        var occupancy = new double[n];
        for (var e = 0; e < own.Length; e++)
        {
            double entering = 0;
            foreach (var share in root.Projection.Slice(e * own.Length, own.Length))
            {
                entering += share;
            }

            for (var i = 0; i < n; i++)
            {
                occupancy[i] += entering * stays[(own[e] * n) + i];
            }
        }

        return (r0, occupancy);
    }

    /// <summary>
    /// The time that someone spends in each state, returns included, added up: no infection lasts longer.
    /// </summary>
    public double LongestCourse()
    {
        var column = new double[n];
        double total = 0;
        for (var i = 0; i < n; i++)
        {
            Array.Clear(column);
            column[i] = 1;
            SmallMatrix.Solve(factors, inOrder, column);
            total += column[i];
        }

        return total;
    }

    private PathwayPlan PlanOf(Pathway pathway)
    {
        if (!pathways.TryGetValue(pathway, out var known))
        {
            var path = pathway.Path ?? [];
            var loops = path.Select(state => plan.Pathways.Loops[state]).DistinctBy(loop => loop[0]);
            known = new(
                plan.Linear.Routes.ToList().IndexOf(pathway.Route),
                pathway.Infecting,
                pathway.Path is null ? 0 : Array.IndexOf(entries, path[0]),
                pathway.Path,
                [.. loops.Select(loop => (loop, loop.Except(path).ToArray()))]
            );
            pathways[pathway] = known;
        }

        return known;
    }

    /// <summary>
    /// The columns of V's inverse for the entries: the time that one new infection spends in each state. The infected
    /// die out if V is an M-matrix, which holds when elimination without exchanges meets only positive pivots.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindStays()
    {
        CloseDeadEnds();
        values.AsSpan(0, n * n).CopyTo(factors);
        for (var column = 0; column < n; column++)
        {
            var pivot = factors[column * (n + 1)];
            if (!(pivot > MinPivot * Math.Abs(values[column * (n + 1)])))
            {
                Lasting = column;
                return false;
            }

            SmallMatrix.Eliminate(factors, column, n);
        }

        Array.Clear(stays);
        for (var e = 0; e < m; e++)
        {
            stays[(e * n) + entries[e]] = 1;
            SmallMatrix.Solve(factors, inOrder, stays.AsSpan(e * n, n));
        }

        return true;
    }

    /// <summary>
    /// A state that no one leaves and that infects no one does not bear on R0, so any stay in it will do.
    /// </summary>
    private void CloseDeadEnds()
    {
        for (var state = 0; state < n; state++)
        {
            var isDeadEnd = values[state * (n + 1)] == 0;
            for (var row = 0; isDeadEnd && row < n; row++)
            {
                isDeadEnd = values[(row * n) + state] == 0;
            }

            for (var t = 0; isDeadEnd && t < transmissions.Length; t++)
            {
                isDeadEnd = transmissions[t].Infecting != state || values[(n * n) + t] == 0;
            }

            values[state * (n + 1)] += isDeadEnd ? 1 : 0;
        }
    }

    private void Split(Span<double> results)
    {
        // What a unit of time in a state adds to R0, by route and by the entry that the infection came in through.
        Array.Clear(worth);
        for (var t = 0; t < transmissions.Length; t++)
        {
            var (route, entry, infecting) = transmissions[t];
            for (var e = 0; e < m; e++)
            {
                worth[(((route * n) + infecting) * m) + e] += values[(n * n) + t] * perron.Projection[(e * m) + entry];
            }
        }

        for (var c = 0; c < components.Length; c++)
        {
            double sum = 0;
            foreach (var pathway in components[c])
            {
                sum += Contribution(pathway);
            }

            results[1 + c] = Math.Abs(sum) < MinShare * results[0] ? 0 : sum;
        }

        for (var s = 0; plan.Strains.Count > 1 && s < plan.Strains.Count; s++)
        {
            results[plan.StrainsAt + s] = OfStrain(plan.Strains[s]).R0;
        }
    }

    private double Contribution(PathwayPlan pathway)
    {
        var at = ((pathway.Route * n) + pathway.Infecting) * m;
        if (pathway.Path is not null)
        {
            return pathway.Entry < 0 ? 0 : worth[at + pathway.Entry] * Share(pathway.Path, pathway.Loops);
        }

        double sum = 0;
        for (var e = 0; e < m; e++)
        {
            sum += worth[at + e] * stays[(e * n) + pathway.Infecting];
        }

        return sum;
    }

    /// <summary>
    /// A path's share of V's inverse: its rates, times det(V without its states) / det(V), loop by loop.
    /// </summary>
    private double Share(int[] path, (int[] Loop, int[] Others)[] loops)
    {
        double share = 1;
        for (var i = 1; i < path.Length; i++)
        {
            share *= -values[(path[i] * n) + path[i - 1]];
        }

        foreach (var (loop, others) in loops)
        {
            share *= Minor(others) / Minor(loop);
        }

        return share;
    }

    private double Minor(int[] states)
    {
        var size = states.Length;
        for (var i = 0; i < size * size; i++)
        {
            minor[i] = values[(states[i / size] * n) + states[i % size]];
        }

        return size == 1 ? minor[0] : SmallMatrix.Determinant(minor, pivots, size);
    }

    private sealed record PathwayPlan(
        int Route,
        int Infecting,
        int Entry,
        int[]? Path,
        (int[] Loop, int[] Others)[] Loops
    );
}
