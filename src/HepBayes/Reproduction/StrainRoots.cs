using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// The spectral radius of K = F / V within each strain, with its right and left vectors, on one thread. Links between
/// strains are left out, so one product with K serves all of them at once.
/// </summary>
internal sealed class StrainRoots
{
    /// <summary>With no more entries than this in a strain, writing out its K is as quick as iterating.</summary>
    private const int FewEntries = 12;

    /// <summary>K is often of low rank, and the power method then converges in this many products.</summary>
    private const int PlainProducts = 3;

    /// <summary>Each round of Arnoldi's method takes this many more products than the last, up to a limit.</summary>
    private const int MoreProducts = 12;

    private const int MaxProducts = 60;

    /// <summary>Groups that hardly mix may need more rounds, and K is then written out.</summary>
    private const int MaxRounds = 40;

    private const double Tolerance = 1e-13;

    private readonly IReadOnlyList<Strain> strains;
    private readonly BlocksOfV v;
    private readonly JacobianValues f;
    private readonly int[] keptOfF;
    private readonly int[] entered;
    private readonly double[] inflows;
    private readonly double[] image;
    private readonly double[] stays;
    private readonly int maxEntries;
    private (PerronRoot Root, double[] K)[]? written;
    private Arnoldi[]? searches;
    private bool hasLeft;

    public StrainRoots(Linearisation linear, IReadOnlyList<Strain> strains)
    {
        this.strains = strains;
        var n = linear.Size;
        int[] owners = [.. Enumerable.Range(strains.Count, n + linear.F.Hubs)];
        foreach (var (s, strain) in strains.Index())
        {
            Array.ForEach([.. strain.States, .. strain.Hubs], member => owners[member] = s);
        }

        entered = [.. linear.Inflows.Select(inflow => inflow.Entered)];
        bool IsInside(Slope slope) =>
            owners[slope.Column]
            == owners[slope.Row < entered.Length ? entered[slope.Row] : n + slope.Row - entered.Length];
        keptOfF = [.. Enumerable.Range(0, linear.F.Slopes.Length).Where(i => IsInside(linear.F.Slopes[i]))];
        f = new(linear.F with { Slopes = Array.ConvertAll(keptOfF, i => linear.F.Slopes[i]) });
        v = new(linear.V, n, owners);
        inflows = new double[entered.Length];
        image = new double[n];
        stays = new double[n];
        Right = new double[n];
        Left = new double[n];
        Roots = new double[strains.Count];
        maxEntries = strains.Select(strain => strain.Entries.Length).Append(0).Max();
    }

    public double[] Roots { get; }

    /// <summary>The shares of each strain's new infections that enter each infected state.</summary>
    public double[] Right { get; }

    /// <summary>What a new infection in each state is worth to its strain, after <see cref="FindLeft"/>.</summary>
    public double[] Left { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<double> ofV, ReadOnlySpan<double> ofF)
    {
        v.Load(ofV);
        v.Lu.Factor();
        for (var i = 0; i < keptOfF.Length; i++)
        {
            f.Values[i] = ofF[keptOfF[i]];
        }

        hasLeft = false;
        if (maxEntries <= FewEntries || !Iterate(Right, isLeft: false))
        {
            WriteOut();
        }
    }

    public void FindLeft()
    {
        if (!hasLeft && !Iterate(Left, isLeft: true))
        {
            WriteOut();
        }

        hasLeft = true;
    }

    /// <summary>Turns new infections into the time that they spend in each state of their strain.</summary>
    public void ToStays(Span<double> entering) => v.Lu.Solve(entering);

    /// <summary>Turns what a unit of time in each state is worth into what entering it is worth.</summary>
    public void ToEntries(Span<double> worth) => v.Lu.SolveTransposed(worth);

    /// <summary>What a unit of time in each state is worth, given what each inflow is.</summary>
    public void WorthOfStays(ReadOnlySpan<double> ofInflows, Span<double> worth) =>
        f.MultiplyTransposed(ofInflows, worth);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(double[] vector, bool isLeft)
    {
        if (isLeft)
        {
            for (var i = 0; i < inflows.Length; i++)
            {
                inflows[i] = vector[entered[i]];
            }

            WorthOfStays(inflows, image);
            ToEntries(image);
            return;
        }

        vector.CopyTo(stays, 0);
        ToStays(stays);
        f.Multiply(stays, inflows);
        Array.Clear(image);
        for (var i = 0; i < inflows.Length; i++)
        {
            image[entered[i]] += inflows[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Iterate(double[] vector, bool isLeft)
    {
        foreach (var strain in strains)
        {
            Array.ForEach(strain.Entries, entry => vector[entry] = 1.0 / strain.Entries.Length);
        }

        for (var round = 1; round <= MaxRounds; round++)
        {
            for (var product = 0; product < PlainProducts; product++)
            {
                Multiply(vector, isLeft);
                var isDone = true;
                for (var s = 0; s < Roots.Length; s++)
                {
                    isDone &= Advance(s, vector);
                }

                if (isDone)
                {
                    return true;
                }
            }

            Improve(vector, isLeft, Math.Min(round * MoreProducts, MaxProducts));
        }

        return false;
    }

    /// <summary>A round of Arnoldi's method in every strain.</summary>
    private void Improve(double[] vector, bool isLeft, int products)
    {
        searches ??= [.. strains.Select(strain => new Arnoldi(strain.Entries.Length, MaxProducts))];
        double[] trial = [.. vector];
        for (var s = 0; s < searches.Length; s++)
        {
            Gather(s, vector, searches[s].Vector);
            searches[s].Begin();
        }

        for (var product = 0; product < products && !Array.TrueForAll(searches, search => search.IsDone); product++)
        {
            for (var s = 0; s < searches.Length; s++)
            {
                if (!searches[s].IsDone)
                {
                    Scatter(s, searches[s].Vector, trial);
                }
            }

            Multiply(trial, isLeft);
            for (var s = 0; s < searches.Length; s++)
            {
                if (!searches[s].IsDone)
                {
                    Gather(s, image, searches[s].Product);
                    searches[s].Add();
                }
            }
        }

        for (var s = 0; s < searches.Length; s++)
        {
            if (searches[s].Finish())
            {
                Scatter(s, searches[s].Vector, vector);
            }
        }
    }

    private void Gather(int strain, double[] all, Span<double> own)
    {
        var entries = strains[strain].Entries;
        for (var i = 0; i < entries.Length; i++)
        {
            own[i] = all[entries[i]];
        }
    }

    private void Scatter(int strain, ReadOnlySpan<double> own, double[] all)
    {
        var entries = strains[strain].Entries;
        for (var i = 0; i < entries.Length; i++)
        {
            all[entries[i]] = own[i];
        }
    }

    /// <summary>One step of the power method for one strain. True if its vector no longer moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(int strain, double[] vector)
    {
        double root = 0;
        foreach (var entry in strains[strain].Entries)
        {
            root += image[entry];
        }

        double moved = 0;
        foreach (var entry in root == 0 ? [] : strains[strain].Entries)
        {
            var change = (image[entry] / root) - vector[entry];
            vector[entry] += change;
            moved += Math.Abs(change);
        }

        Roots[strain] = root;
        return moved <= Tolerance;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteOut()
    {
        written ??=
        [
            .. strains.Select(s => (new PerronRoot(s.Entries.Length), new double[s.Entries.Length * s.Entries.Length])),
        ];
        for (var column = 0; column < maxEntries; column++)
        {
            Array.Clear(Right);
            for (var s = 0; s < Roots.Length; s++)
            {
                Right[strains[s].Entries[Math.Min(column, strains[s].Entries.Length - 1)]] = 1;
            }

            Multiply(Right, isLeft: false);
            for (var s = 0; s < Roots.Length; s++)
            {
                var entries = strains[s].Entries;
                for (var row = 0; row < entries.Length && column < entries.Length; row++)
                {
                    written[s].K[(row * entries.Length) + column] = image[entries[row]];
                }
            }
        }

        Array.Clear(Right);
        Array.Clear(Left);
        for (var s = 0; s < Roots.Length; s++)
        {
            var (root, k) = written[s];
            var entries = strains[s].Entries;
            Roots[s] = root.Of(k);
            for (var i = 0; i < k.Length; i++)
            {
                Right[entries[i / entries.Length]] += root.Projection[i];
                Left[entries[i % entries.Length]] += root.Projection[i];
            }
        }

        hasLeft = true;
    }
}
